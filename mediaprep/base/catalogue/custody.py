"""The codes under "Custody" in the manual."""

from mediaprep.base.catalogue.entry import USAGE, WARNING, WRONG, Entry

CODES = {
    "report-invalid": Entry(
        WRONG,
        "A custody report, or an acknowledgement in it, can't be read.",
        "Ask the transfer archivist to send the report again.",
    ),
    "report-foreign": Entry(
        WRONG,
        "A custody report's reference is another job number, so none of it counts.",
        "Find this transfer's report. If this one is for VEOs that you sent again under that "
        "job, add --any-report.",
    ),
    "report-doubtful": Entry(
        WARNING,
        "A custody report's reference or date does not show that it is for this transfer.",
        "Have the transfer archivist confirm that it is, before anything is destroyed. "
        "`custody reconcile --any-report` then takes it on trust.",
    ),
    "status-unknown": Entry(
        WARNING,
        "A list of accepted files has a status that mediaprep doesn't know.",
        "Keep those VEOs, and ask the transfer archivist what the status means.",
    ),
    "report-stale": Entry(
        WARNING,
        "A kept report was for an earlier build in this folder, so none of it counts.",
        "If it is for these VEOs after all, reconcile it again with --keep. If not, move it away.",
    ),
    "build-discarded": Entry(
        USAGE,
        "A build was marked as discarded, so it is not to be sent.",
        "Use the build that replaced it. To send these VEOs after all, build again with --force.",
    ),
    "piece-failed": Entry(
        WARNING,
        "A piece that was written has failed a later verification in the folder's ledger.",
        "Discard it, and write that volume again on a fresh piece.",
    ),
    "pieces-unknown": Entry(
        WARNING,
        "A build folder's written.json or ledger is damaged or of another build, so it is ignored.",
        "Move that file away, and verify the pieces again with --ledger.",
    ),
    "veo-replaced": Entry(
        WRONG,
        "A VEO is acknowledged, but your file is no longer the one that this build sent.",
        "Keep it and send it again. If it went in a later Set, reconcile that Set's build.",
    ),
    "veo-copied": Entry(
        WRONG,
        "Two VEOs are the same bytes, so one may have been copied over the other.",
        "Give the agency's SHA256SUMS with --checksums, or have the VEO sent again.",
    ),
    "veo-outstanding": Entry(
        WRONG,
        "No report acknowledges this VEO.",
        "Keep your copy. Ask why it was not accepted, and send it again with --resubmit.",
    ),
    "acknowledgement-ambiguous": Entry(
        WRONG,
        "VEOs share an identifier, and it is acknowledged fewer times than there are VEOs.",
        "Keep them all, and ask the transfer archivist which was accepted.",
    ),
    "acknowledgement-unmatched": Entry(
        WARNING,
        "A report acknowledges an identifier or name that no VEO of the transfer has.",
        "It may belong to another Set. If not, tell the transfer archivist.",
    ),
}
