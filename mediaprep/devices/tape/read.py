"""Read the archive on a tape, labelled or not, as a volume."""

from collections.abc import Iterator
from contextlib import closing, suppress

from mediaprep.base import textfile
from mediaprep.base.findings import Finding, MediaprepError, failure
from mediaprep.base.streams import read_at
from mediaprep.base.wording import count
from mediaprep.devices.tape import labels
from mediaprep.devices.tape.drives import Tape
from mediaprep.devices.tape.stream import TapeFile
from mediaprep.transfer import Label
from mediaprep.volumes import tar_read
from mediaprep.volumes.contents import Contents, Entry


def read_tape(tape: Tape, path: str) -> Contents:
    stream = TapeFile(tape)
    if not stream.block_size:
        raise _no_archive(stream, path)
    contents = Contents(path, "archive", one_reader=True, tape=stream)
    contents.tape_label = labels.identity(stream.headers)
    contents.entries = _entries(stream, contents)
    return contents


def _no_archive(stream: TapeFile, path: str) -> MediaprepError:
    if stream.is_blank:
        return failure("volume-blank", "the tape is blank", path)
    if errors := stream.lost_labels:
        return failure("volume-damaged", f"no data can be read: {errors[0].strerror}", path)
    return failure("volume-unrecognised", "the tape holds no archive", path)


def _entries(stream: TapeFile, contents: Contents) -> Iterator[Entry]:
    label = None
    with closing(stream):
        for entry in tar_read.entries(stream, contents):
            assert entry.extents
            stream.hold(*entry.extents[0])
            if entry.is_label:
                with suppress(OSError, ValueError):
                    text = read_at(stream, entry.extents[0][0], min(entry.size, 1000))
                    label = Label.parse(textfile.decode(text))
            yield entry
            stream.close()
    contents.size = stream.size
    contents.tape_label = labels.identity([*stream.headers, *stream.trailers])
    for fault in _damage(stream):
        contents.damage(fault)
    if stream.has_more:
        message = "something else follows the archive, and was not read"
        contents.findings.append(Finding("tape-holds-more", message, contents.path))
    if stream.headers and not stream.lost_labels:
        faults = labels.faults(
            stream.headers, stream.trailers, stream.block_size, stream.blocks or 0, label
        )
        unmarked = ["no tape mark follows its labels"] * stream.lacks_mark
        contents.findings += [
            Finding("tape-label-invalid", fault, contents.path) for fault in (*unmarked, *faults)
        ]


def _damage(stream: TapeFile) -> Iterator[str]:
    if stream.leading_marks:
        marks = count(stream.leading_marks, "tape mark")
        yield f"it begins with {marks}, so other programs would find nothing on it"
    if errors := stream.lost_labels:
        yield f"{len(errors)} of its labels and tape marks cannot be read: {errors[0].strerror}"
    bad = stream.unreadable
    for first in (index for index in bad if index - 1 not in bad):
        last = first
        while last + 1 in bad:
            last += 1
        which = f"block {first + 1}" if first == last else f"blocks {first + 1} to {last + 1}"
        yield f"{which} cannot be read: {bad[first].strerror}"
    if stream.is_uneven:
        yield "its blocks are not all of one size"
