"""The codes under "Planning and building" in the manual."""

from mediaprep.base.catalogue.entry import UNFINISHED, USAGE, WARNING, WRONG, Entry

CODES = {
    "sample-impossible": Entry(
        WRONG, "There is no sound VEO for a sample.", "Check the Set, and have its VEOs mended."
    ),
    "sample-incomplete": Entry(
        WARNING,
        "The sample lacks a File VEO, a record, or something else that PROV may want to test.",
        "Tell the transfer archivist.",
    ),
    "sent-with-other-bytes": Entry(
        WARNING,
        "The job has already sent other bytes under a VEO's name or identifier. PROV may ignore "
        "this copy, and still list it as accepted.",
        "If it is another record, export it under a name and an identifier of its own. If PROV "
        "sent the first copy back, say so with `mediaprep mark DIR returned`. Otherwise ask the "
        "transfer archivist before you send it.",
    ),
    "accepted-already": Entry(
        WARNING,
        "PROV has already accepted a VEO of this build.",
        "It need not go again. Build only what is outstanding, which `status` lists.",
    ),
    "veo-too-big": Entry(
        WRONG,
        "A VEO does not fit on one volume.",
        "Choose a larger --media or --capacity. A VEO is never split.",
    ),
    "file-split": Entry(
        WARNING,
        "With `by-file`, a file and its records need more than one volume.",
        "Choose a larger medium if they must stay together.",
    ),
    "file-parted": Entry(
        WARNING,
        "Leaving VEOs out parts a File VEO from its records.",
        "Ask the transfer archivist whether the file should wait until all of it can go.",
    ),
    "media-unlisted": Entry(
        WARNING,
        "The specification does not list this medium.",
        "Agree it with your transfer archivist before you send it.",
    ),
    "split-unclear": Entry(
        WRONG,
        "The subfolders that should be the pieces of media don't hold the Set.",
        "Put every VEO in the subfolder of its piece, and remove subfolders without VEOs.",
    ),
    "identifier-truncated": Entry(
        WARNING,
        "The manifest holds only an identifier's last 15 characters.",
        "Nothing to do. The VEO, transfer.json and inventory.csv keep the whole of it.",
    ),
    "identifier-collision": Entry(
        WARNING,
        "Different identifiers become equal when cut to 15 characters.",
        "Tell the transfer archivist, who can tell the VEOs apart by file name.",
    ),
    "text-truncated": Entry(
        WARNING,
        "A value is too long for the manifest, which holds its start or leaves it empty.",
        "Nothing to do. The VEO keeps the whole of it.",
    ),
    "output-occupied": Entry(
        USAGE,
        "The output would replace other work.",
        "Choose another place. --force replaces it, but keep any build that you have sent: "
        "`custody reconcile` needs it.",
    ),
    "output-in-use": Entry(
        UNFINISHED,
        "A file can't be replaced or renamed.",
        "Close it in Excel or whatever has it open, check that it is not read-only, and run "
        "the command again. If a virus scanner keeps doing this, ask IT to exempt the folder.",
    ),
    "veo-altered": Entry(
        WRONG,
        "A VEO has the size and time that it had in the last build, but other bytes.",
        "It may be damaged: run `mediaprep check`. `mediaprep extract` gets the earlier copy "
        "from the build. If the new one is right, add --force.",
    ),
    "disk-too-small": Entry(
        UNFINISHED,
        "The output would not fit on its disk.",
        "Free some space or choose another disk. A build needs almost none with --no-images, and "
        "a smaller --capacity spreads the Set over more USB disks.",
    ),
    "filesystem-unsuited": Entry(
        UNFINISHED,
        "The disk's file system can't hold a file this large, this many files, or this path.",
        "Use a disk that is formatted as exFAT or NTFS, unless the message says otherwise. "
        "Formatting a disk erases it.",
    ),
    "record-unreadable": Entry(
        USAGE,
        "A build folder is unfinished, or its transfer.json can't be read.",
        "Name the folder that `mediaprep build` wrote, or run that build again.",
    ),
}
