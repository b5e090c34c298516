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
        "Check the drive and what is in it. If a piece was being written, put in a fresh one and "
        "write that volume again with --volume.",
    ),
    "disk-invalid": Entry(
        USAGE,
        "`--to` names no folder, or one that belongs to the build or the Set.",
        "Plug the disk in, and name it as your system shows it: E: on Windows, /Volumes/NAME "
        "on macOS, /media/you/NAME on Linux.",
    ),
    "disk-refused": Entry(
        UNFINISHED,
        "The disk holds other VEOs, another volume, or a different file under a VEO's name.",
        "Use an empty disk. mediaprep never replaces or deletes what is on one.",
    ),
    "disk-not-empty": Entry(
        WARNING,
        "The disk holds files that are no part of the transfer.",
        "Take them off before you send the disk: `verify` reports them at PROV.",
    ),
    "disk-not-separate": Entry(
        WARNING,
        "The folder is on the disk that holds the build, so it may be no USB disk.",
        "If you meant a USB disk, plug it in, name it with --to, and copy again with --volume.",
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
