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
    "login-unsupported": Entry(
        UNFINISHED,
        "The inbox wants a kind of login other than Basic or Digest.",
        "Show this to the transfer archivist, and ask for an inbox that takes Basic or Digest.",
    ),
    "proxy-refused": Entry(
        UNFINISHED,
        "The proxy wants a login.",
        "If it takes Basic, name it as http://user:password@host:port. Otherwise, ask your IT "
        "staff to let the inbox's address through without a login.",
    ),
    "already-uploaded": Entry(
        WRONG,
        "This Set has been delivered to this inbox, so nothing was sent.",
        "Wait for the custody report. Only if the transfer archivist asks, use --send-again.",
    ),
    "trigger-uncertain": Entry(
        UNFINISHED,
        "The trigger that closes the Set was sent, and may or may not have arrived.",
        "Ask the transfer archivist whether PROV has the Set. Only if not, use --send-again.",
    ),
    "trigger-unseen": Entry(
        WARNING,
        "The inbox accepted the trigger that closes the Set, but does not list it.",
        "Ask the transfer archivist whether PROV has begun on the Set. Don't upload it again.",
    ),
    "trigger-unnoted": Entry(
        WARNING,
        "The upload could not be noted beside the manifest.",
        "Don't upload it again: nothing will warn you that PROV has it.",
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
        "Don't upload it again. Once the folder can be written, record it with "
        "`mediaprep mark DIR sent`.",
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
