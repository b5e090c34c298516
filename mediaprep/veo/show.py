"""What one VEO is, holds and is signed by; and its documents, saved or streamed."""

import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from pathlib import Path

from mediaprep.base import fs, names, wording
from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    Result,
    collecting,
    failure,
    located,
    os_errors,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.streams import Stream, sha256
from mediaprep.veo import integrity, sets
from mediaprep.veo.containment import contained
from mediaprep.veo.describe import particulars
from mediaprep.veo.faulty import plainly
from mediaprep.veo.model import Description, Source, Veo, completed
from mediaprep.veo.particulars import Document, Event, Signature, numbered
from mediaprep.veo.read import read_set
from mediaprep.veo.screening import rejected_in

Opener = Callable[[], AbstractContextManager[Stream]]
_MOST_BESIDE = 5000  # VEOs that are read unasked


@dataclass(frozen=True)
class Shown(Result):
    """As much as could be read. `findings` are those of the full check."""

    name: str
    size: int
    description: Description | None
    facts: dict[str, str]  # for people
    documents: Sequence[Document]
    history: Sequence[Event]
    signatures: Sequence[Signature]
    _open: Opener = field(repr=False)
    related: Sequence[Veo] | None = None  # its File VEO, or its records; None if not looked for
    saved: Sequence[Path] = ()

    @property
    def title(self) -> str:
        return self.description.title if self.description else ""

    @property
    def identifier(self) -> str:
        return str(self.description.identifier) if self.description else ""

    @property
    def verdict(self) -> str:
        is_rejected = rejected_in(self.findings)
        return "PROV would reject it" if is_rejected else "Passed: the check found no error in it"

    @property
    def why(self) -> str:
        """In one plain sentence, if PROV would reject it."""
        return (
            plainly({finding.code for finding in self.findings})
            if rejected_in(self.findings)
            else ""
        )

    def read(self, name: str) -> Iterator[bytes]:
        """One document's bytes, a part at a time."""
        with self._open() as stream:
            now = particulars(stream, stream.seek(0, os.SEEK_END))
            readers = dict(zip((each.name for each in now.documents), now.readers, strict=True))
            if name not in readers:
                raise failure("veo-changed", f"it has no document {name}", self.name)
            yield from filter(None, readers[name]())


def show_veo(
    path: StrPath, *, among: Sequence[Veo] | None = None, documents: StrPath | None = None
) -> Shown:
    """Read and check one VEO. `documents` is a folder to save its documents in.

    Its File VEO or its records are sought `among` those given, or else in its own folder.
    """
    if not fs.is_file(path):
        why = "it is a folder; name one VEO" if fs.is_dir(path) else "there is no such file"
        raise failure("path-unreadable", why, path)
    shown = show(os.path.basename(path), partial(_opened, path))
    among = _beside(Path(path)) if among is None else among
    if shown.description and among is not None:
        own = Veo(Source(shown.name, "", 0, 0, 0), completed(shown.description, shown.name))
        shown = replace(shown, related=sets.related(own, among))
    return _with_saved(shown, Path(documents)) if documents else shown


@contextmanager
def _opened(path: StrPath) -> Iterator[Stream]:
    with os_errors("read-failed", path), fs.open(path, "rb", buffering=0) as file:
        yield file


def show(name: str, opener: Opener) -> Shown:
    """Wherever its bytes lie."""
    with opener() as stream:
        size = stream.seek(0, os.SEEK_END)
        described, faults, _ = integrity.inspect(stream, size, name)
        findings = [*(() if isinstance(described, Description) else described), *faults]
        found = particulars(stream, size)
        findings += found.failures
        sized = list(map(_measured, found.documents, found.readers))
    about = found.description
    facts = {"File name": f"{name} ({wording.size(size)})"}
    if about:
        kind = "Record" if about.is_record else "File VEO"
        facts = {
            "Identifier": str(about.identifier),
            "Kind": f"{kind}, Version {about.version}" + ", modified" * found.is_modified,
            **facts,
            "Start date": about.start or "",
            "End date": about.end or "",
            "Classification": about.classification,
            "Access": about.access,
            "Disposal": about.disposal,
            "Copyright": about.rights,
            **found.facts,
        }
    facts = {label: wording.brief(value) for label, value in facts.items() if value}
    findings = located(dict.fromkeys(findings), name)
    return Shown(findings, name, size, about, facts, sized, found.history, found.signatures, opener)


def _measured(document: Document, read: Callable[[], Iterator[bytes]]) -> Document:
    with suppress(MediaprepError), contained():
        return document._replace(size=sum(map(len, read())))
    return document


def _beside(path: Path) -> Sequence[Veo] | None:
    with suppress(OSError):
        paths = [other for other in fs.children(path.parent) if names.is_veo(other.name)]
        if 0 < len(paths) <= _MOST_BESIDE:
            return read_set(paths).veos
    return None


def _with_saved(shown: Shown, folder: Path) -> Shown:
    findings, saved = list(shown.findings), []
    if fs.lexists(folder) and not fs.is_dir(folder):
        raise failure("output-refused", "it is a file; name a folder for the documents", folder)
    with collecting(findings), shown._open() as stream:
        with os_errors("write-failed", folder):
            if any(document.size is not None for document in shown.documents):
                fs.mkdir(folder, parents=True, exist_ok=True)
        readers = particulars(stream, shown.size).readers
        for document, read in zip(shown.documents, readers, strict=False):
            if document.size is None:
                findings.append(Finding("document-unsaved", document.name, shown.name))
            else:
                saved.append(_save(read(), folder / document.name))
    return replace(shown, findings=findings, saved=saved)


def _save(chunks: Iterator[bytes], wanted: Path) -> Path:
    """No file is replaced: one with other bytes keeps its name, and this gets a number."""
    digest = hashlib.sha256()
    with os_errors("write-failed", wanted), fs.partial(wanted.parent) as temporary:
        with fs.open(temporary, "xb") as file:
            for chunk in chunks:
                digest.update(chunk)
                file.write(chunk)
        for number in count(1):
            path = wanted.with_name(numbered(wanted.name, number)) if number > 1 else wanted
            if not fs.lexists(path):
                fs.publish(temporary, path)
                break
            if fs.is_file(path) and not fs.is_link(path):
                with fs.open(path, "rb") as there:
                    if sha256(there) == digest.hexdigest():
                        break
    return path
