"""POSIX pax and ustar archives (section 3.3)."""

import calendar
import tarfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding
from mediaprep.media.table import TAR_BLOCK
from mediaprep.transfer import Label
from mediaprep.veo.model import Source
from mediaprep.volumes.format import Format, round_up

_NAME_BYTES = 100
_OCTAL_LIMIT = 8**11  # of a size or a time in a ustar header
_LABEL_MEMBER = 2 * TAR_BLOCK
_END = 2 * TAR_BLOCK
_TEMPLATE = tarfile.TarInfo().tobuf(tarfile.USTAR_FORMAT)  # its defaults name no user or group


def _is_plain(name: str, size: int) -> bool:
    return name.isascii() and len(name) <= _NAME_BYTES and size < _OCTAL_LIMIT


def _plain_header(name: str, size: int, modified: int) -> bytes:
    """What `TarInfo.tobuf` gives, which is too slow for a Set of small VEOs."""
    start = name.encode().ljust(_NAME_BYTES, b"\0") + _TEMPLATE[100:124]
    start += b"%011o\0%011o\0" % (size, modified)
    checksum = sum(start) + 8 * ord(" ") + sum(_TEMPLATE[156:265])
    return start + b"%06o\0 " % checksum + _TEMPLATE[156:]


class TarFormat(Format):
    suffix = ".tar"
    alignment = TAR_BLOCK
    base = _LABEL_MEMBER + _END

    def __init__(self, flavour: str, block_size: int) -> None:
        self.unit = block_size
        self._is_pax = flavour == "pax"

    def weight(self, source: Source) -> int:
        extended = self._is_pax and not _is_plain(source.name, source.size)
        header = len(self.header(source)) if extended else TAR_BLOCK
        return header + round_up(source.size, TAR_BLOCK)

    def findings(self, source: Source) -> list[Finding]:
        findings = []
        if not self._is_pax and len(source.name.encode()) > _NAME_BYTES:
            message = f"ustar holds names of {_NAME_BYTES} bytes; --tar-format pax holds this one"
            findings.append(Finding("name-refused", message, source.name))
        if not self._is_pax and source.size >= _OCTAL_LIMIT:
            message = "ustar holds files under 8 GiB; --tar-format pax holds this one"
            findings.append(Finding("veo-too-big", message, source.name))
        return findings

    def header(self, source: Source) -> bytes:
        return self._header(source.name, source.size, source.modified_ns // 10**9)

    def _header(self, name: str, size: int, modified: int) -> bytes:
        # Whole seconds in range: anything else would cost the member a pax header.
        modified = min(max(modified, 0), _OCTAL_LIMIT - 1)
        if _is_plain(name, size):
            return _plain_header(name, size, modified)
        info = tarfile.TarInfo(name)
        info.size, info.mtime = size, modified
        return info.tobuf(tarfile.PAX_FORMAT if self._is_pax else tarfile.USTAR_FORMAT, "utf-8")

    def _label_member(self, label: Label) -> bytes:
        text = str(label).encode()
        header = self._header(names.LABEL, len(text), calendar.timegm(label.date.timetuple()))
        return (header + text).ljust(_LABEL_MEMBER, b"\0")

    def lay_out(
        self, path: Path, label: Label, sources: Sequence[Source], offsets: Sequence[int]
    ) -> None:
        with fs.open(path, "r+b") as file:
            file.write(self._label_member(label))

    def offsets(self, sources: Sequence[Source], size: int) -> list[int]:
        ends = list(accumulate(map(self.weight, sources), initial=_LABEL_MEMBER))
        return [end - round_up(s.size, TAR_BLOCK) for end, s in zip(ends[1:], sources, strict=True)]

    def stream(
        self, label: Label, members: Iterable[tuple[Source, Iterable[bytes]]]
    ) -> Iterator[bytes]:
        """The same bytes as `lay_out` and a copy give, from first to last."""
        yield self._label_member(label)
        written = _LABEL_MEMBER
        for source, content in members:
            yield self.header(source)
            yield from content
            yield bytes(-source.size % TAR_BLOCK)
            written += self.weight(source)
        yield bytes(round_up(written + _END, self.unit) - written)
