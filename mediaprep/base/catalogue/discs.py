"""The codes under "Burning" in the manual."""

from mediaprep.base.catalogue.entry import UNFINISHED, USAGE, Entry

CODES = {
    "program-missing": Entry(
        UNFINISHED,
        "xorriso is not installed.",
        "Install it: `sudo apt install xorriso` on Debian or Ubuntu. On Windows or macOS, "
        "burn the images with isoburn.exe or `hdiutil burn`, then run `mediaprep verify`.",
    ),
    "burn-unsupported": Entry(
        USAGE,
        "`burn` drives no burner on Windows or macOS.",
        "Burn and check each .iso file of the build in this way. Dragging the file onto a disc "
        "does not burn the image.",
    ),
    "disc-refused": Entry(
        UNFINISHED,
        "The disc is not blank, is too small, or is of a kind that PROV refuses.",
        "Put in a blank branded CD-R or CD-RW of up to 80 minutes for a CD build, or a "
        "single-layer DVD-R or DVD+R for a DVD build.",
    ),
}
