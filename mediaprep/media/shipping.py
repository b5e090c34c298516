"""PROV's rules for marking and sending each type of media (sections 3.1 and 3.2)."""

_PEN = "Use a felt-tip marker with water- or alcohol-based ink: no solvent ink, no sticky label."
_CASE = "Put each disc in a jewel case of its own."
_TAPE = "Mark the outside of each cartridge with its label, exactly as shown."

MARKING = {
    "CD": ("Write the label by hand on the label side of the disc.", _PEN, _CASE),
    "DVD": ("Write the label by hand in the clear inner ring of the disc.", _PEN, _CASE),
    "DDS TAPE": (_TAPE,),
    "LTO TAPE": (_TAPE,),
    None: ("Mark the outside of each drive with its label, exactly as shown.",),
}
_BLANKS = {
    "CD": "Use branded CD-R or CD-RW discs of 63, 74 or 80 minutes. PROV prefers 74.",
    "DVD": "Use branded single-layer DVD-R or DVD+R discs, never rewritable ones.",
    "DDS TAPE": "Use DDS-1 to DDS-4 tapes. Hardware compression is allowed.",
    "LTO TAPE": "Use LTO-1 or LTO-2 tapes, or agree a later generation with PROV first.",
    None: "Agree with the transfer archivist how the VEOs are to be delivered.",
}


def checklist(media_type: str | None, has_pieces: bool) -> list[str]:
    return [
        "Email manifest.xml to the transfer archivist, and wait to hear that PROV is ready.",
        _BLANKS.get(media_type, _BLANKS[None]),
        *(MARKING.get(media_type, ()) if has_pieces else ()),
        *(["Check every piece with mediaprep before it is packed."] if has_pieces else []),
        "Keep your own copies until a custody report from PROV accepts them.",
    ]
