"""POSIX pax and ustar archives (section 3.3)."""

import calendar
import tarfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path

from mediaprep import names
from mediaprep.findings import Finding
from mediaprep.media.table import TAR_BLOCK
from mediaprep.transfer import Label
from mediaprep.veo.model import Source
from mediaprep.volumes.format import Format, round_up

_NAME_BYTES = 100
_OCTAL_LIMIT = 8**11  # of a size or a time in a ustar header
_LABEL_MEMBER = 2 * TAR_BLOCK
_END = 2 * TAR_BLOCK


class TarFormat(Format):
    suffix = ".tar"
    alignment = TAR_BLOCK
    base = _LABEL_MEMBER + _END

    def __init__(self, flavour: str, block_size: int) -> None:
        self.unit = block_size
        self._is_pax = flavour == "pax"

    def weight(self, source: Source) -> int:
        name = source.name
        plain = name.isascii() and len(name) <= _NAME_BYTES and source.size < _OCTAL_LIMIT
        header = TAR_BLOCK if plain or not self._is_pax else len(self.header(source))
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
        info = tarfile.TarInfo(name)  # its defaults name no user or group
        info.size = size
        # Whole seconds in range: anything else would cost the member a pax header.
        info.mtime = min(max(modified, 0), _OCTAL_LIMIT - 1)
        return info.tobuf(tarfile.PAX_FORMAT if self._is_pax else tarfile.USTAR_FORMAT, "utf-8")

    def _label_member(self, label: Label) -> bytes:
        text = str(label).encode()
        header = self._header(names.LABEL, len(text), calendar.timegm(label.date.timetuple()))
        return (header + text).ljust(_LABEL_MEMBER, b"\0")

    def lay_out(self, path: Path, label: Label, sources: Sequence[Source]) -> list[int]:
        ends = list(accumulate(map(self.weight, sources), initial=_LABEL_MEMBER))
        with open(path, "xb") as file:
            file.write(self._label_member(label))
            file.truncate(round_up(ends[-1] + _END, self.unit))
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
