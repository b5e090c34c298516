"""Bounds on input, far above real use, that keep time and memory in check."""

from mediaprep.base.findings import MediaprepError, failure

VEOS_IN_SET = 1_000_000
METADATA_BYTES = 32_000_000  # one VEO's XML without its content; also a ZIP's directory
METADATA_TAGS = 1_000_000
METADATA_COMMENTS = 200_000  # each takes far longer to pass than a tag
DOCUMENT_BYTES = 1_000_000_000  # a manifest or a custody report
TEXT_FILE_BYTES = 300_000_000  # a file list or a checksum file
SMALL_FILE_BYTES = 1_000_000  # transfer.toml, Label.txt, a tar extension header
LINE_CHARACTERS = 100_000  # Windows' longest path has 32,767
LINES = 2_100_000  # two for each VEO, and some to spare
FAULTS = 1_000  # in one file, which is then read no further
# What a packed volume may hold that its manifest doesn't account for.
UNLISTED_FILES = 20_000
UNLISTED_BYTES = 250_000_000
UNLISTED_RATIO = 4  # so that an honest volume of another transfer is still told for what it is
# A ZIP or gzip file may expand to the greater of these two.
EXPANDED_BYTES = 8_000_000_000
EXPANSION_RATIO = 200


def expanded(packed: int) -> int:
    return max(EXPANDED_BYTES, EXPANSION_RATIO * packed)


def exceeded(what: str, limit: int, unit: str, file: object = None) -> MediaprepError:
    return failure("limit-exceeded", f"{what} is over the limit of {limit:,} {unit}", file)
