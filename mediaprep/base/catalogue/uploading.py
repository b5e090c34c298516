"""The codes under "Uploading" in the manual."""

from mediaprep.base.catalogue.entry import UNFINISHED, USAGE, WARNING, WRONG, Entry

CODES = {
    "url-refused": Entry(
        USAGE,
        "The inbox address is malformed, holds a password, or is not encrypted.",
        "Use the https address that PROV sent. --allow-http sends the password unencrypted.",
    ),
    "manifest-for-media": Entry(
        WARNING,
        "The manifest of an upload lists discs or tapes.",
        "Make one with `mediaprep manifest --electronic`, and email that instead.",
    ),
    "login-refused": Entry(
        UNFINISHED,
        "The inbox did not accept the user name and password.",
        "Check --user and the password against the transfer archivist's email.",
    ),
    "inbox-unreachable": Entry(
        UNFINISHED,
        "The inbox can't be reached or listed.",
        "Check the address, and ask your IT staff whether you need --proxy or --ca-file.",
    ),
    "inbox-occupied": Entry(
        WRONG,
        "The inbox is closed, or holds something that is not in this Set.",
        "Nothing more was sent. Check the address with the transfer archivist.",
    ),
    "upload-failed": Entry(
        UNFINISHED,
        "A file could not be sent and confirmed.",
        "Run the same command again: it sends only what has not arrived.",
    ),
    "upload-unnoted": Entry(
        WARNING,
        "The Set was uploaded, but its build folder does not show it as sent.",
        "Don't upload it again. If a VEO has changed since the build, tell the transfer archivist.",
    ),
    "checksums-unsaved": Entry(
        WARNING,
        "The checksums of what was uploaded could not be left beside the manifest.",
        "Don't upload it again. Keep the Set unchanged: nothing records which bytes PROV has.",
    ),
    "confirmed-by-size": Entry(
        WARNING,
        "The inbox does not let files be read back, so only their sizes were confirmed.",
        "Nothing to do: PROV checks each VEO before it accepts custody.",
    ),
}
