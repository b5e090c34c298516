"""The manual, as HTML for the app's Help."""

import re
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs

# An installed package has the manual beside this file; a checkout has it at its top.
_PLACES = (Path(__file__).with_name("manual-pages"), Path(__file__).parents[2])


class ManualPage(NamedTuple):
    title: str
    html: str


def manual_files() -> dict[str, Path]:
    """Its pages and pictures, by the paths that its links use."""
    for top in (place for place in _PLACES if fs.is_file(place / "docs" / "agency.md")):
        files = (top / "README.md", *fs.children(top / "docs"))
        return {path.relative_to(top).as_posix(): path for path in files}
    return {}


def manual_page(path: Path) -> ManualPage:
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(fs.read_bytes(path).decode())
    for token, after in pairwise(tokens):
        token.attrs.pop("style", None)  # which the app's pages don't allow
        if token.type == "heading_open":
            token.attrs["id"] = re.sub(r"[^\w-]", "", after.content.lower().replace(" ", "-"))
    html = markdown.renderer.render(tokens[3:], markdown.options, {})
    return ManualPage(tokens[1].content, html)
