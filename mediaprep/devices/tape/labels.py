"""ISO 1001 ("ANSI") tape labels: VOL1 HDR1 HDR2 * data * EOF1 EOF2 * *."""

import datetime
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from mediaprep.transfer import Label
from mediaprep.volumes.contents import TapeLabel

LENGTH = 80
MOST = 100  # before or after the data
_IMPLEMENTATION = "MEDIAPREP"
_COUNT_MODULUS = 1_000_000
_LARGEST_STATED_BLOCK = 99_999
# Fields of HDR1 and EOF1, and of HDR2 and EOF2. The standard counts positions from 1.
_FILE, _COUNT = slice(4, 54), slice(54, 60)
_FORMAT, _BLOCK = slice(4, 15), slice(5, 10)
_FILE_ID, _CREATED, _WRITER = slice(4, 21), slice(41, 47), slice(60, 73)
_OWNER = slice(37, 51)  # of VOL1
_JOB_AND_PIECE = re.compile(
    r"([A-Z]{2})[-_ ]?((?:19|20|21)\d\d)[-_/](\d{4})[-_./ ](?!0+$)(\d{1,5})", re.A
)


def _block(*fields: tuple[int, str]) -> bytes:
    text = ""
    for position, value in fields:
        text = text.ljust(position - 1) + value
    return text.ljust(LENGTH).encode("ascii")


def _file_labels(kind: str, label: Label, block_size: int, blocks: int) -> list[bytes]:
    job = label.job.replace(" ", "")
    century = " " if label.date.year < 2000 else str(label.date.year // 100 % 10)
    length = f"{block_size if block_size <= _LARGEST_STATED_BLOCK else 0:05}"
    return [
        _block(
            (1, f"{kind}1"),
            (5, f"{job}-{label.number % 100_000:03}"),
            (22, job[4:6] + job[-4:]),
            (28, "0001" * 3 + "00"),
            (42, f"{century}{label.date:%y%j}"),
            (48, " 00000"),
            (55, f"{blocks % _COUNT_MODULUS:06}"),
            (61, _IMPLEMENTATION),
        ),
        _block((1, f"{kind}2"), (5, "F"), (6, length), (11, length), (51, "00")),
    ]


def headers(label: Label, block_size: int) -> list[bytes]:
    volume = _block(
        (1, "VOL1"),
        (5, f"{label.job[-3:]}{label.number % 1000:03}"),
        (25, _IMPLEMENTATION),
        (38, f"VA{label.agency}"),
        (80, "4"),
    )
    return [volume, *_file_labels("HDR", label, block_size, 0)]


def trailers(label: Label, block_size: int, blocks: int) -> list[bytes]:
    return _file_labels("EOF", label, block_size, blocks)


def of(label: Label) -> TapeLabel:
    return TapeLabel(label.job, label.agency, label.date, label.number)


def identity(blocks: Sequence[bytes]) -> TapeLabel | None:
    """The job and piece that these labels name, unless they name none, or more than one."""
    texts = [block.decode("latin-1").upper() for block in blocks]
    owners = [re.fullmatch(r"VA ?(\d+) *", t[_OWNER], re.A) for t in texts if t.startswith("VOL1")]
    agency = int(owners[0][1]) if owners and owners[0] else None
    found: list[TapeLabel] = []
    for text in texts:
        if text.startswith(("UVL", "UHL", "UTL")):  # a user's labels hold any text
            with suppress(ValueError):
                found.insert(0, of(Label.parse(text[4:])))
        elif text.startswith(("HDR1", "EOF1")) and (
            match := _JOB_AND_PIECE.fullmatch(text[_FILE_ID].strip())
        ):
            job = f"{match[1]} {match[2]}/{match[3]}"
            found.append(TapeLabel(job, agency, _day(text), int(match[4])))
    return found[0] if len({(label.job, label.number) for label in found}) == 1 else None


def _day(text: str) -> datetime.date | None:
    """Ours is the day on the piece's label. Another program's is only what its clock said."""
    if text[_WRITER].strip() == _IMPLEMENTATION:
        century, day = text[_CREATED][0], text[_CREATED][1:]
        with suppress(ValueError):
            hundreds = 19 if century == " " else 20 + int(century)
            return datetime.datetime.strptime(f"{hundreds}{day}", "%Y%j").date()
    return None


def faults(
    before: Sequence[bytes],
    after: Sequence[bytes],
    block_size: int,
    blocks: int,
    label: Label | None,
) -> Iterator[str]:
    """What is wrong with the labels around `blocks` data blocks whose Label.txt holds `label`."""
    if any(len(block) != LENGTH for block in (*before, *after)):
        yield f"a label is not {LENGTH} bytes long"
    head, tail = (
        {block[:4].decode("latin-1"): block for block in group} for group in (before, after)
    )
    for name, group in (("VOL1", head), ("HDR1", head), ("EOF1", tail)):
        if name not in group:
            yield f"its {name} label is missing"
    if "EOF1" in tail and tail["EOF1"][_COUNT] != b"%06d" % (blocks % _COUNT_MODULUS):
        stated = tail["EOF1"][_COUNT].decode("latin-1")
        yield f"EOF1 gives a block count of {stated}, but the tape has {blocks}"
    for number, field in (("1", _FILE), ("2", _FORMAT)):
        first, last = head.get(f"HDR{number}", b""), tail.get(f"EOF{number}", b"")
        if "EOF1" in tail and first[field] != last[field]:
            yield f"HDR{number} and EOF{number} disagree"
    stated_size = head.get("HDR2", b"")[_BLOCK]
    if stated_size.isdigit() and 0 < int(stated_size) < block_size:
        yield f"HDR2 gives blocks of {int(stated_size)} bytes, but the tape has {block_size}"
    is_ours = any(_IMPLEMENTATION.encode() in block for block in (*before, *after))
    if is_ours and label and list(before) != headers(label, block_size):
        yield f"its header labels are not those of {label}"
    if is_ours and label and after and list(after) != trailers(label, block_size, blocks):
        yield f"its closing labels are not those of {label} with {blocks} blocks"
