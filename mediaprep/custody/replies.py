"""The agency's side of an archivist's email: record what came back, and what was accepted."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import Finding, Result, failure, os_errors, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.custody import filing
from mediaprep.custody_report.reply import (
    ReadReply,
    ReplyDetails,
    Returned,
    is_email,
    is_list_of_veos,
    read_reply,
)
from mediaprep.standing import gather
from mediaprep.standing.acceptance import what_prov_accepted
from mediaprep.standing.facts import Copy, Edition, Facts
from mediaprep.standing.matching import Matcher
from mediaprep.store import events, history
from mediaprep.store import folders as build_folders
from mediaprep.veo.find import Paths

_MOST_REASONS = 20  # that get an entry each in the history


@dataclass(frozen=True)
class TakenReply(Result):
    """What an archivist's email added to a transfer."""

    returned: Sequence[str]  # the names of the VEOs that are now marked so
    report: Path | None  # the kept copy of the custody report that it carried


def is_reply(path: StrPath) -> bool:
    """Whether the file at `path` is an email or a list of VEOs, and so no custody report."""
    return is_email(path) or is_list_of_veos(path)


def take_reply(reply: StrPath, folders: Paths, *, any_report: bool = False) -> TakenReply:
    """Record an archivist's `reply`, covering email or again.txt with these build `folders`' job.

    Each VEO that it lists is marked as returned: in the Set that the email names, or else in every
    Set that has sent it. A custody report in it is kept, and `any_report` is a person's word that
    this is for the job. Where the job has several copies of a VEO that it accepts, the one with the
    email's checksum is marked as held.

    Raises `MediaprepError`, and records nothing, if it is for another job, or speaks of VEOs that
    none of the job's builds has.
    """
    read = read_reply(reply)
    facts = gather.gather(build_folders.named(folders))
    editions = _editions_of_its_job(read, facts, reply)
    matcher = Matcher()
    returned = _copies_returned(read.details.returned, editions, matcher)
    held = _copies_held(read.details, editions, matcher)

    kept = None
    if read.report:
        kept = _keep_report(read, editions, facts, any_report)
        _mark_held(held)
        facts = gather.gather(build_folders.named(folders))

    accepted = what_prov_accepted(facts).accepted
    refused = {copy: row.why for copy, row in returned.items() if row.is_refused}
    others = {copy: row.why for copy, row in returned.items() if copy not in refused}
    not_taken = {copy: why for copy, why in others.items() if copy.sha256 not in accepted}
    mark_returned(refused, refused_in=read.details.sequence)
    mark_returned({copy: why for copy, why in not_taken.items() if _is_news(copy, why)})

    message = "the archivist asks for it again, but a kept custody report accepts it"
    disputed = dict.fromkeys(copy.name for copy in others if copy not in not_taken)
    findings = [Finding("reply-disputed", message, name) for name in disputed]
    marked = dict.fromkeys(copy.name for copy in (*refused, *not_taken))
    return TakenReply(findings, list(marked), kept)


def _is_news(copy: Copy, why: str) -> bool:
    """Whether to mark a copy anew. A bare list must not hide the reason that its email gave."""
    return bool(why) or not isinstance(copy.word, events.MarkedReturned)


def _refusal_of(copy: Copy) -> int | None:
    """Return the sequence of the email that refused a copy, if that word still stands."""
    return copy.word.refused_in if isinstance(copy.word, events.MarkedReturned) else None


def _editions_of_its_job(read: ReadReply, facts: Facts, reply: StrPath) -> list[Edition]:
    job = read.details.job
    editions = [e for e in facts.editions if not e.is_discarded and job in (None, e.job)]
    if not editions:
        message = f"it is about {job}, another job" if job else "every build is discarded"
        raise failure("reply-invalid", message, reply)
    return editions


def _copies_returned(
    listed: Sequence[Returned], editions: Sequence[Edition], matcher: Matcher
) -> dict[Copy, Returned]:
    """Return the copies that the rows are about. A refusal is about every copy of those bytes."""
    found: dict[Copy, Returned] = {}
    faults = []
    for veo in listed:
        copies = matcher.copies(names.key(veo.name), editions)
        made = veo.manifest_created
        meant = _made_at(made, copies) if made else _sent(copies)
        if not meant:
            message = "the reply lists it, but it is in no Set here that the reply can be about"
            faults.append(Finding("reply-invalid", message, veo.name))
        if veo.is_refused:
            checksums = {copy.sha256 for copy in meant}
            meant = [copy for copy in copies if copy.sha256 in checksums]
        found |= dict.fromkeys(meant, veo)
    raise_if_failed(faults)
    return found


