"""List a volume from a folder or a stream, told apart by content."""

import os
import stat
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

from mediaprep.base import fs, limits, names, own_trouble, textfile
from mediaprep.base.findings import Finding, MediaprepError, failure, located, reason
from mediaprep.base.streams import CHUNK, Stream, Window
from mediaprep.media.table import TAR_BLOCK
from mediaprep.volumes import iso_read, raw_read, sessions, tar_read, unsupported
from mediaprep.volumes.allowance import Allowance, Sizes
from mediaprep.volumes.contents import Contents, Entry
from mediaprep.volumes.inflate import GZIP_MARK, Inflated

Kind = Literal["disc", "archive", "folder"]
_ZIP_MARK = b"PK\x03\x04"
_IMAGE_ENDINGS = (".iso", ".tar", ".bin", ".img")
_NESTED_ENDINGS = (".iso", ".tar", ".tar.gz", ".tgz", ".7z")


def read_folder(path: str) -> Contents:
    folder = Contents(path, "folder", one_reader=fs.is_mount(path))
    folder.entries = _folder_entries(folder)
    return folder


def read_stream(
    stream: Stream,
    path: str,
    is_drive: bool = False,
    last_session: int = 0,
    sizes: Sizes | None = None,
) -> Contents:
    """`last_session` is the first sector of a disc's last session, where a drive reports one."""
    try:
        if is_drive:
            return _read_image(stream, path, True, last_session)
        if number := unsupported.part_number(path):
            return _read_if_whole(stream, path, sizes, number)
        return _read_file(stream, path, sizes)
    except MediaprepError as error:
        raise MediaprepError(located(error.findings, path)) from None


def _read_file(stream: Stream, path: str, sizes: Sizes | None) -> Contents:
    if unsupported.ends_split_zip(stream):
        raise unsupported.part()
    if _is_packed(stream, _ZIP_MARK):
        return _read_zip(stream, path, _allowance(stream, sizes))
    if _is_packed(stream, GZIP_MARK):
        return _read_gzip(stream, path, _allowance(stream, sizes))
    return _read_image(stream, path)


def _read_if_whole(stream: Stream, path: str, sizes: Sizes | None, number: int) -> Contents:
    """In a file that is named like a part, what looks like damage is only where it was cut."""
    try:
        trial = _read_file(stream, path, sizes)
        for _ in trial.entries:
            pass
    except MediaprepError as error:
        is_cut = error.findings[0].code in ("volume-damaged", "volume-unrecognised")
        raise (unsupported.part() if is_cut else error) from None
    if trial.is_damaged or (trial.kind == "archive" and number > 1):
        raise unsupported.part()
    return _read_file(stream, path, sizes)


def _read_image(stream: Stream, path: str, is_drive: bool = False, last: int = 0) -> Contents:
    if not is_drive and (refusal := unsupported.by_content(first_block(stream, 1024))):
        raise refusal
    kind, data = ("disc", stream) if last else _image(stream)
    if kind is None:
        raise failure("volume-unrecognised", "it is no disc image, tar archive or tape")
    contents = Contents(path, kind, data.seek(0, os.SEEK_END), one_reader=is_drive)
    if data is not stream:
        contents.tape, contents.one_reader = data, True
    if kind == "disc":
        sessions.read_disc(data, contents, is_drive, last)
    else:
        contents.entries = tar_read.entries(data, contents)
    return contents


def _allowance(stream: Stream, sizes: Sizes | None) -> Allowance:
    return Allowance(stream.seek(0, os.SEEK_END), sizes)


def _read_gzip(stream: Stream, path: str, allowance: Allowance) -> Contents:
    inner = Inflated(stream, allowance.for_image, is_gzip=True)
    kind = _image(inner)[0]
    if kind == "archive":
        inner.most = allowance.so_far
        for entry in tar_read.entries(inner, Contents(path, kind)):
            allowance.admit(entry)
            inner.most = allowance.so_far
    if kind:
        inner.seek(0, os.SEEK_END)
    elif inner.fault:
        raise failure("volume-damaged", f"its gzip data {inner.fault}")
    contents = _packed(_read_image(inner, path), inner, "a gzip file")
    if inner.fault:
        contents.damage(f"its gzip data {inner.fault}")
    return contents


