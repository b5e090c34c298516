"""The codes under "A VEO" in the manual."""

from mediaprep.base.catalogue.entry import WARNING, WRONG, Entry

# For damage; for what may be damage or an exporter's mistake; and for an exporter's mistake.
_SOUND_COPY = "Replace it with a sound copy, or export it again from the system that made it."
_COPY_OR_VENDOR = (
    "If it was changed or damaged after it was made, replace it with the original. Otherwise, "
    "send this finding to whoever supports the system that made it."
)
_TELL_VENDOR = (
    "Send this finding to whoever supports the system that made the VEO. That system will repeat "
    "the fault until it is mended. Editing a VEO breaks its signature."
)

CODES = {
    "veo-unreadable": Entry(WRONG, "The file can't be parsed as a VEO.", _COPY_OR_VENDOR),
    "veo-miswritten": Entry(
        WRONG,
        "The system that made the VEO wrote a character, a hash or an encoding's label wrongly.",
        _TELL_VENDOR,
    ),
    "veo-unexamined": Entry(
        WRONG,
        "Something in the VEO stopped mediaprep from examining it, so it does not pass.",
        "Keep the VEO, and send this finding to whoever maintains mediaprep. Ask the transfer "
        "archivist whether PROV's own checker can read it.",
    ),
    "veo-truncated": Entry(WRONG, "The VEO is cut off, or its end is damaged.", _SOUND_COPY),
    "veo-changed": Entry(
        WRONG,
        "A VEO changed or went away after it was read.",
        "Make sure that nothing else writes to the Set, then start the job again.",
    ),
    "veo-rejected": Entry(
        WARNING,
        "The build holds a VEO that PROV would reject.",
        "Send these findings to the vendor of the system that made the VEOs. Once the VEOs are "
        "mended, build with --force. To send the others now, build with --force and "
        "--leave-out FILE.",
    ),
    "veo-left-out": Entry(
        WARNING,
        "A VEO was left out, because PROV would reject it or it can't be read.",
        "Keep it. Once it is mended and exported again, send it in a new Set with "
        "--files-from and the list that --leave-out wrote.",
    ),
    "veo-undescribed": Entry(
        WARNING,
        "PROV accepts the VEO, but it has no standard title or identifier. The manifest gives "
        "its file name instead.",
        "Tell the transfer archivist what the record is, or export it with AS/NZS 5478 metadata.",
    ),
    "ingest-refuses": Entry(
        WRONG,
        "PROV's ingest rejects something that the specification allows.",
        "Show this finding to the transfer archivist. The vendor did nothing wrong, but may be "
        "able to export the VEO another way.",
    ),
    "ingest-may-fail": Entry(
        WARNING,
        "PROV's ingest is known to crash on VEOs like this one.",
        "Show this finding to the transfer archivist before you send the Set.",
    ),
    "veo-flawed": Entry(
        WARNING,
        "The VEO's bytes are as signed, but it was made with a fault.",
        "Run `mediaprep check` on it to see what PROV may reject.",
    ),
    "metadata-missing": Entry(WRONG, "Mandatory metadata is absent or empty.", _TELL_VENDOR),
    "metadata-invalid": Entry(WRONG, "A metadata value breaks PROV's rules.", _TELL_VENDOR),
    "metadata-doubtful": Entry(
        WARNING,
        "PROV's ingest accepts the metadata, but its desktop checkers or standards object.",
        "Ask the transfer archivist whether it matters.",
    ),
    "metadata-uncatalogued": Entry(
        WARNING,
        "PROV accepts the VEO, but would catalogue it without its title or identifier.",
        "Show this finding to the transfer archivist before you send the Set, and to whoever "
        "supports the system that made the VEO.",
    ),
    "metadata-outdated": Entry(
        WARNING,
        "The metadata has an older form that PROV still accepts from existing systems.",
        "Nothing to do for this transfer. New systems must follow PROS 25/02.",
    ),
    "structure-invalid": Entry(
        WRONG, "The VEO's XML or RDF does not have the structure that PROV needs.", _TELL_VENDOR
    ),
    "structure-irregular": Entry(
        WARNING,
        "The VEO is put together in a way that only some of PROV's checkers accept.",
        "Ask the transfer archivist whether it matters, and tell the system's vendor.",
    ),
    "format-unsustainable": Entry(
        WARNING,
        "A document is in none of the formats that PROV lists for the long term.",
        "Ask the transfer archivist whether it needs a copy in a format such as PDF.",
    ),
    "veo-renamed": Entry(
        WRONG,
        "A Version 3 VEO is not named after the folder inside it, or a Version 2 VEO as a ZIP.",
        "Give the file back the name shown. If it must have another, export it again.",
    ),
    "signature-missing": Entry(WRONG, "Something that must be signed is not.", _COPY_OR_VENDOR),
    "signature-invalid": Entry(WRONG, "The VEO has changed since it was signed.", _SOUND_COPY),
    "lock-signature-invalid": Entry(
        WRONG, "A lock signature does not match the signature that it locks.", _COPY_OR_VENDOR
    ),
    "lock-signature-unmatched": Entry(
        WRONG, "A lock signature names a signature block that is not beside it.", _TELL_VENDOR
    ),
    "certificate-invalid": Entry(
        WRONG, "A certificate is absent, unreadable or not signed by the next.", _COPY_OR_VENDOR
    ),
    "certificate-unchecked": Entry(
        WARNING,
        "A link of a certificate chain uses an algorithm that mediaprep doesn't have.",
        "Check the chain with another tool if it matters who signed.",
    ),
    "certificate-doubtful": Entry(
        WARNING,
        "A signature has a faulty certificate chain beside its sound one.",
        "PROV accepts this. Tell the vendor of the system that made the VEO.",
    ),
    "algorithm-unknown": Entry(
        WRONG, "A signature or hash uses an algorithm that VEOs may not use.", _TELL_VENDOR
    ),
    "member-missing": Entry(WRONG, "A Version 3 VEO lacks one of its files.", _SOUND_COPY),
    "content-damaged": Entry(
        WRONG, "A file in a Version 3 VEO does not match its hash.", _SOUND_COPY
    ),
    "content-unlisted": Entry(
        WRONG,
        "A Version 3 VEO holds a file outside its folder or twice, or one that neither a "
        "signature nor a checksum vouches for.",
        f"{_SOUND_COPY} If it was made so, --checksums can show that it arrived unchanged.",
    ),
    "document-unsaved": Entry(
        WRONG, "A document is damaged or absent, so it was not saved.", _SOUND_COPY
    ),
    "content-unsigned": Entry(
        WARNING,
        "A Version 3 VEO holds a file that it does not list, so no signature covers it.",
        "PROV accepts this. Find out how the file got there, and whether it belongs.",
    ),
}
