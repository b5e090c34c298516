"""The codes under "Tapes" in the manual."""

from mediaprep.base.catalogue.entry import UNFINISHED, WARNING, Entry

CODES = {
    "tape-not-blank": Entry(
        UNFINISHED,
        "The tape holds data.",
        "Put in a blank tape, or add --overwrite to erase this one.",
    ),
    "tape-not-changed": Entry(
        UNFINISHED,
        "The tape holds another volume of this build, written and read back.",
        "Change the tape. To erase it all the same, give --volume and --overwrite, without "
        "--strict.",
    ),
    "tape-full": Entry(
        UNFINISHED,
        "The tape ran out, or failed as it was closed.",
        "Use a fresh tape, or build again with that --capacity and --force, and send the "
        "new manifest.",
    ),
    "piece-overwritten": Entry(
        WARNING,
        "The tape that was erased held another volume of this build.",
        "Write that volume again, unless you have another copy of it.",
    ),
}
