"""Render one self-contained page."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from markupsafe import Markup, escape

from mediaprep.base import __version__, wording
from mediaprep.base.dates import now
from mediaprep.base.findings import causes, grouped
from mediaprep.base.page import Page

if TYPE_CHECKING:
    import jinja2

_FINDINGS_SHOWN = 1000  # of each code
_PARTS_AT_ONCE = 5000
_MARKUP = re.compile("[&<>'\"]")


def environment() -> "jinja2.Environment":
    """Return what loads this package's templates, and escapes every value put into them."""
    import jinja2

    made = jinja2.Environment(
        loader=jinja2.PackageLoader("mediaprep.report"),
        autoescape=False,  # `_as_html` does it, in less time
        finalize=_as_html,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.filters |= {
        "causes": causes,
        "size": wording.size,
        "counted": wording.count,
    }
    return made


def render(page: Page) -> Iterator[str]:
    stream = (
        environment()
        .get_template("page.html")
        .stream(
            vars(page),
            groups=grouped(page.findings),
            findings_shown=_FINDINGS_SHOWN,
            made=now(),
            version=__version__,
        )
    )
    stream.enable_buffering(_PARTS_AT_ONCE)
    return stream


def _as_html(value: object) -> str:
    """Every value on a page comes through here. Only what is marked `safe` is left as it is."""
    if isinstance(value, Markup):
        return value
    text = wording.printable(str(value))
    return escape(text) if _MARKUP.search(text) else text
