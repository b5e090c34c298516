"""Every finding's code, exit status and advice. docs/findings.md is generated from this."""

from mediaprep.base.catalogue import (
    building,
    custody,
    discs,
    general,
    pieces,
    sets,
    tapes,
    uploading,
    veos,
    verifying,
)

SECTIONS = {
    "Any command": general.CODES,
    "The Set": sets.CODES,
    "A VEO": veos.CODES,
    "Planning and building": building.CODES,
    "Verifying": verifying.CODES,
    "Writing pieces": pieces.CODES,
    "Burning": discs.CODES,
    "Tapes": tapes.CODES,
    "Uploading": uploading.CODES,
    "Custody": custody.CODES,
}
CATALOGUE = {code: entry for section in SECTIONS.values() for code, entry in section.items()}
# What is wrong inside a VEO. The system that made it may have done the same to thousands.
VEO_FAULTS = frozenset(SECTIONS["A VEO"]) - {"veo-changed"}
