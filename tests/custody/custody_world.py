"""An agency, the post and an archivist: what really happened, whatever mediaprep believes.

The agency uses only mediaprep's public calls. The archivist uses none, and writes reports by hand.
"""

import datetime
import itertools
import os
import tempfile
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from veo_factory import DECLARATION, V2_NAMESPACES, Metadata, tag, write_v2

import mediaprep

JOB = "TR 2026/0001"
TRANSFER = mediaprep.Transfer.parse(job=JOB, agency=2876, series=13181, consignment="P1")
ONE_PIECE = mediaprep.Media.parse("drive", capacity="1GB")
SMALL_PIECES = mediaprep.Media.parse("drive", capacity="20kB")  # two VEOs each
NAMES = tuple(f"{letter}.veo" for letter in "abcde")
RECORDS = "ABCDE"
BROKEN = 3  # the version whose signature fails


class Export(NamedTuple):
    """One string of bytes. All have the same size and title."""

    record: str
    version: int

    def __repr__(self):
        return f"{self.record}{self.version}"


@cache
def pool():
    made = {}
    with tempfile.TemporaryDirectory() as folder:
        for record, version in itertools.product(RECORDS, range(BROKEN + 1)):
            path = write_v2(Path(folder, "x.veo"), Metadata(record=record), b"text %d" % version)
            data = path.read_bytes()
            spoilt = data.replace(b"Minutes", b"Minutez", 1)
            made[Export(record, version)] = spoilt if version == BROKEN else data
    assert len(set(map(len, made.values()))) == 1
    return made


@cache
def _by_bytes():
    return {data: export for export, data in pool().items()}


def export_at(path):
    """What a file holds now, or None if there is none."""
    return _by_bytes()[Path(path).read_bytes()] if os.path.exists(path) else None


@dataclass(eq=False)
class Edition:
    folder: Path
    number: int
    veos: dict  # exports by name
    pieces: list = field(default_factory=list)  # the names on each
    papers: dict = field(default_factory=dict)  # its manifest and checksums, by file name
    recorded_sent: bool = False
    discarded: bool = False

    def __repr__(self):
        return f"{self.folder.name}#{self.number}{self.veos}"


@dataclass(eq=False)
class Delivery:
    """What reached the archivist of one sending."""

    edition: Edition
    good: dict  # the exports that the archivist will accept, by name
    refused: dict  # the status that a list gives each of the others
    acknowledged: set = field(default_factory=set)
    answered: bool = False  # a report on all of it has been kept


@dataclass(eq=False)
class Report:
    path: Path
    edition: Edition
    accepted: dict
    is_list: bool
    misfiled: bool = False
    confirmed: bool = False  # the archivist has been asked what it was for


