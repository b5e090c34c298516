"""The agency's side of a random history: what it really did, whatever mediaprep believes.

Each method does one thing through mediaprep's public calls, notes the truth of it, and adds a line
to the story. A `note_` method only notes the truth, for what was done through the command line.
"""

import datetime
import itertools
import os
import shutil
import string
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple
from unittest import mock

from custody_archive import JOB, Archive, Report
from custody_exports import Export, bytes_of, export_at, export_with, exports_in
from upload_support import TRIGGER
from webdav_server import PASSWORD, USER

import mediaprep
from mediaprep.base import dates

TRANSFER = mediaprep.Transfer.parse(job=JOB, agency=2876, series=13181, consignment="P1")
ONE_PIECE = mediaprep.Media.parse("drive", capacity="1GB")
SMALL_PIECES = mediaprep.Media.parse("drive", capacity="20kB")  # two VEOs each


@dataclass(eq=False)
class Edition:
    """One build's VEOs, and what has been done with them and said of them."""

    folder: Path
    number: int  # among its folder's, in the order in which they were made
    veos: dict  # exports by name
    home: int  # which of the world's Sets it was built from
    pieces: list = field(default_factory=list)  # the names on each
    is_of_whole_folder: bool = False  # its files were not named one by one
    lineage: object = field(default_factory=object)  # shared with the copies of its folder
    went: bool = False  # some of it left the agency, though it may not have arrived
    is_recorded_as_sent: bool = False
    is_said_to_be_gone: bool = False  # its upload was closed, or a person said that it went
    was_put_in_inbox: bool = False  # whether or not the upload was closed
    is_discarded: bool = False
    returned: set = field(default_factory=set)  # the names marked so, in it or in a copy of it
    uploaded_instead: int | None = None  # the number of the edition that went with its manifest

    def __repr__(self):
        return f"{self.folder.name}#{self.number}"


class Filing(NamedTuple):
    """A report that lies in a build folder."""

    report: Report
    folder: Path
    is_given: bool  # the user chose the folder


