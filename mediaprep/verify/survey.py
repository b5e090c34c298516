"""Go through one volume: read its label, and sort its files into listed and unlisted."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from mediaprep.base import names
from mediaprep.base.findings import Finding, reason
from mediaprep.base.wording import size
from mediaprep.manifest.compare import unlisted
from mediaprep.manifest.model import Item, Manifest
from mediaprep.media.table import LARGEST
from mediaprep.transfer import Label
from mediaprep.volumes.contents import Contents, Entry, open_entry
from mediaprep.volumes.reading import label_text

_KIND_FOR = {"CD": "disc", "DVD": "disc", "DDS TAPE": "archive", "LTO TAPE": "archive"}


@dataclass
class Survey:
    path: str
    label: Label | None = None
    is_foreign: bool = False
    size: int = 0
    veos: list[str] = field(default_factory=list)  # by `names.key`
    depths: set[str] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)

    @property
    def number(self) -> int | None:
        """Which piece of this transfer it is."""
        return self.label.number if self.label and not self.is_foreign else None

    def listed_entries(
        self, contents: Contents, manifest: Manifest, items: Mapping[str, Item]
    ) -> Iterator[Entry]:
        labels = []
        for entry in contents.entries:
            key = names.key(entry.name)
            if not entry.is_file or ".." in entry.path.split("/"):
                message = "it is a link or a special file, or its path leads out of the volume"
                self.findings.append(Finding("file-unlisted", message, entry.path))
            elif entry.is_label:
                labels.append(self._read_label(contents, entry))
            elif key in items:
                self.veos.append(key)
                yield entry
            elif any(map(names.is_litter, entry.path.split("/"))):
                self.findings.append(Finding("files-ignored", "it is system litter", entry.path))
            elif not (
                contents.kind == "folder" and not manifest.pieces and names.is_own(entry.path)
            ):
                self.findings.append(unlisted(entry.path))
        self.size = contents.size
        self.findings += contents.findings
        if len(labels) > 1:
            self._note("label-invalid", f"it has {len(labels)} files called {names.LABEL}")
        elif not labels and manifest.pieces:
            self._note("label-missing", f"it has no {names.LABEL} in its root")
        self.label = labels[0] if labels else None
        self._compare_label(manifest)
        self._compare_medium(contents, manifest)

    def _note(self, code: str, message: str) -> None:
        self.findings.append(Finding(code, message, self.path))

    def _read_label(self, contents: Contents, entry: Entry) -> Label | None:
        try:
            with open_entry(contents.path, entry, contents.tape) as stream:
                text = label_text(stream)
            return Label.parse(text)
        except OSError as error:
            self._note("volume-damaged", f"its {entry.path} cannot be read: {reason(error)}")
        except ValueError as expected:
            self._note("label-invalid", f"{entry.path} holds '{text.strip()[:80]}', not {expected}")
        return None

    def _compare_label(self, manifest: Manifest) -> None:
        if not (label := self.label):
            return
        if (label.job, label.agency) != (manifest.job, manifest.agency):
            self.is_foreign = True
            message = (
                f"its label is {label}; the manifest is for {manifest.job} VA{manifest.agency}"
            )
            self._note("volume-foreign", message)
        elif manifest.pieces:
            piece = next((p for p in manifest.pieces if p.number == label.number), None)
            if label.total != len(manifest.pieces) or not piece:
                total = len(manifest.pieces)
                self._note(
                    "label-differs", f"its label is {label}; the manifest's total is {total}"
                )
            if piece and piece.date != label.date:
                self._note("label-differs", f"its label is {label}; the manifest says {piece.date}")

    def _compare_medium(self, contents: Contents, manifest: Manifest) -> None:
        own = [piece for piece in manifest.pieces if piece.number == self.number]
        for piece in (own or manifest.pieces)[:1]:
            medium = piece.media_type
            if contents.kind not in ("folder", _KIND_FOR.get(medium, contents.kind)):
                what = "a disc image" if contents.kind == "disc" else "a tar archive"
                self._note("filesystem-refused", f"it is {what}, but the manifest says {medium}")
            if self.size > LARGEST.get(medium, self.size):
                message = (
                    f"it has {size(self.size)}; no {medium} holds over {size(LARGEST[medium])}"
                )
                self._note("volume-too-big", message)
