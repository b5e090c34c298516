"""PROV's rules for a Version 3 VEO's ZIP: its folder, its name and how its members are stored."""

import unicodedata
import zipfile
from collections.abc import Iterator

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element
from mediaprep.veo.v3.zip import CONTENT, Container, member_key, spelling


def check(container: Container, content: Element, name: str | None) -> Iterator[Finding]:
    folder = spelling(container.members[CONTENT]).rpartition("/")[0]
    if not folder or "/" in folder or folder == ".":
        message = (
            f"its ZIP entries must start with one folder, named as the file is without .zip, but "
            f"{CONTENT} is {f'in {folder}/' if folder else 'in no folder'}"
        )
        yield Finding("structure-invalid", message)
    else:
        yield from _folder(container, folder, name)
    if any(info.compress_type == zipfile.ZIP_BZIP2 for info in container.entries):
        message = "it is compressed with bzip2; PROS 19/05 S4 allows only deflate"
        yield Finding("structure-irregular", message)
    for element in content.iter("{*}PathName"):
        path = element.text or ""
        if info := container.members.get(member_key(path)):
            listed = path.replace("\\", "/").strip().removeprefix("./")
            if not spelling(info).rstrip().endswith(listed):
                message = (
                    f"vers:PathName '{listed}' matches its ZIP entry only after Unicode "
                    "normalisation, so whether PROV finds the file depends on its machine"
                )
                yield Finding("structure-irregular", message)


def _folder(container: Container, folder: str, name: str | None) -> Iterator[Finding]:
    wanted = folder + ".zip"
    if name is not None and name != wanted:
        message = f"it must be named {wanted}, after the folder inside it"
        if unicodedata.normalize("NFC", name) == unicodedata.normalize("NFC", wanted):
            message += " (the two differ in how their accents are encoded)"
        yield Finding("veo-renamed", message)
    reported = set(container.strays)
    for path in map(spelling, container.entries):
        if not path.startswith(folder + "/") and member_key(path) not in reported:
            yield Finding("structure-invalid", f"its ZIP entry {path} is outside the VEO's folder")
        elif ".." in path and ".." in path.split("/"):
            yield Finding("structure-invalid", f"its ZIP entry {path} has .. in its path")