def _read_zip(stream: Stream, path: str, allowance: Allowance) -> Contents:
    from mediaprep.volumes.zip_read import Members  # slow to load, and seldom needed

    members = None if names.is_veo(path) else Members(stream)
    if not members or members.is_veo:
        raise failure("volume-unrecognised", "it is a Version 3 VEO, not a volume")
    members.require_readable()
    if image := members.only_file:
        if image.size > (most := allowance.for_image):
            raise limits.exceeded(f"its {image.path}", most, "bytes")
        inner = Window(members, image.extents or ())
        try:
            inner.read(1)
        except OSError as error:
            message = f"its {image.path} cannot be read: {reason(error)}"
            raise failure("volume-damaged", message) from None
        if _image(inner)[0] or unsupported.by_content(first_block(inner, 1024)):
            return _packed(_read_image(inner, path), inner, "a ZIP file")
    held = [entry.name.lower() for entry in members.entries]
    if not any(map(names.is_veo, held)) and any(n.endswith(_NESTED_ENDINGS) for n in held):
        raise unsupported.refusal("a ZIP that holds other archives", unsupported.UNPACK)
    for entry in members.entries:
        allowance.admit(entry)
    return _packed(Contents(path, "folder", members.size, members.entries), members, "a ZIP file")


def _packed(contents: Contents, unpacked: Stream, what: str) -> Contents:
    contents.tape, contents.one_reader = contents.tape or unpacked, True
    contents.note("volume-packed", f"it is {what}, which is not a medium that PROV accepts")
    return contents


def first_block(stream: Stream, size: int = TAR_BLOCK) -> bytes:
    with suppress(OSError):
        stream.seek(0)
        return stream.read(size)
    return b""


def kind_of(stream: Stream) -> Kind | None:
    """Of a ZIP or gzip file, the kind of what it seems to hold."""
    try:
        if _is_packed(stream, _ZIP_MARK):
            return "folder" if _is_zipped_volume(stream) else None
        return _image(_gunzipped(stream) if _is_packed(stream, GZIP_MARK) else stream)[0]
    except MediaprepError as error:
        if own_trouble.is_among(error.findings):
            raise
        return None


def is_unsupported(stream: Stream, path: str) -> bool:
    """Whether it may be a volume, or part of one, of a kind that `kind_of` doesn't know."""
    if unsupported.part_number(path) or unsupported.ends_split_zip(stream):
        return True
    return bool(unsupported.by_content(first_block(stream, 1024)))


def _is_packed(stream: Stream, mark: bytes) -> bool:
    head = first_block(stream)
    return head.startswith(mark) and not tar_read.header(head)


def _gunzipped(stream: Stream) -> Inflated:
    return Inflated(stream, _allowance(stream, {}).so_far, is_gzip=True)


def _is_zipped_volume(stream: Stream) -> bool:
    from mediaprep.volumes.zip_read import Members

    members = Members(stream)
    if image := members.only_file:
        return image.name.lower().endswith(_IMAGE_ENDINGS)
    held = (entry.name for entry in members.entries)
    return not members.is_veo and any(names.is_label(n) or names.is_veo(n) for n in held)


def _image(stream: Stream) -> tuple[Kind | None, Stream]:
    """Its kind, and its data without the framing of raw sectors."""
    if tar_read.header(first_block(stream)):
        return "archive", stream
    if iso_read.descriptors(stream):
        return "disc", stream
    if (cooked := raw_read.cooked(stream)) and iso_read.descriptors(cooked):
        return "disc", cooked
    stream.seek(0)
    return "archive" if tar_read.has_header(stream.read(CHUNK)) else None, stream


def _folder_entries(contents: Contents) -> Iterator[Entry]:
    """Links are listed, never followed."""
    pending = [""]
    while pending:
        folder = pending.pop()
        try:
            found = fs.entries(os.path.join(contents.path, folder))
        except OSError as error:
            own_trouble.raise_if_ours(error, os.path.join(contents.path, folder))
            contents.damage(f"{folder or 'it'} cannot be listed: {reason(error)}")
            continue
        pending += [f"{folder}{e.name}/" for e in found if e.is_dir and not names.is_litter(e.name)]
        contents.bins += (e.path for e in found if e.is_dir and names.is_bin(e.name))
        files = [entry for entry in found if not entry.is_dir]
        for item, status in zip(files, fs.each(_measure, files), strict=True):
            if isinstance(status, OSError):
                own_trouble.raise_if_ours(status, item.path)
                contents.findings.append(Finding("volume-damaged", reason(status), item.name))
                continue
            contents.size += status.st_size
            yield Entry(folder + item.name, status.st_size, None, stat.S_ISREG(status.st_mode))


def _measure(entry: fs.Entry) -> os.stat_result | OSError:
    try:
        return fs.lstat(entry.path)
    except OSError as error:
        return error


def label_text(stream: Stream) -> str:
    return textfile.decode(stream.read(limits.SMALL_FILE_BYTES))
