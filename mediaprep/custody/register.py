"""The register that an agency signs and keeps: every file, read now, and whether it may go."""

import codecs
import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import dates, names, outputs, tables
from mediaprep.base.findings import Result, failure
from mediaprep.base.fs import StrPath
from mediaprep.base.page import Page, Table, Tone
from mediaprep.base.progress import Progress
from mediaprep.base.wording import count
from mediaprep.custody import advice, made_copies, originals
from mediaprep.custody.copying_out import CopiedOut, CopyingOut
from mediaprep.custody.made_copies import CopyKind, MadeCopy
from mediaprep.report.certificate import Certificate
from mediaprep.standing import gather, order
from mediaprep.standing.acceptance import Accepted, Way
from mediaprep.standing.disposal import Reason, Ruling
from mediaprep.standing.facts import Copy, Edition, Facts
from mediaprep.standing.job import Standing, where_it_stands
from mediaprep.standing.steps import NextStep
from mediaprep.store import events, history, registers
from mediaprep.store import folders as build_folders
from mediaprep.store.record import Build
from mediaprep.store.registers import KeptRegister
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Description
from mediaprep.veo.read import describe_all

Aboard = dict[str, tuple[Description, str]]  # each VEO and its piece's label, by name


class RegisterRow(NamedTuple):
    """One file. Its Set and piece are those in which these very bytes were built."""

    action: str  # "destroy" or "keep"
    why: str
    path: str
    name: str
    title: str
    identifier: str
    sha256: str
    set: str
    piece: str
    reference: str  # of PROV's report
    accepted: str  # the date of that report
    word: str = ""  # what a person said, on which the answer rests


@dataclass(frozen=True)
class Register(Result):
    """What may be destroyed, and what must be kept. mediaprep deletes nothing."""

    destroy: Sequence[RegisterRow]
    keep: Sequence[RegisterRow]
    in_doubt: bool  # a report is, or which copy of some VEO it accepts
    caveats: Sequence[NextStep]  # what a person must say before more is cleared
    time: str
    _details: dict[str, object] = field(repr=False)
    kept_earlier: Path | None = None  # the new name of a register that cleared other files
    _has_report_in_doubt: bool = field(default=False, repr=False)
    _doubted: int = field(default=0, repr=False)  # files
    copies: Sequence[MadeCopy] = ()  # of the records, which mediaprep made and which still exist
    kept: KeptRegister | None = None  # this register, if it was kept with the build
    copied_out: CopiedOut | None = None  # once every file that must be kept has been read back
    kept_earlier_certificate: Path | None = None  # the new name of one for another register

    @property
    def verdict(self) -> str:
        if self._has_report_in_doubt:
            return f"IN DOUBT: keep all {count(len(self.keep), 'file')} until that is settled"
        may_go = count(len(self.destroy), "file")
        said = f"{may_go} may be destroyed, and {len(self.keep):,} must be kept"
        return f"{said}, of which {self._doubted:,} IN DOUBT" if self._doubted else said

    def csv(self) -> Iterator[str]:
        return tables.render(RegisterRow._fields, (map(tables.inert, row) for row in self._rows))

    @cached_property
    def sha256(self) -> str:
        """The checksum of the CSV's bytes, exactly as they are written or kept."""
        digest = hashlib.sha256(codecs.BOM_UTF8)
        for line in self.csv():
            digest.update(line.encode("utf-8", "backslashreplace"))
        return digest.hexdigest()

    def certificate(self) -> Iterator[str]:
        """Yield the HTML of the one page to sign, which names this register by its checksum."""
        cleared = Counter((row.reference, row.accepted) for row in self.destroy)
        sets = list(dict.fromkeys(row.set for row in self._rows if row.set))
        details = dict(self._details)
        if sets:
            details["Sets"] = f"{len(sets):,} ({names.some(sets, 4)})"
        details["Files read"] = self._minute
        return Certificate(
            details=details,
            verdict=self.verdict,
            destroy=len(self.destroy),
            keep=len(self.keep),
            references=[(reference, day, files) for (reference, day), files in cleared.items()],
            register_sha256=self.sha256,
        ).html()

    @property
    def notes_on_copies(self) -> list[str]:
        """What to tell a person along with `copies`."""
        if any(copy.kind is CopyKind.VOLUME for copy in self.copies):
            return [made_copies.WITHOUT_VOLUMES, made_copies.WHERE_SOUGHT]
        return [made_copies.WHERE_SOUGHT]

    @property
    def _minute(self) -> str:
        return self.time[:16].replace("T", " ")

    @property
    def _rows(self) -> list[RegisterRow]:
        return [*self.keep, *self.destroy]

    def page(self) -> Page:
        heads = ("Action", "File", "Record", "Set and piece", "PROV's report")
        rows = (
            (
                (f"{number}. {row.action.upper()}", row.why),
                (row.path, row.sha256),
                (row.title, row.identifier),
                (row.set, row.piece),
                (row.reference, ". ".join(filter(None, (row.accepted, row.word)))),
            )
            for number, row in enumerate(self._rows, 1)
        )
        copies = {str(copy.path): f"{copy.text}." for copy in self.copies}
        copies["Note"] = " ".join(self.notes_on_copies)
        return Page(
            title="Register of disposal",
            tone=self._tone(),
            verdict=self.verdict,
            explanation="Every file was read. One may be destroyed only if PROV has accepted the "
            "bytes that have its SHA-256 checksum. If a file changes, make the register again.",
            details={**self._details, "Files read": self._minute},
            sections={"Copies that mediaprep made": copies},
            findings=self.findings,
            table=Table("Files", heads, rows),
            signatories=("Disposal approved by", "Destroyed by"),
        )

    def _tone(self) -> Tone:
        if self.in_doubt:
            return "bad"
        return "good" if self.destroy and not self.keep else "neutral"