class World:
    def __init__(self, root, server, intake, writes_alike):
        """Begin with one empty Set. `server` is the WebDAV server that has PROV's inboxes."""
        self.root = Path(root)
        self.server = server
        self.story = [f"PROV {intake.value}"]
        self.faults = {}  # what the judge has found: for each kind, the story until then
        self.archive = Archive(self.root, intake, writes_alike, self.story)
        self._serials = Counter()
        self._seconds = itertools.count(10**9, 10)
        self._unused_records = iter(string.ascii_uppercase)

        self.office = self.new_folder("office")  # where the builds lie, side by side
        self.sets = []
        self.add_set()
        self.has_moved = False
        self.says_where = False  # the user gives --set
        self.disguised = set()  # exports that took the time of the file they replaced

        self.editions = []
        self.current = {}  # the edition last built in each build folder, the earliest folder first
        self.filings = []
        self.falsely_held = set()  # exports that the user said PROV holds, when it did not
        self.destroyed = set()  # exports that the register cleared, and the user destroyed

    def _next(self, stem):
        self._serials[stem] += 1
        return self._serials[stem]

    def new_folder(self, stem):
        path = self.root / f"{stem}{self._next(stem)}"
        path.mkdir()
        return path

    def brief(self, text):
        """Shorten the paths in a line of the story."""
        for folder in (self.office, self.root):
            text = str(text).replace(f"{folder}{os.sep}", "")
        return text

    def tell(self, line):
        self.story.append(self.brief(line))

    @property
    def folders(self):
        return list(self.current)

    @property
    def set_paths(self):
        return list(self.sets) if self.says_where else None

    def editions_in(self, folder):
        return [edition for edition in self.editions if edition.folder == folder]

    def stands_for(self, folder):
        """Return the edition that a folder means: its build, or what was uploaded instead."""
        built = self.current[folder]
        if built.uploaded_instead:
            return self.editions_in(folder)[built.uploaded_instead - 1]
        return built

    def twins(self, edition):
        """Return an edition as it is in its own folder, and in each copy of that folder."""
        return [each for each in self.editions if each.lineage is edition.lineage]

    def deliveries_from(self, editions):
        """Return what PROV got of these editions, from their folder or from a copy of it."""
        lineages = {edition.lineage for edition in editions}
        return [each for each in self.archive.deliveries if each.edition.lineage in lineages]

    def has_left(self, edition):
        """Say whether it went, from its folder or from a copy of it."""
        return any(twin.went for twin in self.twins(edition))

    @contextmanager
    def clock_wrong_by(self, days):
        """Make the agency's clock that many days fast. PROV's stays right."""

        class WrongTime(datetime.datetime):
            @classmethod
            def now(cls, tz=None):
                return datetime.datetime.now(tz) + datetime.timedelta(days=days)

        self.tell(f"the clock is {abs(days)} days {'fast' if days > 0 else 'slow'}")
        wrong_module = SimpleNamespace(**{**vars(datetime), "datetime": WrongTime})
        with mock.patch.object(dates, "datetime", wrong_module):
            yield
        self.tell("the clock is put right")

    # The agency's files

    def add_set(self):
        self.sets.append(self.office / f"set{self._next('set')}")
        self.sets[-1].mkdir()

    def files(self):
        """Return what each file of each Set holds now, by path."""
        return {folder / n: x for folder in self.sets for n, x in exports_in(folder).items()}

    def new_record(self):
        return next(self._unused_records)

    def new_name(self):
        return f"renamed{self._next('renamed')}.veo"

    def new_export(self, record, is_broken=False):
        """Return bytes of this record that have not been seen before."""
        return Export(record, self._next(record) - 1, is_broken)

    def export(self, path, export, keeping_time=False):
        keeping_time = keeping_time and path.exists()
        self.tell(f"export {path} = {export}" + (", keeping its time" if keeping_time else ""))
        time = path.stat().st_mtime_ns if keeping_time else next(self._seconds) * 10**9
        path.write_bytes(bytes_of(export))
        os.utime(path, ns=(time, time))
        if keeping_time:
            self.disguised.add(export)

    def export_again(self, path):
        """Replace a file with a sound, new export of the same record."""
        self.export(path, self.new_export(export_at(path).record))

    def rename(self, path, name):
        self.tell(f"rename {path} to {name}")
        os.replace(path, path.with_name(name))

    def move_set(self, home, says_where):
        moved = self.office / f"set{self._next('set')}"
        self.tell(f"move {self.sets[home]} to {moved}")
        self.sets[home] = self.sets[home].rename(moved)
        self.has_moved = True
        if says_where:
            self.say_where()

    def say_where(self):
        self.tell("give --set from now on")
        self.says_where = True

    def destroy(self, paths):
        for path in paths:
            self.tell(f"destroy {path}")
            self.destroyed.add(export_at(path))
            path.unlink()

    # The agency's builds

    def build(self, home, names=(), over=None, media=ONE_PIECE, leave_out=False):
        """Build these files of a Set, or its folder: in a new folder, or by force `over` an old."""
        source = self.sets[home]
        out = over or self.office / f"out{self._next('out')}"
        while not over and out.exists():
            out = self.office / f"out{self._next('out')}"
        options = (" --force" if over else "") + (" --leave-out" if leave_out else "")
        self.tell(f"build {source} {' '.join(names)} --out {out}{options}")
        build = mediaprep.build_transfer(
            [source / name for name in names] or source,
            out,
            TRANSFER,
            media,
            force=bool(over),
            leave_out=self.root / "left-out.txt" if leave_out else None,
        )
        edition = self.note_build(build)
        edition.is_of_whole_folder |= not names
        return edition

    def note_build(self, build):
        folder = Path(build.folder).absolute()
        veos = {name: export_with(checksum) for name, checksum in sorted(build.checksums.items())}
        source = Path(build.veos[0].source.path).parent
        edition = self._edition(folder, veos, self.sets.index(source) if source in self.sets else 0)
        edition.pieces = [[veo.name for veo in volume.veos] for volume in build.volumes]
        edition.is_discarded = False
        self.current[folder] = edition
        self.tell(f"  {edition} is {veos}, on {len(edition.pieces)} piece(s)")
        return edition

    def _edition(self, folder, veos, home):
        """Return the folder's edition that has these bytes, adding it if it is new."""
        earlier = self.editions_in(folder)
        for edition in earlier:
            if edition.veos == veos:
                return edition
        self.editions.append(Edition(folder, len(earlier) + 1, veos, home))
        return self.editions[-1]

    def copy_folder(self, folder):
        """Copy a build folder to beside itself."""
        copy = folder.with_name(f"{folder.name}-copy{self._next('copy')}")
        self.tell(f"copy the folder {folder} to {copy}")
        shutil.copytree(folder, copy)
        for edition in self.editions_in(folder):
            self.editions.append(replace(edition, folder=copy))
            if edition is self.current[folder]:
                self.current[copy] = self.editions[-1]
        self.filings += [f._replace(folder=copy) for f in self.filings if f.folder == folder]

    def copy_job(self, with_sets):
        """Copy every build to another place, and carry on there. The old ones stay as they are."""
        office = self.new_folder("office")
        what = "builds and Sets" if with_sets else "builds"
        self.tell(f"copy all the {what} to {office}, and carry on there")
        for folder in [*self.folders, *(self.sets if with_sets else ())]:
            shutil.copytree(folder, office / folder.name)

        self.office = office
        for edition in self.editions:
            edition.folder = office / edition.folder.name
        self.current = {edition.folder: edition for edition in self.current.values()}
        self.filings = [f._replace(folder=office / f.folder.name) for f in self.filings]
        if with_sets:
            self.sets = [office / folder.name for folder in self.sets]
            self.has_moved = True
            self.say_where()

    # Sending. Each method returns the pieces that left, as exports by name.

    def write(self, edition, numbers):
        """Copy these volumes to USB disks."""
        self.tell(f"copy piece(s) {list(numbers)} of {edition}")
        pieces = []
        for number in numbers:
            disk = self.new_folder("usb")
            assert mediaprep.copy_volumes(edition.folder, disk, volumes=[number]).ok
            pieces.append(self.note_written(edition, disk))
        return pieces

    def note_written(self, edition, disk):
        piece = exports_in(disk)
        if piece:
            edition.went = True
            edition.is_recorded_as_sent = True
            edition.uploaded_instead = None
            edition.returned -= set(piece)
        return piece

    def hand_over(self, edition):
        """Take the volumes from the build folder without mediaprep's knowledge."""
        self.tell(f"send {edition} by other means")
        edition.went = True
        return [{name: edition.veos[name] for name in piece} for piece in edition.pieces]

    def can_upload(self, edition):
        """Say whether the Set's files still fit the edition's manifest, which has no checksums."""
        now = exports_in(self.sets[edition.home])
        return all(
            name in now and (now[name].record, now[name].is_broken) == (was.record, was.is_broken)
            for name, was in edition.veos.items()
        )

    def new_inbox(self):
        """Return the folder and the address of an empty inbox."""
        folder = self.server.folder / f"{self.root.name}-{self._next('inbox')}"
        folder.mkdir()
        return folder, f"{self.server.url}/{folder.name}/"

    def upload(self, edition, trigger_is_refused=False):
        """Upload the Set's files, as they are now, with this edition's manifest.

        Returns the edition that went, which is another if a VEO was exported again, and its pieces.
        PROV never looks at an inbox whose trigger was refused.
        """
        self.tell(f"upload {edition}" + (": the trigger is refused" if trigger_is_refused else ""))
        inbox, url = self.new_inbox()
        if trigger_is_refused:
            self.server.fail("PUT", TRIGGER, "403 Forbidden")
        paths = [self.sets[edition.home] / name for name in edition.veos]
        manifest = edition.folder / "manifest.xml"
        result = mediaprep.upload_set(
            paths, manifest, url, USER, PASSWORD, proxy="none", retry_for=0
        )
        assert result.closed != trigger_is_refused, result.findings
        return self.note_uploaded(edition, inbox)

    def note_uploaded(self, built, inbox):
        veos = exports_in(inbox)
        is_closed = (inbox / TRIGGER).exists()
        shutil.rmtree(inbox)

        edition = self._edition(built.folder, veos, built.home)
        edition.was_put_in_inbox = True
        edition.uploaded_instead = None
        if edition is not built:
            self.tell(f"  {edition} is {veos}")
        if not is_closed:
            return edition, []

        edition.went = True
        self._note_gone(edition)
        if edition is not built:
            built.uploaded_instead = edition.number
        return edition, [veos]

    def _note_gone(self, edition):
        edition.is_recorded_as_sent = True
        edition.is_said_to_be_gone = True
        edition.uploaded_instead = None
        edition.returned.clear()

    def deliver(self, edition, pieces, refusals=None):
        """Let these pieces reach PROV, and return the delivery, or None if there are none."""
        veos = {name: export for piece in pieces for name, export in piece.items()}
        if not veos:
            self.tell("  nothing reaches PROV")
            return None
        return self.archive.receive(edition, veos, refusals or {})

    # The user's words

    def mark(self, edition, word, names=()):
        self.tell(f"mark {edition} {word} {' '.join(names)}")
        is_current = self.stands_for(edition.folder) is edition
        mediaprep.mark_build(
            edition.folder,
            word,
            veos=list(names),
            why="the history says so",
            edition=None if is_current else edition.number,
            set_paths=self.set_paths,
        )
        self.note_word(edition, word, names)

    def note_word(self, edition, word, names=()):
        names = set(names or edition.veos)
        if word == "sent":
            edition.is_discarded = False
            self._note_gone(edition)
        elif word == "discarded":
            edition.is_discarded = True
        elif word == "returned":
            edition.returned |= names
        elif word == "held":
            edition.returned -= names
            self.falsely_held |= {edition.veos[name] for name in names} - self.archive.held

    # The agency's reports

    def keep(self, report, folder, *, any_report=False, edition=None):
        """Give a report to a build folder. Naming an `edition` says that it means those bytes."""
        options = " --any-report" if any_report else ""
        options += f" --edition {edition.number}" if edition else ""
        self.tell(f"reconcile {report.path} --transfer {folder} --keep{options}")
        result = mediaprep.reconcile_custody(
            report.path,
            folder,
            any_report=any_report,
            keep=True,
            set_paths=self.set_paths,
            edition=edition.number if edition else None,
        )
        self.filings.append(Filing(report, folder, is_given=True))
        return result

    def keep_anywhere(self, report, any_report=False):
        """Keep a report as the app does, without saying which build it is for."""
        self.tell(f"keep_report {report.path}, naming all the builds, any_report={any_report}")
        folder = mediaprep.keep_report(report.path, self.folders, any_report=any_report)
        self.tell(f"  it goes to {folder}")
        self.filings.append(Filing(report, folder, is_given=len(self.folders) == 1))

    def set_aside(self, kept):
        """Move a kept report to where it no longer counts."""
        self.tell(f"set aside {kept}")
        folder, data = kept.parent.parent, kept.read_bytes()
        self.filings = [
            filing
            for filing in self.filings
            if not (filing.folder == folder and filing.report.path.read_bytes() == data)
        ]
        mediaprep.set_aside_report(kept)
