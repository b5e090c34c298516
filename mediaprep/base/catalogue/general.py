"""The codes under "Any command" in the manual."""

from mediaprep.base.catalogue.entry import INTERRUPTED, UNFINISHED, USAGE, WARNING, WRONG, Entry

CODES = {
    "usage": Entry(
        USAGE,
        "The command line is wrong.",
        "Add --help to the command to see its options and an example.",
    ),
    "setting-missing": Entry(
        USAGE,
        "A setting that the job needs was not given.",
        "Give it as an option, or run `mediaprep init` to save it with the Set.",
    ),
    "setting-invalid": Entry(
        USAGE,
        "An option or a line of transfer.toml has a value that can't be used.",
        "Correct it on the command line or in transfer.toml.",
    ),
    "path-unreadable": Entry(
        USAGE,
        "A file or folder that was named is absent or can't be opened.",
        "Check the spelling, and that you may read it. Quote names that have spaces.",
    ),
    "output-refused": Entry(
        USAGE,
        "Writing there could destroy something.",
        "Choose another place for the output.",
    ),
    "limit-exceeded": Entry(
        WRONG,
        "The input is far larger or deeper than any real one.",
        "Check that it is the right file and undamaged. Send a huge Set as several.",
    ),
    "out-of-memory": Entry(
        UNFINISHED,
        "The computer ran out of memory.",
        "Check that each file named is the right one. Close other programs, then run it again.",
    ),
    "read-failed": Entry(
        UNFINISHED,
        "The system could not read a file or device.",
        "Check the disk, drive or network connection, then run the command again.",
    ),
    "write-failed": Entry(
        UNFINISHED,
        "The system could not write a file.",
        "Check the free space and that you may write there, then run the command again.",
    ),
    "folder-busy": Entry(
        UNFINISHED,
        "Another run is writing to the same place.",
        "Wait for the other run to finish, or choose another folder.",
    ),
    "sync-unsupported": Entry(
        WARNING,
        "The file system can't sync a file, so a power cut could still lose what was just written.",
        "Eject or disconnect it properly. Verify what it holds before you rely on it.",
    ),
    "lock-unsupported": Entry(
        WARNING,
        "The file system has no locks, so two runs at once could undo each other's work.",
        "Make sure that only one mediaprep at a time works in that folder.",
    ),
    "space-unknown": Entry(
        WARNING,
        "The file system doesn't say how much space is free.",
        "Nothing to do. If it fills up, the job stops with an error.",
    ),
    "port-refused": Entry(
        UNFINISHED,
        "The app can't listen on that port.",
        "Leave out --port, and the app finds a free one.",
    ),
    "burner-missing": Entry(
        UNFINISHED,
        "Windows Disc Image Burner is absent, or may not be started.",
        "Burn the image with another program or on another computer, then verify the disc.",
    ),
    "warnings-refused": Entry(
        WRONG,
        "There are warnings, and `--strict` was given.",
        "Mend what the warnings name, or run without --strict.",
    ),
    "interrupted": Entry(
        INTERRUPTED,
        "The run was stopped with Ctrl-C.",
        "Run the same command again to finish the job.",
    ),
    "internal-error": Entry(
        UNFINISHED,
        "mediaprep itself went wrong.",
        "Run it again with MEDIAPREP_DEBUG=1 set, and send us what it prints.",
    ),
}
