"""Write a ZIP as one tool or another would, or have the tool do it."""

import bz2
import os
import shutil
import struct
import subprocess
import tempfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import inflate64

from veo_variants.changes import Inapplicable

Entries = list[tuple[str, bytes]]
_METHODS = {"stored": 0, "deflate": 8, "deflate64": 9, "bzip2": 12, "unknown": 98}


@dataclass
class Packing:
    top: str
    ending: str = ".zip"
    method: str = "deflate"
    names: str = "utf-8"  # or "unflagged", a code page, or "extra" for Info-ZIP's second name
    system: int = 3  # 0 is DOS
    has_descriptors: bool = False
    comment: bytes = b""
    front: bytes = b""
    tool: tuple[str, ...] = ()  # a command, before the ZIP's name and the folder's
    edits: list[Callable[[Entries], Entries]] = field(default_factory=list)

    def write(self, folder: Path, files: dict[str, bytes]) -> Path:
        entries = [(f"{self.top}/{name}", data) for name, data in files.items()]
        path = folder / (self.top + self.ending)
        if self.tool:
            return self._by_tool(path, entries)
        for edit in self.edits:
            entries = edit(entries)
        body = directory = b""
        for name, data in entries:
            spelt, flags, extra = self._spelt(name)
            method = self.method if data else "stored"
            packed = _packed(data, method)
            sums = struct.pack("<3I", zlib.crc32(data), len(packed), len(data))
            head = struct.pack("<5H", 21, flags | 8 * self.has_descriptors, _METHODS[method], 0, 33)
            lengths = struct.pack("<2H", len(spelt), len(extra))
            place = struct.pack("<3H2I", 0, 0, 0, 0, len(body))
            directory += b"PK\1\2\x15" + bytes([self.system]) + head + sums + lengths + place
            directory += spelt + extra
            body += b"PK\3\4" + head + (bytes(12) if self.has_descriptors else sums) + lengths
            body += spelt + extra + packed + (b"PK\7\x08" + sums) * self.has_descriptors
        counts = (len(entries), len(entries), len(directory), len(body), len(self.comment))
        end = b"PK\5\6" + struct.pack("<4x2H2IH", *counts) + self.comment
        path.write_bytes(self.front + body + directory + end)
        return path

    def _spelt(self, name: str) -> tuple[bytes, int, bytes]:
        if self.names in ("utf-8", "unflagged"):
            return name.encode(), 0x800 * (self.names == "utf-8"), b""
        if self.names != "extra":
            return name.encode(self.names, "replace"), 0, b""
        spelt = name.encode("cp437", "replace")
        second = struct.pack("<BI", 1, zlib.crc32(spelt)) + name.encode()
        return spelt, 0, struct.pack("<2H", 0x7075, len(second)) + second

    def _by_tool(self, path: Path, entries: Entries) -> Path:
        if not shutil.which(self.tool[0]) or self.edits:
            raise Inapplicable
        with tempfile.TemporaryDirectory() as work:
            try:
                for name, data in entries:
                    Path(work, name).parent.mkdir(parents=True, exist_ok=True)
                    Path(work, name).write_bytes(data)
            except OSError:
                raise Inapplicable from None
            command, utf8 = [*self.tool, "a.zip", self.top], os.environ | {"LC_ALL": "C.UTF-8"}
            subprocess.run(command, cwd=work, env=utf8, check=True, capture_output=True)
            return Path(shutil.move(Path(work, "a.zip"), path))


def _packed(data: bytes, method: str) -> bytes:
    if method == "deflate":
        return zlib.compress(data, wbits=-15)
    if method == "deflate64":
        deflater = inflate64.Deflater()
        return bytes(deflater.deflate(data) + deflater.flush())
    return bz2.compress(data) if method == "bzip2" else data