class World:
    def __init__(self, root, alike):
        """With `alike`, two reports that acknowledge the same identifiers have the same bytes."""
        self.root, self.alike = Path(root), alike
        self.log = []
        self._serial = itertools.count(1)
        self.set = self._new("agency/set")
        self.files = {}  # the Set as it is now
        self.disguised = set()  # exports that took the size and time of the file they replaced
        self.moved = self.told = False  # told: the user says where the Set is now
        self.editions = []
        self.current = {}  # by build folder, the earliest first
        self.withdrawn = set()  # names
        self.deliveries = []
        self.reports = []
        self.held = set()  # the bytes of which PROV has taken custody
        self.not_records = set()
        self.excused = set()  # the bytes of which a person has told us something false
        self.any_kept = False

    def _new(self, stem):
        path = self.root / f"{stem}{next(self._serial)}"
        path.mkdir(parents=True)
        return path

    @property
    def folders(self):
        return list(self.current)

    @property
    def set_paths(self):
        return [self.set] if self.told else None

    def is_current(self, edition):
        return self.current[edition.folder] is edition

    def number_if_replaced(self, edition):
        return None if self.is_current(edition) else edition.number

    # The agency's files

    def export(self, name, export, disguised=False):
        path = self.set / name
        disguised = disguised and name in self.files
        self.log.append(f"export {name} = {export}" + ", keeping its time" * disguised)
        time = path.stat().st_mtime_ns if disguised else (10**9 + 10 * next(self._serial)) * 10**9
        path.write_bytes(pool()[export])
        os.utime(path, ns=(time, time))
        self.files[name] = export
        self.disguised |= {export} if disguised else set()

    def mend(self, names):
        for name in names:
            if self.files[name].version == BROKEN:
                self.export(name, self.files[name]._replace(version=0))

    def rename(self, old, new):
        self.log.append(f"rename {old} to {new}")
        os.replace(self.set / old, self.set / new)
        self.files[new] = self.files.pop(old)

    def move(self, told):
        self.set = self.set.rename(self.set.with_name(f"set{next(self._serial)}"))
        self.moved, self.told = True, told
        self.log.append(f"move the Set to {self.set.name}" + ", and say so from now on" * told)

    # The agency's builds

    def build(self, names=None, folder=None, media=ONE_PIECE, leave_out=False):
        """Build these files, or the Set's folder. Giving a `folder` replaces the build in it."""
        chosen = {name: self.files[name] for name in sorted(names or self.files)}
        sound = {name: export for name, export in chosen.items() if export.version != BROKEN}
        leave_out = leave_out and bool(sound)
        out = folder or self.set.with_name(f"out{len(self.current) + 1}")
        source = sorted(names) if names else "the folder"
        self.log.append(f"build {source} into {out.name}" + ", leaving out" * leave_out)
        build = mediaprep.build_transfer(
            [self.set / name for name in chosen] if names else self.set,
            out,
            TRANSFER,
            media,
            force=bool(folder),
            leave_out=self.root / "left-out.txt" if leave_out else None,
        )
        veos = sound if leave_out else chosen
        assert set(build.checksums) == set(veos)
        earlier = [edition for edition in self.editions if edition.folder == out]
        edition = next((edition for edition in earlier if edition.veos == veos), None)
        if not edition:
            self.editions.append(edition := Edition(out, len(earlier) + 1, veos))
        edition.pieces = [[veo.name for veo in volume.veos] for volume in build.volumes]
        edition.papers = {n: (out / n).read_bytes() for n in ("manifest.xml", "SHA256SUMS")}
        edition.discarded = False
        self.current[out] = edition
        self.log[-1] += f": {edition} on {len(edition.pieces)} piece(s)"
        return edition

    def mark(self, edition, word, veos=()):
        self.log.append(f"mark {edition} {word} {' '.join(veos)}")
        mediaprep.mark_build(
            edition.folder,
            word,
            veos=veos,
            why="the model says so",
            edition=self.number_if_replaced(edition),
            set_paths=self.set_paths,
        )
        self.withdrawn.update(veos)
        if word == "sent":
            edition.recorded_sent, edition.discarded = True, False
        elif word == "discarded":
            edition.discarded = True
            if self.has_arrived(edition):  # so its reports may pass for another edition's
                records = {export.record for export in edition.veos.values()}
                self.excused |= {export for export in pool() if export.record in records}
                self.log[-1] += "(FALSE)"

    # The post

    def copy(self, edition, numbers):
        """Write these pieces, and return what is on each."""
        self.log.append(f"copy piece(s) {list(numbers)} of {edition}")
        pieces = []
        for number in numbers:
            disk = self._new("post/usb")
            assert mediaprep.copy_volumes(edition.folder, disk, volumes=[number]).ok
            pieces.append({path.name: export_at(path) for path in disk.rglob("*.veo")})
            edition.recorded_sent = True
        return pieces

    def hand_over(self, edition):
        """Take the pieces from the build folder without mediaprep's knowledge."""
        self.log.append(f"send {edition} by other means")
        return [{name: edition.veos[name] for name in piece} for piece in edition.pieces]

    def deliver(self, edition, pieces, refused=(), for_good=False):
        """The pieces that were not lost arrive. `for_good`: what is refused is not a record."""
        arrived = {name: export for piece in pieces for name, export in piece.items()}
        if not arrived:
            self.log.append("  all is lost in the post")
            return None
        if for_good:
            self.not_records |= {arrived[name] for name in arrived if name in refused} - self.held
        statuses = {
            name: "Not a record" if export in self.not_records else "Processing"
            for name, export in arrived.items()
            if name in refused or export.version == BROKEN or export in self.not_records
        }
        good = {name: export for name, export in arrived.items() if name not in statuses}
        self.log.append(f"  PROV gets {good}" + (f", and refuses {statuses}" if statuses else ""))
        self.deliveries.append(Delivery(edition, good, statuses))
        return self.deliveries[-1]

    def has_arrived(self, edition):
        return any(delivery.edition is edition for delivery in self.deliveries)

    # The archivist

    def report(self, delivery, names=None, cumulative=True, as_list=False):
        """Take custody of these VEOs of one delivery, or of all that are good, and say so."""
        names = set(delivery.good if names is None else names)
        delivery.acknowledged |= names
        names = delivery.acknowledged if cumulative else names
        accepted = {name: delivery.good[name] for name in sorted(names)}
        self.held.update(accepted.values())
        as_list = as_list or not accepted  # an XML report must acknowledge something
        number = len(self.reports) + 1
        path = self.root / f"report{number}.{'csv' if as_list else 'xml'}"
        if as_list:
            statuses = dict.fromkeys(delivery.good, "Processing") | delivery.refused
            statuses |= dict.fromkeys(accepted, "FINALISED (Custody Accepted)")
            text = "Item,Status\n" + "".join(f"{n},{s}\n" for n, s in sorted(statuses.items()))
        else:
            text = _acceptance(sorted(export.record for export in accepted.values()))
        path.write_bytes((text + "\n" * (0 if self.alike else number)).encode())
        self.log.append(f"PROV writes {path.name} on {delivery.edition}, accepting {accepted}")
        self.reports.append(Report(path, delivery.edition, accepted, as_list))
        return self.reports[-1]

    def reports_like(self, path):
        """Ask the archivist what a report was for."""
        data = Path(path).read_bytes()
        return [report for report in self.reports if report.path.read_bytes() == data]

    # The agency's filing

    def misled(self, report, edition, confirmed=False):
        """The bytes for which giving a report to this edition is a false word."""
        meant = report.edition
        if meant.veos == edition.veos:
            return set()
        # To name the right folder is no lie, where mediaprep knows what went from it before.
        is_fair = meant.folder == edition.folder and meant.recorded_sent
        if not confirmed and (is_fair or report.is_list):
            return set()
        if report.is_list:
            return {export for name, export in edition.veos.items() if name in report.accepted}
        records = {export.record for export in report.accepted.values()}
        return {export for export in edition.veos.values() if export.record in records}

    def _filed(self, report, edition, confirmed):
        self.any_kept = True
        report.misfiled |= edition is not report.edition
        if misled := self.misled(report, edition, confirmed):
            self.excused |= misled
            self.log[-1] += " (FALSE)"

    def keep(self, report, edition, confirmed=False):
        self.log.append(
            f"reconcile --keep {report.path.name} {edition}" + " --any-report" * confirmed
        )
        self._filed(report, edition, confirmed)
        return mediaprep.reconcile_custody(
            report.path,
            edition.folder,
            any_report=confirmed,
            keep=True,
            set_paths=self.set_paths,
            edition=self.number_if_replaced(edition),
        )

    def keep_anywhere(self, report):
        self.log.append(f"keep_report {report.path.name} with all folders")
        self.any_kept = True
        if len(self.current) == 1:
            self._filed(report, *self.current.values(), confirmed=False)
        folder = mediaprep.keep_report(report.path, self.folders)
        self.log[-1] += f": it goes to {folder.name}"

    def papers(self, edition, with_checksums):
        """A copy of an edition's manifest, far from its build, as an upload would leave it."""
        folder = self._new("post/mail")
        for name in list(edition.papers)[: 1 + with_checksums]:
            (folder / name).write_bytes(edition.papers[name])
        return folder / "manifest.xml"


def _acceptance(records):
    def acknowledgement(record):
        parts = {"Agency": "2876", "Series": "13181", "File": Metadata.file, "VERSRecord": record}
        inner = (tag(f"vers:{n}Identifier", tag("vers:Text", text)) for n, text in parts.items())
        yours = tag("vers:YourReference", tag("vers:VEOIdentifier", *inner))
        return tag("vers:Acknowledgement", yours)

    return DECLARATION + tag(
        "vers:AcceptanceMessage",
        tag("vers:Version", "1.0"),
        tag("vers:TransferReference", JOB),
        tag("vers:AcceptanceDate", str(datetime.date.today())),
        *map(acknowledgement, records),
        attributes=V2_NAMESPACES,
    )
