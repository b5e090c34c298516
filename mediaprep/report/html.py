"""Render one self-contained page."""

from collections.abc import Iterator

from mediaprep.base import __version__, wording
from mediaprep.base.dates import now
from mediaprep.base.findings import causes, grouped
from mediaprep.base.page import Page

_FINDINGS_SHOWN = 1000  # of each code
_PARTS_AT_ONCE = 5000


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
        made=now(),
        version=__version__,
    )
    stream.enable_buffering(_PARTS_AT_ONCE)
    return stream
