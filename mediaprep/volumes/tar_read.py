"""List a tar archive, going on past damage.

`tarfile.TarFile` ends quietly at a damaged header, so only its header parser is used.
"""

import tarfile
from collections.abc import Iterator

from mediaprep.base import limits
from mediaprep.base.findings import reason
from mediaprep.base.streams import CHUNK, Stream, read_at
from mediaprep.media.table import TAR_BLOCK
from mediaprep.volumes.contents import Contents, Entry
from mediaprep.volumes.format import round_up

_MAGIC, _MAGIC_AT = b"ustar", 257
_EXTENSIONS = (tarfile.XHDTYPE, tarfile.XGLTYPE, tarfile.GNUTYPE_LONGNAME, tarfile.GNUTYPE_LONGLINK)
_VOLUME_NAME = b"V"
_MOST_READ_ERRORS = 200  # in a row
# Folders, extensions and damage list no file, but take time. Each file excuses some.
_MOST_IDLE, _IDLE_A_FILE = 30_000, 8


class Gap(OSError):
    """A read error from a stream that knows where it can be read again."""

    def __init__(self, cause: OSError, end: int) -> None:
        super().__init__(cause.errno, cause.strerror)
        self.end = end


def header(block: bytes) -> tarfile.TarInfo | None:
    try:
        info = tarfile.TarInfo.frombuf(block, "utf-8", "surrogateescape")
    except tarfile.HeaderError:
        return None
    return info if 0 <= info.size < 2**62 else None


def has_header(data: bytes) -> bool:
    return _find_header(data) is not None


def entries(stream: Stream, contents: Contents) -> Iterator[Entry]:
    position: int | None = 0
    extended: dict[str, str] = {}
    listed = idle = 0
    while position is not None:
        if (idle := idle + 1) > _MOST_IDLE:
            raise limits.exceeded("it", _MOST_IDLE, "headers that are no file's", contents.path)
        try:
            stream.seek(position)
            block = stream.read(TAR_BLOCK)
            info = header(block)
            start = position + TAR_BLOCK
            if info and info.type in _EXTENSIONS and info.size <= limits.SMALL_FILE_BYTES:
                idle += info.size // TAR_BLOCK * _IDLE_A_FILE
                extended |= _extension(info, read_at(stream, start, info.size))
                position = start + round_up(info.size, TAR_BLOCK)
                continue
        except (OSError, ValueError):
            info = None
        if info is None:
            position, extended = _next_header(stream, position, contents), {}
            continue
        path = _tidy(extended.get("path", info.name))
        has_data = not (info.isdir() or info.islnk() or info.issym() or info.isdev())
        size = int(extended.get("size", info.size)) if has_data else 0
        if not info.isdir() and info.type != _VOLUME_NAME:
            is_file = info.isreg() and not info.issparse() and "GNU.sparse.major" not in extended
            yield Entry(path, size, ((start, size),), is_file)
            idle = max(0, idle - _IDLE_A_FILE)
        position, extended, listed = start + round_up(size, TAR_BLOCK), {}, listed + 1
        if listed > limits.VEOS_IN_SET:
            raise limits.exceeded("it", limits.VEOS_IN_SET, "files", contents.path)


def _tidy(path: str) -> str:
    return "/".join(part for part in path.split("/") if part not in ("", "."))


def _extension(info: tarfile.TarInfo, data: bytes) -> dict[str, str]:
    """What a pax or GNU extension header says of the next member."""
    if info.type == tarfile.GNUTYPE_LONGNAME:
        return {"path": data.rstrip(b"\0").decode(errors="surrogateescape")}
    values, at = {}, 0
    while info.type == tarfile.XHDTYPE and at < len(data):
        space = data.index(b" ", at)
        end = at + int(data[at:space])
        key, _, value = data[space + 1 : end - 1].decode(errors="surrogateescape").partition("=")
        if end <= space or (key == "size" and not (value.isdecimal() and len(value) < 19)):
            raise ValueError("damaged pax header")
        values[key], at = value, end
    return values


def _find_header(data: bytes, start: int = 0) -> int | None:
    if _MAGIC[0] not in data[_MAGIC_AT::TAR_BLOCK]:  # as in a long run of zeros
        return None
    for at in range(start, len(data), TAR_BLOCK):
        if data.startswith(_MAGIC, at + _MAGIC_AT) and header(data[at : at + TAR_BLOCK]):
            return at
    return None


def _next_header(stream: Stream, start: int, contents: Contents) -> int | None:
    """From where a header should have been: the next one, or None at the archive's end."""
    position, only_zeros, errors = start, True, 0
    fault = "a tar header is damaged"
    while errors < _MOST_READ_ERRORS:
        try:
            stream.seek(position)
            data = stream.read(TAR_BLOCK * 8 if errors else CHUNK)
        except OSError as error:
            if isinstance(error, Gap):
                position = round_up(error.end, TAR_BLOCK)
            else:
                position, errors = position + (TAR_BLOCK * 8 if errors else 0), errors + 1
            fault, only_zeros = f"it cannot be read ({reason(error)})", False
            continue
        found = _find_header(data, TAR_BLOCK if position == start else 0)
        if found is not None:
            contents.damage(f"{fault} at byte {start:,}; it goes on at {position + found:,}")
            return position + found
        if not data:
            break
        position, errors = position + len(data), 0
        only_zeros = only_zeros and data == bytes(len(data))
    if position - start < 2 * TAR_BLOCK or position % TAR_BLOCK:
        contents.damage("it is cut off: the archive has no proper end")
    elif not only_zeros:
        contents.damage(f"{fault} at byte {start:,}, and nothing after it can be listed")
    return None
