"""The register that an agency signs and keeps: every file, read now, and whether it may go."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import dates, names, outputs, tables
from mediaprep.base.findings import Result
from mediaprep.base.fs import StrPath
from mediaprep.base.page import Page, Table
from mediaprep.base.progress import Progress
from mediaprep.base.wording import count
from mediaprep.custody import notes
from mediaprep.standing import gather, originals
from mediaprep.standing.facts import Edition
from mediaprep.standing.rule import Ruling, decide
from mediaprep.standing.steps import NextStep
from mediaprep.store import folders as builds
from mediaprep.veo.find import Paths, each
from mediaprep.veo.model import Description
from mediaprep.veo.read import describe_all

Aboard = dict[str, tuple[Description, str]]  # each VEO and its piece's label, by name


class Row(NamedTuple):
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


@dataclass(frozen=True)
class Register(Result):
    """What may be destroyed, and what must be kept. mediaprep deletes nothing."""

    destroy: Sequence[Row]
    keep: Sequence[Row]
    in_doubt: bool
    caveats: Sequence[NextStep]  # what a person must say before more is cleared
    time: str
    _details: dict[str, object] = field(repr=False)
    kept_earlier: Path | None = None  # the new name of a register that cleared other files

    @property
    def verdict(self) -> str:
        if self.in_doubt:
            return f"IN DOUBT: keep all {count(len(self.keep), 'file')} until that is settled"
        may_go = count(len(self.destroy), "file")
        return f"{may_go} may be destroyed, and {len(self.keep):,} must be kept"

    def csv(self) -> Iterator[str]:
        return tables.render(Row._fields, (map(tables.inert, row) for row in self._rows))

    @property
    def _rows(self) -> list[Row]:
        return [*self.keep, *self.destroy]

    def page(self) -> Page:
        heads = ("Action", "File", "Record", "Set and piece", "PROV's report")
        rows = (
            (
                (f"{number}. {row.action.upper()}", row.why),
                (row.path, row.sha256),
                (row.title, row.identifier),
                (row.set, row.piece),
                (row.reference, row.accepted),
            )
            for number, row in enumerate(self._rows, 1)
        )
        return Page(
            title="Register of disposal",
            tone="bad"
            if self.in_doubt
            else "good"
            if self.destroy and not self.keep
            else "neutral",
            verdict=self.verdict,
            explanation="Every file was read. One may be destroyed only if PROV has accepted the "
            "bytes that have its SHA-256 checksum. If a file changes, make the register again.",
            details={**self._details, "Files read": self.time[:16].replace("T", " ")},
            findings=self.findings,
            table=Table("Files", heads, rows),
            signatories=("Disposal approved by", "Destroyed by"),
        )


def make_register(
    folders: Paths,
    *,
    set_paths: Paths | None = None,
    output: StrPath | None = None,
    progress: Progress | None = None,
) -> Register:
    """Read every file of these builds' Sets, and judge each by the reports kept with them.

    `set_paths`: the Set, if it has moved. `output` is a CSV file to write.
    """
    if output:
        outputs.guard(output, outputs.Kind.REGISTER)
    facts, now = gather.gather(builds.named(folders)), dates.now()
    verdict = decide(facts, originals.look(facts, each(set_paths or ()), "all", progress))
    rulings = sorted(verdict.rulings, key=lambda ruling: names.natural(ruling.file.source.path))
    strangers = [ruling.file.source for ruling in rulings if not _built(ruling)]
    about = {v.source.path: v.description for v in describe_all(strangers, progress).veos}
    aboard = cache(_aboard)
    rows = [_row(ruling, aboard, about.get(ruling.file.source.path)) for ruling in rulings]
    details: dict[str, dict[str, None]] = {}
    for transfer in (e.transfer for folder in facts.named for e in folder.editions[-1:]):
        for name, value in transfer.details.items() if transfer else ():
            details.setdefault(name, {})[str(value)] = None
    register = Register(
        verdict.findings,
        [row for row in rows if row.action == "destroy"],
        [row for row in rows if row.action == "keep"],
        verdict.in_doubt,
        list(dict.fromkeys(filter(None, map(notes.caveat_step, verdict.accounts)))),
        now,
        {name: ", ".join(values) for name, values in details.items()},
    )
    if not output:
        return register
    kept = outputs.write(output, outputs.Kind.REGISTER, register.csv(), tables.ENCODING)
    return replace(register, kept_earlier=kept)


def _built(ruling: Ruling) -> tuple[Edition, str] | None:
    """The edition that has the file's very bytes aboard, and their name there."""
    if ruling.accepted:
        return ruling.accepted.edition, ruling.accepted.name
    claim = ruling.claim
    if claim and claim.sha256 == ruling.file.sha256 and not claim.is_left_out:
        return claim.edition, claim.name
    return None


def _aboard(edition: Edition) -> Aboard:
    volumes = edition.build.volumes if edition.build else ()
    labels = ((volume, str(volume.label)) for volume in volumes)
    return {veo.name: (veo.description, label) for v, label in labels for veo in v.veos}


def _row(ruling: Ruling, aboard: Callable[[Edition], Aboard], about: Description | None) -> Row:
    source, accepted = ruling.file.source, ruling.accepted
    where = piece = reference = day = theirs = ""
    if built := _built(ruling):
        edition, name = built
        about, piece = aboard(edition)[name]
        where = os.path.basename(os.path.abspath(edition.folder))
        where += f", edition {edition.number}" if edition.is_replaced else ""
    if accepted:
        report = accepted.received.report
        reference = "PROV's list of accepted files" if report.is_list else report.reference
        day, theirs = str(report.date or ""), f", as {accepted.theirs}" if accepted.theirs else ""
    return Row(
        "destroy" if accepted and not accepted.caveat else "keep",
        *(ruling.why + theirs, source.path, source.name),
        *((about.title, str(about.identifier)) if about else ("", "")),
        *(ruling.file.sha256 or "", where, piece, reference, day),
    )
