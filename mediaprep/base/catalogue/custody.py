"""The codes under "Custody" in the manual."""

from mediaprep.base.catalogue.entry import USAGE, WARNING, WRONG, Entry

CODES = {
    "report-invalid": Entry(
        WRONG,
        "A custody report, or an acknowledgement in it, can't be read.",
        "If it is the report itself, ask the transfer archivist to send it again.",
    ),
    "report-foreign": Entry(
        WRONG,
        "A custody report's reference is another job number, so none of it counts.",
        "Find this transfer's report. If this one is for VEOs that you sent again under that "
        "job, add --any-report.",
    ),
    "report-doubtful": Entry(
        WARNING,
        "Nothing shows that a custody report is for this job.",
        "Ask the transfer archivist whether it is, before anything is destroyed. Then confirm it "
        "with `custody reconcile --any-report --keep`.",
    ),
    "veo-in-doubt": Entry(
        WARNING,
        "The job has more than one copy of a VEO, and nothing shows which of them PROV accepted.",
        "Keep every copy. `status` gives the step that settles it, and `status --email FILE` "
        "drafts the question for the transfer archivist.",
    ),
    "bytes-unknown": Entry(
        WARNING,
        "No checksums show which bytes PROV was sent.",
        "Reconcile the build folder instead. If there was none, ask the transfer archivist for a "
        "SHA256SUMS of what arrived, and put it beside the manifest that you give as --manifest.",
    ),
    "build-unreadable": Entry(
        WARNING,
        "Another build of this job, beside this one, can't be read, so a report may be for that.",
        "Restore the file from a backup. If that build never went, move its folder elsewhere.",
    ),
    "veo-not-found": Entry(
        WARNING,
        "VEOs are no longer where they were built from, so nothing is known of your copies.",
        "If the Set has moved, name its folder with --set. If you have destroyed what the register "
        "listed, say so with `mediaprep mark DIR destroyed`.",
    ),
    "veo-unsent": Entry(
        WARNING,
        "A VEO in the Set's folder is in no build, so PROV does not have it.",
        "Keep it, and send it in a new Set. If it is not to go, say so with "
        "`mediaprep mark DIR withdrawn --veo NAME`.",
    ),
    "files-unlisted": Entry(
        WARNING,
        "The Set's folder holds something that is no VEO, or that can't be looked into.",
        "Keep it. Destroy only the files that the register says to, never the whole folder.",
    ),
    "copy-refused": Entry(
        USAGE,
        "The files that must be kept can't safely be copied to that place.",
        "Don't delete the Set's folder yet. Put right what is named, or choose a new, empty folder "
        "outside the Set's, and copy them again.",
    ),
    "copy-incomplete": Entry(
        WRONG,
        "Something in the Set's folder could not be copied out and read back.",
        "Don't delete the Set's folder yet. Mend or remove what is named, see that nothing else is "
        "changing the folder, and copy the files again.",
    ),
    "mark-doubtful": Entry(
        WARNING,
        "Your word is recorded, but it goes against what is known of the Set.",
        "Check that you named the right build. `status` shows its history.",
    ),
    "status-unknown": Entry(
        WARNING,
        "A list of accepted files has a status that mediaprep doesn't know.",
        "Keep those VEOs, and ask the transfer archivist what the status means.",
    ),
    "report-stale": Entry(
        WARNING,
        "A kept report was for a build that is no longer known, so none of it counts.",
        "If it is for these VEOs after all, reconcile it again with --keep. If not, move it away.",
    ),
    "build-discarded": Entry(
        USAGE,
        "A build was marked as discarded, so it is not to be sent.",
        "Use the build that replaced it. To send these VEOs after all, build again with --force.",
    ),
    "history-unreadable": Entry(
        USAGE,
        "A build's history.json or kept.json is damaged.",
        "Restore it from a backup. Failing that, move it away, and say again what it recorded: "
        "which builds were sent, and which Set each report is for.",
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
        "Keep your copy. Unless it is in doubt, ask why it was not accepted, and send it again "
        "with --resubmit.",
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
