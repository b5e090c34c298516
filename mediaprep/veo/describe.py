"""Describe one VEO of either version, told apart by content."""

from mediaprep.base import textfile
from mediaprep.base.findings import MediaprepError, failure
from mediaprep.base.streams import Stream
from mediaprep.veo.containment import contained
from mediaprep.veo.model import Description
from mediaprep.veo.particulars import Particulars
from mediaprep.veo.v2 import describe as v2


def version(stream: Stream) -> int:
    stream.seek(0)
    head = stream.read(4)
    if not head:
        raise failure("veo-truncated", "the file is empty")
    if (encoding := textfile.marked_encoding(head)) and encoding != "utf-8-sig":
        message = f"it was saved as {encoding.upper()}; a VEO is signed as UTF-8"
        raise failure("veo-unreadable", message)
    return 3 if head.startswith(b"PK") else 2


@contained()
def describe(stream: Stream, size: int) -> Description:
    if version(stream) == 2:
        return v2.describe(stream, size)
    from mediaprep.veo.v3 import describe as v3  # each helper process pays for imports

    return v3.describe(stream, size)


def particulars(stream: Stream, size: int) -> Particulars:
    """Whatever can be read of it, however faulty it is."""
    from mediaprep.veo.v2.particulars import read as read_v2
    from mediaprep.veo.v3.particulars import read as read_v3

    try:
        with contained():
            return read_v2(stream) if version(stream) == 2 else read_v3(stream, size)
    except MediaprepError as error:
        return Particulars(failures=[f for f in error.findings if f.code == "veo-unexamined"])
