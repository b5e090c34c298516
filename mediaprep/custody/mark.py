"""Record what only a person knows."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from mediaprep.base import names
from mediaprep.base.findings import Finding, Result, failure, raise_if_failed, require_one_of
from mediaprep.base.fs import StrPath
from mediaprep.custody import originals, replies, timeline
from mediaprep.custody_report.reply import is_email, read_reply
from mediaprep.standing import gather, order
from mediaprep.standing.acceptance import Way, what_prov_accepted
from mediaprep.standing.accounts import VeoStanding, VeoState
from mediaprep.standing.facts import Copy, Edition, Facts
from mediaprep.standing.job import Standing, where_it_stands
from mediaprep.store import events, history, record, sending
from mediaprep.veo.find import Paths, each, read_list

Word = Literal["sent", "discarded", "returned", "held", "withdrawn", "destroyed"]


@dataclass(frozen=True)
class Marked(Result):
    """A person's word, as it now stands in the Set's history."""

    entry: timeline.Entry
    counted: Sequence[str] = ()  # reports that came before the word "sent", and now count


def mark_build(
    folder: StrPath,
    word: Word,
    *,
    veos: Iterable[str] = (),
    files_from: StrPath | None = None,
    why: str = "",
    edition: int | None = None,
    set_paths: Paths | None = None,
) -> Marked:
    """Record a person's `word` on the build in `folder`, with their reason `why`.

    "sent" and "discarded" are said of the whole build. The others are said of the VEOs that `veos`
    names or that the file `files_from` lists. With none named, "held" is said of every VEO of the
    build, "returned" of all that PROV has not accepted, and "destroyed" of all that it has.
    `edition` is the number of one that a rebuild replaced, and `set_paths` says where a Set that
    has moved is now.

    Returns the history's new entry. Raises `MediaprepError`, and records nothing, if the word
    can't be right.
    """
    require_one_of("word", word, get_args(Word))
    wanted = [*each(veos), *_listed_in(files_from)]
    if wanted and word in ("sent", "discarded"):
        raise failure("usage", f"'{word}' is said of a whole build, so no VEO can be named with it")
    if not wanted and word == "withdrawn":
        raise failure("usage", "name what is withdrawn with --veo")
    if not record.is_build(Path(folder)):
        raise failure("record-unreadable", "it holds no build", folder)

    facts = gather.gather([Path(folder)])
    marking = _Marking(
        facts=facts,
        edition=gather.edition_of(facts.named[0], edition),
        wanted=wanted,
        why=" ".join(why.split()),
        set_paths=each(set_paths or ()),
    )
    return {
        "sent": marking.sent,
        "discarded": marking.discarded,
        "returned": marking.returned,
        "held": marking.held,
        "withdrawn": marking.withdrawn,
        "destroyed": marking.destroyed,
    }[word]()


def _listed_in(path: StrPath | None) -> list[str]:
    """Return the names in a list or an archivist's email.

    An empty list is refused, since naming no VEO would mean them all.
    """
    if not path:
        return []
    if is_email(path):
        read = read_reply(path)
        if read.report:
            message = "it carries a custody report; give it to `custody reconcile` with --keep"
            raise failure("usage", message, path)
        listed = [veo.name for veo in read.details.returned]
    else:
        listed = list(read_list(path))
    if not listed:
        raise failure("usage", "it names no VEO, so nothing was recorded", path)
    return listed


@dataclass
class _Marking:
    """A word about to be recorded. Each public method checks and records the word of its name."""

    facts: Facts
    edition: Edition
    wanted: Sequence[str]  # the VEOs, as they were typed
    why: str
    set_paths: Sequence[str]

    def sent(self) -> Marked:
        assert self.edition.build
        waiting = [
            received.path
            for received in self.facts.reports
            if received.home is self.edition and not order.sendings_before(self.edition, received)
        ]
        event = sending.record_sent(self.edition.build, events.MarkedSent(why=self.why))
        return Marked([], timeline.entry(event), waiting)

    def discarded(self) -> Marked:
        doubts = []
        if self.edition.sendings:
            doubts.append("it is recorded as sent. If a piece may yet reach PROV, mark it as sent")
        return self._record(events.MarkedDiscarded(why=self.why), doubts)

    def returned(self) -> Marked:
        accepted = what_prov_accepted(self.facts).accepted

        def is_accepted(copy: Copy) -> bool:
            found = accepted.get(copy.sha256)
            if found and found.way is Way.COMPARED and copy.word in found.words:
                return False  # only by the word "held", which this one corrects
            return found is not None

        copies = self._copies(in_other_sets=True)
        if self.wanted:
            message = "PROV has accepted it, so it can't be marked as returned"
            raise_if_failed([Finding("usage", message, c.name) for c in copies if is_accepted(c)])
        returned = {copy: self.why for copy in copies if not is_accepted(copy)}
        if not returned:
            raise failure("usage", "PROV has accepted every VEO in it", self.edition.folder)
        recorded = replies.mark_returned(returned)
        return Marked(self._doubtful(self._if_unsent()), timeline.entry(recorded[0]))

    def held(self) -> Marked:
        held = tuple(copy.name for copy in self._copies())
        return self._record(events.MarkedHeld(why=self.why, names=held), self._if_unsent())

    def withdrawn(self) -> Marked:
        found = self._find_files(self._standing())
        message = "PROV has accepted it, so it can't be withdrawn"
        faults = [
            Finding("usage", message, typed)
            for typed, (veo, _) in found.items()
            if veo and veo.state in (VeoState.ACCEPTED, VeoState.DESTROYED)
        ]
        raise_if_failed(faults)
        paths = dict.fromkeys(path for _, places in found.values() for path in places)
        return self._record(events.MarkedWithdrawn(why=self.why, paths=tuple(paths)))

    def destroyed(self) -> Marked:
        standing = self._standing()
        account = standing.sets[0].account
        found = self._find_files(standing)
        paths = dict.fromkeys(path for _, places in found.values() for path in places)
        event = events.MarkedDestroyed(
            why=self.why,
            is_of_all=not self.wanted,
            paths=tuple(paths),
            present=tuple(veo.claim.path for veo in account.veos.values() if veo.file),
            doubted=tuple(veo.claim.path for veo in account.owed.values() if veo.doubt),
        )
        owed = [name for name, veo in account.owed.items() if not paths or veo.path in paths]
        doubt = f"PROV has not accepted {names.some(owed)}, which must still be sent or withdrawn"
        return self._record(event, [doubt] if owed else [])

    def _record(self, event: events.AnyEvent, doubts: Sequence[str] = ()) -> Marked:
        assert self.edition.build
        stored = history.add(self.edition.build, event)
        return Marked(self._doubtful(doubts), timeline.entry(stored))

    def _doubtful(self, doubts: Sequence[str]) -> list[Finding]:
        return [Finding("mark-doubtful", doubt, str(self.edition.folder)) for doubt in doubts]

    def _if_unsent(self) -> list[str]:
        return [] if self.edition.sendings else [f"nothing is recorded as sent of {self.edition}"]

    def _copies(self, in_other_sets: bool = False) -> list[Copy]:
        """Return the edition's VEOs that were named, by name or by path; or else all of them.

        A reply covers the whole job. So `in_other_sets`, a name that the edition lacks is sought in
        the latest of the job's Sets that sent it.
        """
        if not self.wanted:
            return [Copy(self.edition, veo.name) for veo in self.edition.veos]
        editions = [self.edition]
        if in_other_sets:
            others = (e for e in self.facts.editions if e.job == self.edition.job and e.sendings)
            editions = [*(edition for edition in others if not edition.is_discarded), self.edition]
        by_key = {names.key(name): Copy(one, name) for one in editions for name in one.checksums}

        found: dict[Copy, None] = {}
        faults = []
        for typed in self.wanted:
            if copy := by_key.get(names.key(typed)) or by_key.get(
                names.key(os.path.basename(typed))
            ):
                found[copy] = None
            else:
                faults.append(Finding("usage", f"there is no such VEO in {self.edition}", typed))
        raise_if_failed(faults)
        return list(found)

    def _standing(self) -> Standing:
        return where_it_stands(self.facts, originals.look(self.facts, self.set_paths, "touched"))

    def _find_files(self, standing: Standing) -> dict[str, tuple[VeoStanding | None, list[str]]]:
        """Return, for each VEO that was named, where it was built from and where it is now.

        A file in the Set's folder that no build holds can be named too.
        """
        known: dict[str, tuple[VeoStanding | None, list[str]]] = {}
        for source in (file.source for file in standing.unsent):
            for key in (names.key(source.name), source.path):
                known[key] = None, [source.path]
        veos = standing.sets[0].account.veos.values()
        for veo in sorted(veos, key=lambda veo: veo.claim.edition is self.edition):
            for key in (names.key(veo.claim.name), veo.claim.key, veo.claim.path, veo.path):
                known[key] = veo, [veo.claim.path, veo.path]

        found = {}
        faults = []
        for typed in self.wanted:
            key = os.path.abspath(typed) if os.path.dirname(typed) else names.key(typed)
            if key in known:
                found[typed] = known[key]
            else:
                faults.append(
                    Finding("usage", "neither the build nor its Set has such a VEO", typed)
                )
        raise_if_failed(faults)
        return found
