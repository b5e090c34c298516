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
        "The tape ran out.",
        "Use a fresh tape, or build again with that --capacity and --force, and send the "
        "new manifest.",
    ),
    "tape-not-ready": Entry(
        UNFINISHED,
        "The drive did not finish loading its tape.",
        "Push the cartridge in, wait until the drive is still, and run the command again.",
    ),
    "tape-block-refused": Entry(
        UNFINISHED,
        "The drive cannot write blocks of that size. The tape is unchanged.",
        "Run `tape` again with a smaller --block-size, such as 32256.",
    ),
    "tape-holds-more": Entry(
        WARNING,
        "The tape holds more than one file, and only the first was read.",
        "Ask the sender what the rest is. To check it, copy it off with `mt fsf` and `dd`.",
    ),
    "piece-overwritten": Entry(
        WARNING,
        "The tape that was erased held another volume of this build.",
        "Write that volume again, unless you have another copy of it.",
    ),
}
