"""PROV's rules for a Version 3 VEO's ZIP: its folder, its name and how its members are stored."""

import unicodedata
import zipfile
from collections.abc import Iterator

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element
from mediaprep.veo.v3.zip import CONTENT, DEFLATE64, Container, member_key, spelling, tidy

_UNUSUAL_METHODS = {zipfile.ZIP_BZIP2: "bzip2", DEFLATE64: "Deflate64"}
_LONGEST_NAME, _LONGEST_PATH = 255, 3900  # that can be unpacked


def check(container: Container, content: Element, name: str | None) -> Iterator[Finding]:
    folder = tidy(spelling(container.members[CONTENT])).rpartition("/")[0]
    if not folder or "/" in folder or folder == ".":
        message = (
            f"its ZIP entries must start with one folder, named as the file is without .zip, but "
            f"{CONTENT} is {f'in {folder}/' if folder else 'in no folder'}"
        )
        yield Finding("structure-invalid", message)
    else:
        yield from _folder(container, folder, name)
        yield from _path_names(container, content, folder)
    if container.is_shifted():
        yield Finding("structure-invalid", "bytes were put before its ZIP, which PROV can't skip")
    for method in _UNUSUAL_METHODS.keys() & {info.compress_type for info in container.entries}:
        message = (
            f"it is compressed with {_UNUSUAL_METHODS[method]}; PROS 19/05 S4 allows only deflate"
        )
        yield Finding("structure-irregular", message)
    for path, twin in container.twins:
        if twin.CRC == container.members[path].CRC:  # or else it is damage
            yield Finding("structure-irregular", f"its ZIP has the entry {path} twice")


def listed_files(content: Element) -> Iterator[tuple[str, Element]]:
    """Each vers:ContentFile, after its path. An agency's own metadata may use any name."""
    for file in content.iter("{*}ContentFile"):
        if next(file.iterancestors("{*}MetadataPackage"), None) is None:
            path = tidy((file.findtext("{*}PathName") or "").strip(" \t\r\n"))
            yield path.removeprefix("./").rstrip("/"), file


def _path_names(container: Container, content: Element, folder: str) -> Iterator[Finding]:
    for path, _ in listed_files(content):
        info = container.members.get(member_key(path))
        if not info or (held := tidy(spelling(info)).removeprefix(f"{folder}/")) == path:
            continue
        if _composed(held) == _composed(path):
            message = (
                f"vers:PathName '{path}' matches its ZIP entry only after Unicode "
                "normalisation, so whether PROV finds the file depends on its machine"
            )
            yield Finding("structure-irregular", message)
        else:
            message = f"vers:PathName '{path}' and the ZIP entry '{held}' differ in their spaces"
            yield Finding("structure-invalid", message)


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _folder(container: Container, folder: str, name: str | None) -> Iterator[Finding]:
    wanted = folder + ".zip"
    if name is not None and name != wanted:
        message = f"it must be named {wanted}, after the folder inside it"
        if _composed(name) == _composed(wanted):
            message += " (the two differ in how their accents are encoded)"
        yield Finding("veo-renamed", message)
    reported = set(container.strays)
    paths = [tidy(spelling(info)) for info in container.entries]
    files = set(paths)
    for path in paths:
        steps = path.split("/")
        if not path.startswith(folder + "/"):
            fault = "" if member_key(path) in reported else "is outside the VEO's folder"
        elif ".." in steps:
            fault = "has .. in its path"
        elif len(path) > 63 and any(len(step.encode()) > _LONGEST_NAME for step in steps):
            fault = f"has a name of over {_LONGEST_NAME} bytes"
        elif len(path) > _LONGEST_PATH:
            fault = f"has a path of over {_LONGEST_PATH:,} characters"
        else:
            above = ("/".join(steps[:end]) for end in range(2, min(len(steps), 100)))
            fault = "is in a folder that has a file's name" * (not files.isdisjoint(above))
        if fault:
            yield Finding("structure-invalid", f"its ZIP entry {path} {fault}")
