"""Go through one volume: find its label, and sort its files into listed and unlisted."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from mediaprep.base import bins, names, own_trouble
from mediaprep.base.dates import now
from mediaprep.base.findings import Finding, collecting, has_errors, located
from mediaprep.manifest.compare import unlisted
from mediaprep.manifest.model import Item, Manifest
from mediaprep.store.ledger_rows import Failed
from mediaprep.transfer import Label
from mediaprep.verify import labels
from mediaprep.verify.renamed import Renamed, is_plain, look_plain
from mediaprep.volumes.contents import Contents, Entry

_MOST_LABELS = 100  # that are read on one volume


class _LabelFile(NamedTuple):
    path: str
    label: Label | None
    faults: list[Finding]


@dataclass
class ReadVolume:
    path: str
    label: Label | None = None
    is_foreign: bool = False
    is_unlabelled: bool = False  # it needs no label, and has none
    is_stray: bool = False  # a ledger shows it to be a piece of another Set or job
    is_inbox: bool = False  # an upload's folder, from which nothing need be extracted
    is_open: bool = False  # something on it could be listed
    size: int = 0
    veos: list[str] = field(default_factory=list)  # by `names.key`
    damaged: list[str] = field(default_factory=list)  # those of them that failed
    sound: list[str] = field(default_factory=list)  # and those that passed
    checksums: dict[str, str] = field(default_factory=dict)  # of those, where they were hashed
    paths: dict[str, str] = field(default_factory=dict)  # where on it they are
    places: dict[str, str] = field(default_factory=dict)  # and where they were extracted to
    depths: set[str] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)
    # These are known only where the ledger is a build's own.
    is_piece: bool | None = None  # and no image or copy
    is_target: bool = False  # `burn`, `tape` or `copy` wrote a piece here, whatever it is
    build: str | None = None  # the build's stamp, if this shows something of one of its pieces
    uncounted: str | None = None  # or else, why it doesn't

    @property
    def number(self) -> int | None:
        """Which piece of this transfer it is."""
        return self.label.number if self.label and not self.is_foreign else None

    @property
    def is_damaged(self) -> bool:
        """Whether part of it could not be read, so that it may hold more than was listed."""
        return any(finding.code == "volume-damaged" for finding in self.findings)

    def set_aside(self) -> None:
        """Take it for a piece of another Set, which says nothing of this one's VEOs."""
        kept = ("volume-foreign", "label-differs")
        self.findings = [f for f in self.findings if f.code in kept or own_trouble.is_ours(f)]
        if not self.is_foreign:
            message = f"its label is {self.label}, but it is no piece of this manifest's Set"
            self._note("volume-of-another-set", message)
        self.is_stray = self.is_foreign = True
        self.veos, self.sound, self.damaged = [], [], []
        self.depths = set()

    @property
    def is_unsupported(self) -> bool:
        """It is neither sound nor damaged, as far as we know."""
        return any(finding.code == "volume-unsupported" for finding in self.findings)

    @property
    def met_our_trouble(self) -> bool:
        """Whether this computer let the reading down, so that it gives no verdict on the piece."""
        return own_trouble.is_among(self.findings)

    @property
    def failure(self) -> Failed | None:
        """If it failed, and is known for a piece of this transfer."""
        return self.as_failed if has_errors(self.findings) and (self.number or self.veos) else None

    @property
    def as_failed(self) -> Failed:
        errors = located(
            (f for f in self.findings if f.severity == "error"), self.path, self.number
        )
        sound = [] if self.is_foreign or "quick" in self.depths else self.sound
        return Failed(
            number=self.number,
            veos=self.veos,
            damaged=self.damaged,
            time=now(),
            path=self.path,
            build=self.build,
            findings=errors,
            sound=sound,
            depths=sorted(self.depths),
            label=self.label if self.number else None,
        )

    def listed_entries(
        self, contents: Contents, manifest: Manifest, items: Mapping[str, Item], renamed: Renamed
    ) -> Iterator[tuple[Entry, str]]:
        """Each VEO with its key in `items`, as soon as it is listed: a tape can't wait."""
        if contents.kind == "folder" and labels.expects(manifest, "disc"):
            contents.entries = list(contents.entries)
            contents.has_plain_names = look_plain(contents.entries)
        found: list[_LabelFile] = []
        binned: list[str] = []
        top: str | None = None  # the folder that holds everything
        for entry in contents.entries:
            self.is_open = True
            is_litter, leads_out = entry.is_litter, ".." in entry.path.split("/")
            top = top if is_litter else _shared_folder(top, entry.path)
            if is_litter and entry.is_in_bin and not leads_out:
                binned.append(entry.path)
            elif not entry.is_file or leads_out:
                message = "it is a link or a special file, or its path leads out of the volume"
                self.findings.append(Finding("file-unlisted", message, entry.path))
            elif names.is_label(entry.name) and not is_litter and len(found) < _MOST_LABELS:
                found.append(_read_label(contents, entry))
            elif (key := names.key(entry.name)) in items:
                self.veos.append(key)
                yield entry, key
            elif is_litter:
                self.findings.append(Finding("files-ignored", "it is system litter", entry.path))
            elif not _is_own(contents, entry, manifest) and (
                other := self._renamed(contents, entry, renamed)
            ):
                message = f"the file system shows it as {entry.path}"
                self.findings.append(Finding("name-altered", message, items[other].name))
                self.veos.append(other)
                yield entry, other
        self.size = contents.size
        self.findings += contents.findings
        self.findings += bins.passed_over(
            contents.bins,
            lambda path: names.is_veo(path) or names.key(os.path.basename(path)) in items,
            binned,
        )
        self.is_open |= not contents.is_damaged
        if self.is_open:
            self._take_label(found, top or "", contents, manifest)
        if self.label:
            self.is_foreign = labels.is_foreign(self.label, manifest)
            self.findings += located(labels.label_faults(self.label, manifest), self.path)
        self.findings += located(labels.medium_faults(contents, self.number, manifest), self.path)

    def _renamed(self, contents: Contents, entry: Entry, renamed: Renamed) -> str | None:
        with collecting(self.findings):
            if is_plain(contents, entry):
                return renamed.from_plain(contents, entry)
            if contents.kind != "archive" and (key := renamed.from_joliet(entry)):
                return key
            if key := renamed.from_code_page(contents, entry):
                return key
            self.findings.append(unlisted(entry.path))
        return None

    def _take_label(
        self, found: list[_LabelFile], top: str, contents: Contents, manifest: Manifest
    ) -> None:
        own = [file for file in found if names.is_label(file.path.removeprefix(top))]
        self.findings += (unlisted(file.path) for file in found if file not in own)
        self.findings += (fault for file in own for fault in file.faults)
        if len(own) > 1:
            self._note("label-invalid", f"it has {len(own)} files called {names.LABEL}")
        if own:
            self.label = own[0].label
            if top and contents.kind == "disc":
                self._note("volume-in-folder", f"its {names.LABEL} and VEOs are all in {top}")
        elif not manifest.pieces:
            self.is_unlabelled = True  # an upload, which needs no label
            self.is_inbox = contents.kind == "folder"
        elif contents.kind == "disc" or not labels.expects(manifest, "archive"):
            self._note("label-missing", f"it has no {names.LABEL} in its root")
        elif contents.tape_label:
            self.label = labels.from_tape(contents.tape_label, manifest)
        else:
            self.is_unlabelled = True
            self._note("piece-unlabelled", "nothing on it says which piece it is")

    def _note(self, code: str, message: str) -> None:
        self.findings.append(Finding(code, message, self.path))


def _read_label(contents: Contents, entry: Entry) -> _LabelFile:
    faults: list[Finding] = []
    with collecting(faults):
        return _LabelFile(entry.path, labels.read(contents, entry), faults)
    return _LabelFile(entry.path, None, faults)


def _shared_folder(folder: str | None, path: str) -> str:
    """With its closing slash, or empty for the root."""
    folder = path[: path.rfind("/") + 1] if folder is None else folder
    while not path.startswith(folder):
        folder = folder[: folder.rfind("/", 0, -1) + 1]
    return folder


def _is_own(contents: Contents, entry: Entry, manifest: Manifest) -> bool:
    """An electronic transfer's folder may hold its manifest, the inbox's trigger and the like."""
    is_ours = names.is_own(entry.path) or (entry.path == names.TRIGGER and not entry.size)
    return contents.kind == "folder" and not manifest.pieces and is_ours