def make_register(
    folders: Paths,
    *,
    set_paths: Paths | None = None,
    output: StrPath | None = None,
    keep: bool = False,
    certificate: StrPath | None = None,
    copy_kept: StrPath | None = None,
    samples: Paths = (),
    progress: Progress | None = None,
) -> Register:
    """Read every file of these build `folders`' Sets, and judge each by the job's kept reports.

    `set_paths` says where a Set that has moved is now. `output` is a CSV file to write, and
    `certificate` the one page to sign for it. `keep` keeps both with the earliest of the builds.
    `copy_kept` is a folder into which to copy every file of the Set's folder that is not cleared.
    `samples` are folders that may hold a sample, besides those next to the Set and its builds.
    `progress` is told as files are read.

    Raises `MediaprepError` if a named build can't be read, or if the copying is not whole. The
    Set's folder must then not be deleted.
    """
    outputs.require_apart([output, certificate, copy_kept])
    if output:
        outputs.guard(output, outputs.Kind.REGISTER)
    if certificate:
        outputs.guard(certificate, outputs.Kind.PAGE)
    began = dates.now()
    facts = gather.gather(build_folders.named(folders))
    places = each(set_paths or ())
    copying = None
    if copy_kept:
        papers = [path for path in (output, certificate) if path]
        copying = CopyingOut(facts, places, copy_kept, papers)

    standing = where_it_stands(facts, originals.look(facts, places, "all", progress))
    register = _register_of(standing, began, each(samples), progress)
    if copying:
        register = _with_kept_files_copied(register, copying, standing, progress)
    if keep:
        register = replace(register, kept=_keep(register, _first_build(facts)))
    if output:
        earlier = outputs.write(output, outputs.Kind.REGISTER, register.csv(), tables.ENCODING)
        register = replace(register, kept_earlier=earlier)
    if certificate:
        earlier = outputs.write(certificate, outputs.Kind.PAGE, register.certificate())
        register = replace(register, kept_earlier_certificate=earlier)
    return register


def _register_of(
    standing: Standing, began: str, samples: Sequence[str], progress: Progress | None
) -> Register:
    rows = _rows(standing, progress)
    return Register(
        findings=standing.findings,
        destroy=[row for row in rows if row.action == "destroy"],
        keep=[row for row in rows if row.action == "keep"],
        in_doubt=standing.in_doubt,
        caveats=_caveats(standing),
        time=began,
        _details=_details(standing.facts),
        _has_report_in_doubt=standing.has_report_in_doubt,
        _doubted=sum(ruling.reason is Reason.COPY_IN_DOUBT for ruling in standing.rulings),
        copies=made_copies.find(standing, samples),
    )


def _with_kept_files_copied(
    register: Register, copying: CopyingOut, standing: Standing, progress: Progress | None
) -> Register:
    """Copy out what must be kept, record its new place, and list that among the copies."""
    build = _first_build(standing.facts)
    copied = copying.run(standing, progress)
    history.add(build, copying.event(copied))

    copies = [copy for copy in register.copies if copy.path != copied.to]
    if copied.files:
        copies.append(MadeCopy(copied.to, CopyKind.KEPT, is_cleared=False))
    # That warning says never to delete the whole folder, and all that it is about is now copied.
    findings = [finding for finding in register.findings if finding.code != "files-unlisted"]
    return replace(register, findings=findings, copies=copies, copied_out=copied)


