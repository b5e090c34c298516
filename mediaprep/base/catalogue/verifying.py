"""The codes under "Verifying" in the manual."""

from mediaprep.base.catalogue.entry import UNFINISHED, USAGE, WARNING, WRONG, Entry

_WRITE_AGAIN = "Clean the piece and try another drive. If that fails, have it written again."
_REBUILD = "Build the volume again with `mediaprep build`."

CODES = {
    "manifest-invalid": Entry(
        WRONG,
        "The manifest is not well-formed, or breaks the schema.",
        "Use the manifest as it was made, or make it again with mediaprep.",
    ),
    "manifest-inconsistent": Entry(
        WRONG,
        "The manifest contradicts itself.",
        "Have the manifest made again with mediaprep.",
    ),
    "manifest-irregular": Entry(
        WARNING,
        "The manifest departs from the specification, as those of PROV's generator do.",
        "Nothing to do: it was used all the same.",
    ),
    "nothing-to-check": Entry(
        WRONG,
        "No volume or VEO was found.",
        "Give `verify` and `extract` an image, an archive, a drive, or a build folder that has "
        "images. Give `custody issue` the folder that `extract` filled.",
    ),
    "volume-unrecognised": Entry(
        WRONG,
        "The file is not an ISO or UDF image, a tar archive or a tape.",
        "Name a disc's drive letter or mount point instead, or the folder that holds a loose VEO.",
    ),
    "volume-unsupported": Entry(
        UNFINISHED,
        "mediaprep can't read this kind of volume. Nothing is known against it.",
        "Do as the message says, and verify what that gives. Don't ask for the piece again.",
    ),
    "volume-blank": Entry(
        WRONG,
        "The disc or tape has nothing on it.",
        "Check that the right piece is in the drive. If it is, have it written again.",
    ),
    "image-not-burnt": Entry(
        WRONG,
        "A disc holds an image as a file, instead of having been burnt from it.",
        "Right-click the .iso, choose Burn disc image, and use a new disc. To check the image "
        "file itself, name it.",
    ),
    "volume-damaged": Entry(WRONG, "A volume is cut off, or can't all be read.", _WRITE_AGAIN),
    "padding-missing": Entry(
        WARNING,
        "A disc or image is shorter than it says, but no file is cut off.",
        "Nothing to do: many drives can't read a disc's last sectors.",
    ),
    "several-sessions": Entry(
        WARNING,
        "A disc was written in several sessions. The last was read, as a computer shows it.",
        "Keep what `extract` copies off it: some programs, given an image, show the first session.",
    ),
    "data-after-end": Entry(
        WARNING,
        "An image holds data after the end of its file system.",
        "If it is several images joined together, verify each of them.",
    ),
    "volume-packed": Entry(
        WARNING,
        "A volume came in a ZIP or gzip file, so the medium itself was not checked.",
        "Nothing to do if it is a copy. A transfer must come on the media in its manifest.",
    ),
    "volume-in-folder": Entry(
        WARNING,
        "A disc has its label and VEOs in a folder, instead of in its root.",
        "Ask the agency to burn the folder's contents next time, or the image that `build` makes.",
    ),
    "volume-altered": Entry(
        WARNING,
        "Outside its VEOs, a volume in a build folder is not what `build` wrote.",
        "Run the build again before you burn or send it.",
    ),
    "volume-missing": Entry(
        WRONG,
        "A piece of the Set was not given.",
        "Name every piece, or check them one at a time with --ledger.",
    ),
    "volumes-remaining": Entry(
        WRONG,
        "The ledger does not yet hold every piece.",
        "Insert the next piece and run the same command again.",
    ),
    "volume-doubled": Entry(
        WRONG, "Two volumes have the same number.", "Leave out the one that is a copy."
    ),
    "volume-foreign": Entry(
        WRONG,
        "A volume's label names another job or agency.",
        "Set it aside, or check that this is the right manifest.",
    ),
    "volume-too-big": Entry(WRONG, "A volume is larger than its medium.", _REBUILD),
    "filesystem-refused": Entry(
        WRONG, "A volume has a format that PROV refuses for its medium.", _REBUILD
    ),
    "label-missing": Entry(WRONG, "A volume has no Label.txt in its root.", _REBUILD),
    "piece-unlabelled": Entry(
        WARNING,
        "A tape or tar archive has no Label.txt, and no tape label that gives its number.",
        "Check the label on its case. The Set is whole when every VEO is there once.",
    ),
    "label-invalid": Entry(WRONG, "Label.txt does not hold one label.", _REBUILD),
    "label-differs": Entry(
        WRONG,
        "A label's date or numbers disagree with the manifest.",
        "Check that the manifest and the media come from the same build.",
    ),
    "tape-label-invalid": Entry(
        WRONG, "A tape's ISO 1001 labels or block count are wrong.", _WRITE_AGAIN
    ),
    "veo-missing": Entry(
        WRONG,
        "A VEO in the manifest was not found.",
        "Find the VEO or have it sent again. The agency must keep its copy.",
    ),
    "veo-doubled": Entry(
        WRONG, "A VEO is there more than once.", "Have the Set built again, with it once."
    ),
    "veos-alike": Entry(
        WARNING,
        "The manifest describes VEOs alike, so a copy of one would pass for the other.",
        "Ask the agency for its SHA256SUMS, and give it with --checksums.",
    ),
    "file-unlisted": Entry(
        WRONG,
        "There is a file or link that the manifest does not list.",
        "Take it out of the Set, or have the manifest made again to include it.",
    ),
    "name-altered": Entry(
        WARNING,
        "A disc or an archive changed a VEO's name, so it was matched by its size and metadata.",
        "Copy it with `extract`, which gives it back the manifest's name.",
    ),
    "size-differs": Entry(
        WRONG,
        "A VEO's size is not the manifest's.",
        "It is damaged, or is not the VEO that the manifest describes. Get the original.",
    ),
    "metadata-differs": Entry(
        WRONG,
        "A VEO's metadata is not the manifest's.",
        "Check that the manifest was made from this Set, and that neither has been edited.",
    ),
    "checksum-differs": Entry(
        WRONG,
        "A VEO's bytes are not those that were built.",
        "Have the volume made again from the original VEO.",
    ),
    "checksum-absent": Entry(
        WARNING,
        "The checksum file lacks a VEO, so its signatures were checked instead.",
        "Check that the checksum file comes from the same build.",
    ),
    "checksums-invalid": Entry(
        WRONG,
        "The checksum file has a line that is no SHA-256 checksum, or contradicts itself.",
        "Use the SHA256SUMS that `build` wrote, or verify by signatures without it.",
    ),
    "ledger-invalid": Entry(
        USAGE,
        "The ledger is damaged, or belongs to another job.",
        "Each job needs a ledger of its own. If it is a build's own and the Set has been built "
        "again, move it away and verify every new piece.",
    ),
    "volume-of-another-set": Entry(
        WRONG,
        "A piece belongs to another Set of the job, such as a replacement. Nothing was recorded.",
        "Verify it against the manifest that was sent with it, in the same ledger.",
    ),
    "checksums-unmatched": Entry(
        WARNING,
        "The checksum file beside the manifest is another Set's, so it was not used.",
        "Keep each Set's manifest and SHA256SUMS together, in a folder of their own.",
    ),
    "veo-damaged": Entry(
        WRONG,
        "A VEO did not pass when it was last read.",
        "Send the agency the reply, which asks for it again.",
    ),
    "reply-differs": Entry(
        WRONG,
        "The archivist's email shows that PROV accepted other bytes than any build here holds.",
        "Destroy nothing. Put the build that was sent beside the others, or ask the archivist.",
    ),
    "reply-disputed": Entry(
        WRONG,
        "The archivist's reply and a custody report disagree about a VEO.",
        "Keep it, whatever the register says, and ask the archivist which is the later. If the "
        "report was wrong, set it aside and add the reply again.",
    ),
    "veo-refused": Entry(
        WARNING,
        "The archivist has refused a VEO, so no custody report acknowledges it.",
        "Tell the agency why. The reply and the covering email both do.",
    ),
    "veo-superseded": Entry(
        WRONG,
        "A later Set of the job has another copy of a VEO, so this copy is not acknowledged.",
        "Extract that Set into the same ledger, and name its manifest too.",
    ),
    "refused-too-late": Entry(
        WARNING,
        "A custody report has already acknowledged a VEO that is now refused.",
        "If that report has gone to the agency, tell them at once to keep their copy.",
    ),
    "reply-invalid": Entry(
        USAGE,
        "An archivist's reply, or its list, can't be used for this transfer.",
        "Save the whole email as an .eml file, or its again.txt, and give it to the job it is for.",
    ),
    "udf-backup-used": Entry(
        WARNING,
        "Part of a disc's UDF structure is damaged, so the disc's spare copy of it was read.",
        "Extract the VEOs soon, since the disc may be failing.",
    ),
    "piece-had-warnings": Entry(
        WARNING,
        "A piece in the ledger passed with warnings.",
        "Verify that piece again to see them.",
    ),
    "extract-conflict": Entry(
        WRONG,
        "A VEO could not be put in the folder without replacing something.",
        "Move what is there out of the way, or extract into an empty folder.",
    ),
}
