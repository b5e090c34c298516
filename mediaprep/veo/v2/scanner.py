"""Find the signature blocks that PROV's ingest misreads, for `quirks`.

It doesn't parse them as XML. It looks through the bytes for their usual spelling, passes over a
block that has another, and may then pair a signature with the wrong object.
"""

import re
from collections.abc import Iterable, Iterator

from mediaprep.base.xmlfile import attribute
from mediaprep.veo.v2.content import without_space
from mediaprep.veo.v2.parsed import Parsed

_MARK = re.compile(rb"<vers:(Lock)?SignatureBlock([v>])|<vers:SignedObject|</vers:SignedObject>")
_ID = {False: re.compile(rb'ers:id="([^"]*)"'), True: re.compile(rb'signsSignatureBlock="([^"]*)"')}
_ALGORITHM = re.compile(rb"<vers:SignatureAlgorithmIdentifier>([^<]*<[^<]*)")
_SIGNATURE = re.compile(rb"<vers:Signature>([^<]*<)")
_CERTIFICATE = rb"<vers:(?:Signers)?Certificate>([^<]*<[^<]*)"
_REST = re.compile(rb"[^<]*(?:<vers:CertificateBlock>[^<]*(?:%b)*</[^<]*)*</" % _CERTIFICATE)
_PLAIN = re.compile(rb"[^&<\x80-\xff]+<(?:/.*|[^>]*>)?")  # a value that no comment cuts short
_CAUSE = "single quotes, a comment, a vers:CertificateReference or an unusual place"


def unreadable_values(veo: Parsed) -> Iterator[str]:
    return (fault for fault in _faults(veo) if fault.startswith("vers:"))


def lost_locks(veo: Parsed) -> Iterator[str]:
    if "lock" in _faults(veo):
        named = {attribute(block, "id") for block in veo.root.iterchildren("{*}SignatureBlock")}
        locks = veo.root.iterchildren("{*}LockSignatureBlock")
        yield from (_CAUSE for lock in locks if attribute(lock, "signsSignatureBlock") in named)


def lost_layers(veo: Parsed) -> Iterator[str]:
    return (_CAUSE for fault in _faults(veo) if fault == "layer")


def _faults(veo: Parsed) -> Iterable[str]:
    return () if veo.has_plain_blocks else _follow(without_space(veo.skeleton))


def _follow(data: bytes) -> Iterator[str]:
    at, open_layers, is_unsigned = 0, 0, False
    waiting: list[bytes | None] = []  # the ids of the blocks before the next object
    lock = None
    while mark := _MARK.search(data, at):
        at = mark.end()
        if mark[0] == b"<vers:SignedObject":
            if waiting and lock is not None:
                if lock in waiting:
                    lock = None
                else:
                    yield "lock"
            is_unsigned |= not waiting
            open_layers, waiting = open_layers + bool(waiting), []
        elif not mark[2]:
            open_layers, is_unsigned = open_layers - (not is_unsigned), False
            if open_layers < 0:
                yield "layer"
        else:
            named = _ID[bool(mark[1])].search(data, at) if mark[2] == b"v" else mark
            algorithm = named and _ALGORITHM.search(data, named.end())
            if not (
                named and algorithm and (signature := _SIGNATURE.search(data, algorithm.end()))
            ):
                return
            if not (rest := _REST.match(data, at := signature.end())):
                continue
            values = {
                "SignatureAlgorithmIdentifier": [algorithm[1]],
                "Signature": [signature[1] if b"CertificateBlock" in rest[0] else b""],
                "Certificate": re.findall(_CERTIFICATE, rest[0]),
            }
            for name, texts in values.items():
                yield from (f"vers:{name}" for text in texts if not _PLAIN.fullmatch(text))
            if mark[1]:
                lock = named[1]
            else:
                waiting.append(None if named is mark else named[1])