def _keep(register: Register, build: Build) -> KeptRegister:
    event = events.RegisterKept(
        sha256=register.sha256,
        destroy=len(register.destroy),
        keep=len(register.keep),
        samples=tuple(str(copy.path) for copy in register.copies if copy.kind is CopyKind.SAMPLE),
    )
    return registers.keep(build, event, register.csv(), register.certificate())


def _first_build(facts: Facts) -> Build:
    """Return the named build that records the job's end: the earliest that is not discarded."""
    current = [folder.current for folder in facts.named if folder.current]
    for edition in sorted(current, key=lambda edition: edition.is_discarded):
        if edition.build:
            return edition.build
    raise failure("record-unreadable", "the build in it is not finished", facts.named[0].path)


def _caveats(standing: Standing) -> list[NextStep]:
    steps = []
    for one in standing.live:
        if one.job_doubts or one.doubts:
            steps.append(advice.next_step(one, standing))
        steps += map(advice.vouching, one.with_caveats[:1])
    return list(dict.fromkeys(steps))


def _details(facts: Facts) -> dict[str, object]:
    """Return the job, agency, series and consignment. The named builds may have several of each."""
    values: dict[str, dict[str, None]] = {}
    for folder in facts.named:
        if folder.editions and (transfer := folder.editions[-1].transfer):
            for name, value in transfer.details.items():
                values.setdefault(name, {})[str(value)] = None
    return {name: ", ".join(texts) for name, texts in values.items()}


def _rows(standing: Standing, progress: Progress | None) -> list[RegisterRow]:
    rulings = sorted(standing.rulings, key=lambda ruling: names.natural(ruling.file.source.path))
    strangers = [ruling.file.source for ruling in rulings if not _built_as(ruling)]
    about = {veo.source.path: veo.description for veo in describe_all(strangers, progress).veos}
    aboard = cache(_aboard)
    return [_row(ruling, aboard, about.get(ruling.file.source.path)) for ruling in rulings]


def _built_as(ruling: Ruling) -> Copy | None:
    """Return the built VEO that has a file's very bytes, if one has."""
    if ruling.accepted:
        return ruling.accepted.copy
    claim = ruling.claim
    if claim and claim.sha256 == ruling.file.sha256 and not claim.is_left_out:
        return claim.copy
    return None


def _aboard(edition: Edition) -> Aboard:
    found: Aboard = {}
    for volume in edition.build.volumes if edition.build else ():
        label = str(volume.label)
        found |= {veo.name: (veo.description, label) for veo in volume.veos}
    return found


def _row(
    ruling: Ruling, aboard: Callable[[Edition], Aboard], about: Description | None
) -> RegisterRow:
    where = piece = ""
    if copy := _built_as(ruling):
        about, piece = aboard(copy.edition)[copy.name]
        where = copy.edition.title

    why = ruling.why
    reference = day = word = ""
    if accepted := ruling.accepted:
        report = accepted.received.report
        reference = "PROV's list of accepted files" if report.is_list else report.reference
        day = str(report.date or "")
        word = "; ".join(_words_behind(accepted))
        if accepted.theirs:
            why += f", as {accepted.theirs}"

    return RegisterRow(
        action="destroy" if ruling.may_be_destroyed else "keep",
        why=why,
        path=ruling.file.source.path,
        name=ruling.file.source.name,
        title=about.title if about else "",
        identifier=str(about.identifier) if about else "",
        sha256=ruling.file.sha256 or "",
        set=where,
        piece=piece,
        reference=reference,
        accepted=day,
        word=word,
    )


def _words_behind(accepted: Accepted) -> Iterator[str]:
    """Yield each thing that a person said, without which these bytes would not be cleared."""
    received = accepted.received
    sendings = order.sendings_before(accepted.copy.edition, received)
    if not any(_is_own_proof(sending) for sending in sendings):
        said = [sending for sending in sendings if isinstance(sending, events.MarkedSent)]
        yield from (_quoted("Marked as sent", word) for word in said[:1])
    if received.is_confirmed:
        yield "The report was confirmed to be for this job"
    if accepted.way is Way.COMPARED and not accepted.words:
        yield f"The report was said to accept edition {accepted.copy.edition.number}"
    for word in accepted.words:
        is_held = isinstance(word, events.MarkedHeld)
        yield _quoted("Marked as held" if is_held else "Another copy was marked as returned", word)


def _is_own_proof(sending: events.Sending) -> bool:
    if isinstance(sending, events.Uploaded):
        return sending.is_proved
    return isinstance(sending, events.PieceWritten)


def _quoted(what: str, word: events.Word) -> str:
    said = f"{what} on {word.time[:10]}"
    return f"{said} ({word.why})" if word.why else said
