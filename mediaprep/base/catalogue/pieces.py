"""The codes under "Writing pieces" in the manual."""

from mediaprep.base.catalogue.entry import UNFINISHED, USAGE, WARNING, WRONG, Entry

CODES = {
    "device-invalid": Entry(
        USAGE,
        "`--device` names no drive of the right kind.",
        "Name a drive, such as /dev/sr0 or /dev/nst0, or a stand-in: stdio:/full/path for a "
        "disc, aws:FILE for a tape.",
    ),
    "device-failed": Entry(
        UNFINISHED,
        "The drive is empty, busy, or reported an error.",
        "Check the drive, put in a fresh piece, and write this volume again with --volume.",
    ),
    "image-differs": Entry(
        WRONG,
        "A volume in the build folder is absent, or does not match transfer.json.",
        "Run the build again. It keeps the volumes that are sound.",
    ),
    "readback-differs": Entry(
        WRONG,
        "The piece does not read back as it was written.",
        "Discard it, and write this volume again on a fresh one with --volume.",
    ),
    "pieces-remaining": Entry(
        UNFINISHED,
        "More pieces are to be written, and nobody can be asked to change the media.",
        "Put in the next blank piece and run the command again.",
    ),
    "written-unreadable": Entry(
        USAGE,
        "written.json, the list of good pieces, is damaged.",
        "Delete it. Then write the pieces that you lack with --volume.",
    ),
    "date-differs": Entry(
        WARNING,
        "Today is not the date on the label.",
        "For labels with today's date, run the build again with a new --date, and send the "
        "new manifest.",
    ),
}
