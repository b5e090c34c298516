"""What the Custody page says of where a job stands. The template only lays this out."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import mediaprep
from mediaprep import JobStage, JobStep, display
from mediaprep.app.transfers import Tracked

_IN_DOUBT = (JobStage.REPORT_IN_DOUBT, JobStage.SENDING_IN_DOUBT)
_SET_STAGES = {
    "unfinished": "The build was not finished",
    "built": "Still to be written or uploaded",
    "written": "Waiting for PROV's report",
    "partly-accepted": "Partly accepted",
    "in-doubt": "In doubt",
    "accepted": "Accepted",
}
_ONLY_THE_REGISTER = "Only the files that the register says to destroy may go."
_MOST_NAMED = 10


class Banner(NamedTuple):
    """The answer at the top of the page."""

    tone: str
    heading: str
    text: str


class SetRow(NamedTuple):
    """A row of the table of a transfer's Sets."""

    folder: Path
    order: str
    built: str
    veos: str
    stage: str


class Rewriting(NamedTuple):
    """Pieces of one Set that could be written again, in place of a resubmission."""

    folder: Path
    piece: int  # the first of them
    label: str


class CustodyView:
    """The page's wording and its one leading button, from the job's stage and next step."""

    def __init__(self, now: Tracked, register: mediaprep.Register | None) -> None:
        """`register` is one that was made for the transfer as it is now."""
        assert now.followed.status
        self._now = now
        self._status = now.followed.status
        self._to_keep = len(now.fates[0].rows)
        self._accepted_files = len(now.fates[1].rows)
        self._has_cleared = bool(register and register.destroy)
        self._shown_sha256 = register.sha256 if register else None
        self._is_copied_out = bool(register and register.copied_out)
        self._returned = [
            veo for one in self._status.sets for veo in one.returned if not veo.carried_in
        ]

        self.has_reports = any(one.reports for one in self._status.sets)
        self.not_found = len({name for one in self._status.sets for name in one.not_found})
        # With a doubt of these kinds, the page offers nothing that rests on a report.
        self.is_sure = self._status.stage not in _IN_DOUBT

    @property
    def leading(self) -> str | None:
        """The name of the one button that stands out."""
        step = self._status.step
        if not self.is_sure or self._now.is_closed:
            return None
        if step is JobStep.ASK_ARCHIVIST:
            return "question"
        if self._returned and self.can_resend:
            return "resend"
        if self.not_found or self._has_cleared:
            return "destroyed"
        if self._status.is_complete and self._accepted_files:
            return "register"
        if step in (JobStep.RESEND, JobStep.SEND_NEW_VEOS) and self.can_resend:
            return "resend"
        return None if self._status.is_complete else "report"

    @property
    def drop_box(self) -> str:
        """Where the box for PROV's answer goes: "first", "later", or "folded" out of the way."""
        if self._status.is_complete:
            return "folded"
        return "later" if self.has_reports or self._returned else "first"

    @property
    def resend_heading(self) -> str:
        if self._returned:
            return "Replace what PROV returned"
        return "Send the rest again" if self.has_reports else "Send what this build lacks"

    @property
    def asks_why_not_accepted(self) -> bool:
        """Whether a report has passed over VEOs for which no reason is recorded."""
        explained = sum(bool(veo.why) for veo in self._returned)
        return self.has_reports and explained < len(self._now.to_resend)

    def rewritings(self) -> list[Rewriting]:
        """Return the other repair for returned VEOs, for each Set that has pieces with any."""
        found = []
        for one in self._status.sets:
            waiting = (veo for veo in one.returned if not veo.carried_in)
            if pieces := sorted({veo.piece for veo in waiting if veo.piece}):
                label = f"Write piece {listed(pieces)} of the Set '{one.folder.name}' again"
                found.append(Rewriting(one.folder, pieces[0], label))
        return found

    @property
    def earlier_registers(self) -> Sequence[object]:
        """The kept registers, other than one that the page shows as just made."""
        return [kept for kept in self._status.registers if kept.sha256 != self._shown_sha256]

    @property
    def offers_copying_out(self) -> bool:
        """Whether a register has cleared files of a Set's folder, which could then go whole."""
        has_folder = self._now.followed.set_folder is not None
        return self._has_cleared and has_folder and not self._is_copied_out

    @property
    def folder_for_kept_files(self) -> Path | None:
        home = self._now.followed.set_folder
        return home.with_name(f"{home.name}-kept") if home and home.name else None

    @property
    def can_resend(self) -> bool:
        return bool(self._now.to_resend) and not self._now.lost_to_resend

    @property
    def asks_if_destroyed(self) -> bool:
        """Whether accepted files are gone, and no register on the page asks about that already."""
        return self.is_sure and bool(self.not_found) and not self._has_cleared

    @property
    def asks_where_the_set_is(self) -> bool:
        followed = self._now.followed
        is_most_missing = len(followed.missing) >= self._to_keep + self._accepted_files
        return bool(followed.moved) or not followed.set_folder or is_most_missing

    @property
    def offers_new_transfer(self) -> bool:
        has_folder = self._now.followed.set_folder is not None
        return self._status.step is JobStep.START_NEW_TRANSFER and has_folder

    @property
    def live_sets(self) -> list[mediaprep.SetStatus]:
        return [one for one in self._status.sets if one.build and not one.discarded]

    @property
    def displaced(self) -> list[str]:
        """The paths of VEOs that are owed, where a file that needs no sending now lies."""
        return [one.paths[name] for one in self._status.sets for name in one.displaced]

    def reports_to_settle(self) -> list[tuple[Path, str, Sequence[object]]]:
        """Return the path and name of each report in doubt, and the Sets that it might be for."""
        status = self._status
        faulty = set()
        if status.stage is JobStage.REPORT_IN_DOUBT:
            faulty = {finding.file for finding in status.findings}
        found: list[tuple[Path, str, Sequence[object]]] = []
        for path, name in self._now.reports.items():
            choices = status.choices.get(str(path), ())
            if choices or str(path) in faulty:
                found.append((path, name, choices))
        return found

    def set_rows(self) -> list[SetRow]:
        rows = []
        live = [one for one in self._status.sets if not one.discarded]
        for one in self._status.sets:
            order = "first Set" if live and one is live[0] else "later Set"
            row = SetRow(
                folder=one.folder,
                order="" if one.discarded else order,
                built=one.build.created[:10] if one.build else "",
                veos=f"{len(one.build.checksums):,}" if one.build else "",
                stage="Discarded" if one.discarded else _SET_STAGES[one.stage],
            )
            rows.append(row)
        return rows

    def banner(self) -> Banner:
        match self._status.stage:
            case JobStage.REPORT_IN_DOUBT:
                text = "A report may not be for this transfer, or can't be trusted as it is."
                text += " Keep every VEO until that is settled."
                return Banner("doubt", "IN DOUBT: destroy nothing", text)
            case JobStage.SENDING_IN_DOUBT:
                text = "A report accepts its VEOs, but nothing shows that this very build had gone"
                text += " to PROV before the report came."
                return Banner("doubt", "Was this Set sent? Destroy nothing yet", text)
            case JobStage.COPY_IN_DOUBT:
                doubted = {name for one in self._status.sets for name in one.doubted}
                heading = f"IN DOUBT: keep {_veos(len(doubted))} until PROV says which copy it has"
                text = "More than one copy was made under the same name or identifier, and the"
                text += f" report could mean any of them. {_ONLY_THE_REGISTER}"
                return Banner("doubt", heading, text)
            case JobStage.DISCARDED:
                text = "No report counts for it. If it went to PROV after all, say so at the Send"
                return Banner("neutral", "This build is discarded: keep every VEO", f"{text} step.")
            case JobStage.ALL_WITHDRAWN:
                heading = "Every VEO was withdrawn, and PROV has accepted none"
                return Banner("neutral", heading, "Nothing is owed, and nothing may be destroyed.")
            case JobStage.CLOSED:
                return self._closed()
            case JobStage.ACCEPTED:
                return self._accepted()
            case _ if self._returned:
                return self._to_replace()
            case _:
                return self._not_complete()

    def _to_replace(self) -> Banner:
        heading = f"NOT COMPLETE: replace the {_veos(len(self._returned))} that PROV returned"
        text = returned_in_words((veo.name, veo.why) for veo in self._returned)
        if self.can_resend:
            text += " Start the resubmission below."
        if self._accepted_files:
            text += f" {_ONLY_THE_REGISTER}"
        return Banner("caution", heading, text)

    def _closed(self) -> Banner:
        now = self._now
        heading = f"Closed: PROV has {_veos(now.accepted)}, and you have destroyed the originals"
        text = "Keep the signed certificate, the register and the build folder."
        if self._to_keep:
            text += f" Also keep the {_veos(self._to_keep)} that PROV does not hold."
        if self._status.copies_left:
            text += " Copies that mediaprep made still hold records, and are listed below."
        has_loose_ends = now.withdrawn[1] or now.to_resend
        return Banner("caution" if has_loose_ends else "good", heading, text)

    def _accepted(self) -> Banner:
        heading = "PROV has accepted what was sent, but"
        if self._to_keep:
            text = f"Don't delete the whole folder. {_ONLY_THE_REGISTER}"
            if self._is_copied_out:
                text = "What must be kept has been copied out of the Set's folder. Keep the copies."
            return Banner("caution", f"{heading} keep {_veos(self._to_keep)}", text)
        if self.not_found:
            text = "What was not found was not compared with what was sent."
            text += " Destroy no copy of it until it has been."
            return Banner("caution", f"{heading} {_veos(self.not_found)} could not be found", text)
        text = f"{_ONLY_THE_REGISTER} mediaprep itself never deletes them."
        heading = "Complete: PROV has accepted every VEO"
        if self._now.withdrawn[0]:
            return Banner("caution", f"{heading} but those withdrawn", text)
        return Banner("good", heading, text)

    def _not_complete(self) -> Banner:
        if not self.has_reports:
            text = "PROV sends its report some weeks after the Set arrives. You can quit now, and"
            text += " open this transfer again when it comes."
            return Banner("neutral", "No custody report yet: keep every VEO", text)

        heading = f"NOT COMPLETE: {_veos(self._now.owed)} still to go"
        if self._to_keep:
            heading = f"NOT COMPLETE: keep {_veos(self._to_keep)}"
        text = f"PROV has accepted {_veos(self._now.accepted)} so far"
        if replaced := sum(len(one.replaced) for one in self._status.sets):
            text += f", and {replaced:,} more whose files have changed since"
        text += f". {_ONLY_THE_REGISTER}" if self._accepted_files else "."
        return Banner("caution", heading, text)


def returned_in_words(returned: Iterable[tuple[str, str]]) -> str:
    """Word returned VEOs, each a name and a reason, with one sentence for each reason."""
    by_reason: dict[str, list[str]] = {}
    for name, why in returned:
        by_reason.setdefault(why.rstrip(".") or "no reason was recorded", []).append(name)
    reasons = list(by_reason.items())
    sentences = [f"{listed(names)}: {why}." for why, names in reasons[:_MOST_NAMED]]
    if rest := sum(len(names) for _, names in reasons[_MOST_NAMED:]):
        sentences.append(f"The history has the reasons for {rest:,} more.")
    return " ".join(sentences)


def listed(items: Sequence[object]) -> str:
    """Return "1, 2 and 3", or the first few of a longer list."""
    words = [str(item) for item in items[:_MOST_NAMED]]
    if len(items) > _MOST_NAMED:
        words.append(f"{len(items) - _MOST_NAMED:,} more")
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _veos(number: int) -> str:
    return display.count(number, "VEO")