def _made_at(created: str, copies: Sequence[Copy]) -> list[Copy]:
    """Return the copy in the Set whose manifest was made at this time. Two may share a second."""
    same = [copy for copy in copies if _has_manifest_of(copy.edition, created)]
    if same:
        return _sent(same)[-1:]
    # A rebuild for another day or medium gives the same bytes a new manifest.
    return _sent(copies)[-1:] if len({copy.sha256 for copy in copies}) == 1 else []


def _has_manifest_of(edition: Edition, created: str | None) -> bool:
    return edition.build is not None and edition.build.created == created


def _sent(copies: Sequence[Copy]) -> list[Copy]:
    """Return every copy that was sent, or else the latest.

    A bare list doesn't say which Set it answers. To choose one would leave another to be credited.
    """
    return [copy for copy in copies if copy.edition.sendings] or list(copies[-1:])


def _copies_held(
    details: ReplyDetails, editions: Sequence[Edition], matcher: Matcher
) -> list[Copy]:
    """Return the copy that PROV took of each VEO that has several: by checksum, then by Set.

    If PROV's bytes are none that were built here, the report would clear the wrong ones.
    """
    held = []
    faults = []
    for name, checksum in details.accepted.items():
        copies = matcher.copies(names.key(name), editions)
        same = [copy for copy in copies if copy.sha256 == checksum]
        made = details.taken_from.get(name)
        same = [copy for copy in same if _has_manifest_of(copy.edition, made)] or same
        if copies and not same:
            message = "the copy that PROV accepted has a checksum that no build here has"
            faults.append(Finding("reply-differs", message, name))
        refusals = [sequence for copy in same if (sequence := _refusal_of(copy)) is not None]
        if any(sequence >= details.sequence for sequence in refusals):
            continue  # the emails have crossed, and the refusal is the later
        if refusals or len(same) < len(copies):
            held += same
    raise_if_failed(faults)
    return held


def _keep_report(
    read: ReadReply, editions: Sequence[Edition], facts: Facts, any_report: bool
) -> Path:
    """Keep the email's report: with the latest Set that it covers, if the email says which."""
    assert read.report
    name, content = read.report
    is_plain = not names.problem(name) and names.suits_windows(name) and len(name) < 100
    with tempfile.TemporaryDirectory(prefix="mediaprep-") as holder:
        path = Path(holder, name if is_plain else "custody.xml")
        with os_errors("write-failed", path), fs.open(path, "xb") as file:
            file.write(content)

        covered = [e for e in editions if _has_manifest_of(e, read.details.latest_manifest)]
        if sent := [edition for edition in covered if edition.sendings] or covered:
            return filing.give(str(path), sent[-1], facts, is_confirmed=any_report, is_held=False)
        return filing.keep_with_any(str(path), facts, is_confirmed=any_report)


def _mark_held(copies: Sequence[Copy]) -> None:
    by_edition: dict[Edition, list[str]] = {}
    for edition, name in copies:
        by_edition.setdefault(edition, []).append(name)
    for edition, held in by_edition.items():
        assert edition.build
        why = "the archivist's email gives these checksums"
        history.add(edition.build, events.MarkedHeld(why=why, names=tuple(held)))


def mark_returned(
    reasons: Mapping[Copy, str], refused_in: int | None = None
) -> list[events.AnyEvent]:
    """Mark these copies as returned, each with its reason, and return the events.

    `refused_in` is the sequence of the archivist's email, if that refuses them. A refusal that
    stands already is not undone by another reason.
    """
    if len(set(reasons.values())) > _MOST_REASONS:
        reasons = dict.fromkeys(reasons, "see the archivist's reply")
    groups: dict[tuple[Edition, str, int | None], list[str]] = {}
    for copy, why in reasons.items():
        refusal = refused_in or _refusal_of(copy)
        groups.setdefault((copy.edition, why, refusal), []).append(copy.name)

    recorded = []
    for (edition, why, refusal), returned in groups.items():
        assert edition.build
        sendings = tuple(sending.time for sending in edition.sendings)
        event = events.MarkedReturned(
            why=why, names=tuple(returned), sendings=sendings, refused_in=refusal
        )
        recorded.append(history.add(edition.build, event))
    return recorded
