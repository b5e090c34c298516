"""Tell by its content what kind of file an output would replace."""

import ntpath
import re
from collections.abc import Iterable
from contextlib import suppress
from enum import Enum
from functools import cache
from pathlib import Path

from mediaprep.base import fs, names, tables, textfile
from mediaprep.base.findings import MediaprepError


class Kind(Enum):
    PAGE = "a page that mediaprep wrote"
    MANIFEST = "a manifest"
    EXPORT = "an export that mediaprep wrote"
    CUSTODY_REPORT = "a custody report"
    LEDGER = "a ledger"
    REGISTER = "a register"
    EMAIL = "an email that mediaprep drafted"
    LIST = "a list of VEOs"
    VEO = "a VEO or another ZIP file"
    ACCEPTED = "a list of accepted files"


_HEAD_BYTES = 65_536
_ROOTS = {
    "set_manifest": Kind.MANIFEST,
    "AcceptanceMessage": Kind.CUSTODY_REPORT,
    "AcceptanceFile": Kind.CUSTODY_REPORT,
    "VERSEncapsulatedObject": Kind.VEO,
}
_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(?:[-.\w]+:)?([-.\w]+)", re.DOTALL)
_LEDGER = re.compile(r'\s*\{.*"manifest_sha256"\s*:', re.DOTALL)
_PAGE, _FOOTER = "<!DOCTYPE html>\n<html", b"<footer>Made by mediaprep "
_EXPORT = """\
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:tna="http://nationalarchives.gov.uk/metadata/tna#">
"""
_REGISTER = "action,why,path,name,title,identifier,sha256,set,piece,reference,accepted"
_NO_PATH = re.compile(r"^[0-9a-fA-F]{32,} |[\x00-\x1f]")  # a line of checksums ends in a name too
_LIKE_PROSE = re.compile(r"[ ,;]")


def kind_of(path: Path, extensions: Iterable[str] = (), veos: Iterable[str] = ()) -> Kind | None:
    """`veos` are the names that the job knows. They are gone through only for an unusual list."""
    with fs.open(path, "rb") as file:
        head = file.read(_HEAD_BYTES)
        if head.startswith(b"PK\x03\x04"):
            return Kind.VEO
        text = textfile.decode(head)
        if text.startswith(_PAGE):
            file.seek(0)
            return Kind.PAGE if any(_FOOTER in line for line in file) else None
    text = text.removeprefix("\xef\xbb\xbf")  # the mark, where the head ends inside a character
    if "\0" in text:  # a tape or an image, whatever it holds
        return None
    if text.partition("\n")[2].startswith(_EXPORT):
        return Kind.EXPORT
    if text.lstrip().startswith("<"):
        return _ROOTS.get(next((tag[1] for tag in _TAG.finditer(text) if tag[1]), ""))
    if text.startswith("X-Mailer: mediaprep"):
        return Kind.EMAIL
    if _LEDGER.match(text):
        return Kind.LEDGER
    if text.startswith(_REGISTER):
        return Kind.REGISTER
    if tables.rows(text, tables.ACCEPTED_LIST) is not None:
        return Kind.ACCEPTED
    return Kind.LIST if _is_list(path, extensions, veos) else None


def _is_list(path: Path, extensions: Iterable[str], veos: Iterable[str]) -> bool:
    """A note or a row of a table may end in a VEO's name too."""
    endings, known = names.veo_extensions(extensions), cache(lambda: set(veos))
    with suppress(MediaprepError):
        for line in filter(None, (line.strip().strip('"') for line in textfile.lines(path))):
            if _NO_PATH.search(line):
                return False
            is_path = (
                ntpath.isabs(line)
                or line[0] == "/"
                or not _LIKE_PROSE.search(line)
                or fs.lexists(line)
            )
            if not (is_path and names.is_veo(line, endings)) and line not in known():
                others = {name.rpartition(".")[2] for name in known()} if is_path else set()
                if line.rpartition(".")[2] not in others:
                    return False
        return True
    return False
