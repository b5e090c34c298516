"""SHA256SUMS, as `sha256sum -c` reads it."""

import re
from collections.abc import Iterator, Mapping

from mediaprep.base import names, textfile
from mediaprep.base.files import StrPath
from mediaprep.base.findings import Finding

_GNU = re.compile(r"(?P<escaped>\\?)(?P<sum>[0-9a-fA-F]{64})(?: \*|\s+)(?P<name>.+)")
_BSD = re.compile(r"(?P<escaped>\\?)SHA2?-?256 ?\((?P<name>.+)\) ?= (?P<sum>[0-9a-fA-F]{64})")


def render(checksums: Mapping[str, str]) -> Iterator[str]:
    for name, digest in checksums.items():
        escaped = name.replace("\\", "\\\\")
        yield ("\\" if escaped != name else "") + f"{digest}  {escaped}\n"


def read(path: StrPath) -> tuple[dict[str, str], list[Finding]]:
    """Checksums by `names.key`, without any folder that the file gives."""
    checksums: dict[str, str] = {}
    faults = []
    for number, line in enumerate(map(str.strip, textfile.read(path).split("\n")), 1):
        if match := _GNU.fullmatch(line) or _BSD.fullmatch(line):
            name = match["name"].replace("\\\\", "\\") if match["escaped"] else match["name"]
            key, digest = names.key(name.rpartition("/")[2]), match["sum"].lower()
            if checksums.setdefault(key, digest) != digest:
                faults.append(f"line {number} gives a second checksum for {key}")
        elif line and not line.startswith("#"):
            faults.append(f"line {number} is not a SHA-256 checksum and a file name")
    if not checksums and not faults:
        faults.append("it holds no checksum")
    return checksums, [Finding("checksums-invalid", fault, str(path)) for fault in faults]


def absent(name: str) -> Finding:
    return Finding("checksum-absent", "it has no checksum", name)


def differs(name: str) -> Finding:
    return Finding("checksum-differs", "it does not match its SHA-256 checksum", name)
