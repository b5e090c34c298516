"""Read a volume's label, and compare it and the volume's kind with the manifest."""

from collections.abc import Iterator

from mediaprep.base.findings import Finding, failure, reason
from mediaprep.base.wording import size
from mediaprep.manifest.model import Manifest
from mediaprep.media.table import LARGEST
from mediaprep.transfer import Label
from mediaprep.volumes.contents import Contents, Entry, TapeLabel, open_entry
from mediaprep.volumes.reading import label_text

_KIND_FOR = {"CD": "disc", "DVD": "disc", "DDS TAPE": "archive", "LTO TAPE": "archive"}


def expects(manifest: Manifest, kind: str) -> bool:
    return any(_KIND_FOR.get(piece.media_type) == kind for piece in manifest.pieces)


def read(contents: Contents, entry: Entry) -> Label:
    try:
        with open_entry(contents.path, entry, contents.tape) as stream:
            text = label_text(stream)
        return Label.parse(text)
    except OSError as error:
        message = f"its {entry.path} cannot be read: {reason(error)}"
        raise failure("volume-damaged", message, contents.path) from None
    except ValueError as expected:
        message = f"{entry.path} holds '{text.strip()[:80]}', not {expected}"
        raise failure("label-invalid", message, contents.path) from None


def from_tape(tape: TapeLabel, manifest: Manifest) -> Label:
    """What the tape's own labels leave out is taken from the manifest."""
    piece = next((p for p in manifest.pieces if p.number == tape.number), manifest.pieces[0])
    agency = manifest.agency if tape.agency is None else tape.agency
    return Label(tape.job, agency, tape.date or piece.date, tape.number, len(manifest.pieces))


def is_foreign(label: Label, manifest: Manifest) -> bool:
    return (label.job, label.agency) != (manifest.job, manifest.agency)


def label_faults(label: Label, manifest: Manifest) -> Iterator[Finding]:
    says = f"its label is {label}; the manifest"
    if is_foreign(label, manifest):
        yield Finding("volume-foreign", f"{says} is for {manifest.job} VA{manifest.agency}")
    elif manifest.pieces:
        piece = next((p for p in manifest.pieces if p.number == label.number), None)
        if label.total != len(manifest.pieces) or not piece:
            yield Finding("label-differs", f"{says}'s total is {len(manifest.pieces)}")
        if piece and piece.date != label.date:
            yield Finding("label-differs", f"{says} says {piece.date}")


def medium_faults(contents: Contents, number: int | None, manifest: Manifest) -> Iterator[Finding]:
    own = [piece for piece in manifest.pieces if piece.number == number]
    for piece in (own or manifest.pieces)[:1]:
        medium = piece.media_type
        if contents.kind not in ("folder", _KIND_FOR.get(medium, contents.kind)):
            what = "a disc image" if contents.kind == "disc" else "a tar archive"
            yield Finding("filesystem-refused", f"it is {what}, but the manifest says {medium}")
        if contents.size > (most := LARGEST.get(medium, contents.size)):
            message = f"it has {size(contents.size)}; no {medium} holds over {size(most)}"
            yield Finding("volume-too-big", message)
