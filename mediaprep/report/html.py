"""Render one self-contained page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from mediaprep import __version__
from mediaprep.base import wording
from mediaprep.base.findings import Finding, causes, grouped
from mediaprep.manifest.model import now
from mediaprep.veo import sets
from mediaprep.veo.model import Veo

_FINDINGS_SHOWN = 1000  # of each code
_PARTS_AT_ONCE = 5000


class Piece(NamedTuple):
    label: str
    file: str = ""
    veos: int | None = None
    size: int | None = None
    capacity: int | None = None
    failed: bool = False


@dataclass
class Page:
    title: str
    tone: Literal["good", "bad", "neutral"]
    verdict: str
    explanation: str
    details: Mapping[str, object]
    findings: Sequence[Finding]
    veos: Sequence[Veo]
    pieces: Sequence[Piece] = ()
    volume_of: Mapping[str, int] = field(default_factory=dict)
    status_of: Mapping[str, str] = field(default_factory=dict)
    checklist: Sequence[str] = ()  # with one, the page prints as papers for shipping


def render(page: Page) -> Iterator[str]:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mediaprep.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "causes": causes,
        "size": wording.size,
        "counted": wording.count,
        "printable": wording.printable,
    }
    stream = environment.get_template("page.html").stream(
        vars(page),
        groups=grouped(page.findings),
        findings_shown=_FINDINGS_SHOWN,
        files=sets.by_file(page.veos),
        made=now(),
        version=__version__,
    )
    stream.enable_buffering(_PARTS_AT_ONCE)
    return stream
