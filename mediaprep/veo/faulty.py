"""A faulty VEO as its keeper knows it: by title and identifier, with one plain sentence."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from mediaprep.base import fs
from mediaprep.base.findings import Finding
from mediaprep.veo.describe import particulars
from mediaprep.veo.model import Description, Source, Veo

_CHANGED = "It has been changed or damaged since it was signed."
_BADLY_SIGNED = "It was not signed properly."
_PLAINLY = {  # the cause that explains most comes first
    "set-unreadable": "The file can't be opened.",
    "veo-unexamined": "mediaprep could not finish checking it.",
    "veo-truncated": "The file is cut short, or its end is damaged.",
    "veo-unreadable": "The file is damaged, or is not a VEO.",
    "limit-exceeded": "It is too large or too complex to be checked.",
    "veo-renamed": "It has been renamed since it was exported.",
    "signature-invalid": _CHANGED,
    "lock-signature-invalid": _CHANGED,
    "content-damaged": "A document in it has been changed or damaged.",
    "veo-miswritten": "Your records system wrote it in a way that PROV can't read.",
    "member-missing": "A part of it is missing.",
    "content-unlisted": "It holds a file that does not belong in it.",
    "signature-missing": "It is not signed.",
    "lock-signature-unmatched": _BADLY_SIGNED,
    "certificate-invalid": _BADLY_SIGNED,
    "algorithm-unknown": _BADLY_SIGNED,
    "metadata-missing": "It was exported without a detail that PROV requires.",
    "metadata-invalid": "One of its details has a value that PROV does not accept.",
    "structure-invalid": "Your records system did not put it together as PROV requires.",
    "ingest-refuses": "It follows the standard, but PROV's system can't take it as it is.",
}


class Faulty(NamedTuple):
    name: str
    title: str  # empty, like the identifier, where it can't be read
    identifier: str
    why: str


def described(
    names: Iterable[str],
    findings: Sequence[Finding],
    veos: Sequence[Veo],
    sources: Sequence[Source],
) -> Iterator[Faulty]:
    codes: dict[str | None, set[str]] = {}
    for finding in findings:
        codes.setdefault(finding.file, set()).add(finding.code)
    known, files = {veo.name: veo.description for veo in veos}, {s.name: s for s in sources}
    for name in names:
        about = known.get(name) or (_salvaged(files[name]) if name in files else None)
        why = plainly(codes.get(name, {"set-unreadable"}))
        yield Faulty(name, *((about.title, about.identifier.brief) if about else ("", "")), why)


def plainly(codes: set[str]) -> str:
    return next((_PLAINLY[code] for code in _PLAINLY if code in codes), "It breaks PROV's rules.")


def _salvaged(source: Source) -> Description | None:
    with suppress(OSError, MemoryError), fs.open(source.path, "rb", buffering=0) as file:
        return particulars(file, source.size).description
    return None
