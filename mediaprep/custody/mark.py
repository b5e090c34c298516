"""Record what only a person knows."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Literal

from mediaprep.base import names
from mediaprep.base.findings import Finding, Result, failure, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.custody import timeline
from mediaprep.standing import gather, originals
from mediaprep.standing.facts import Edition
from mediaprep.standing.rule import Account, Verdict, decide
from mediaprep.store import history, record
from mediaprep.veo.find import Paths, each

Word = Literal["sent", "discarded", "withdrawn", "destroyed"]
WORDS = ("sent", "discarded", "withdrawn", "destroyed")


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
    why: str = "",
    edition: int | None = None,
    set_paths: Paths | None = None,
) -> Marked:
    """Say that a build was sent or is discarded, or that its `veos` are withdrawn or destroyed.

    Without `veos`, "destroyed" is said of all that PROV has accepted.
    """
    path, wanted = Path(folder), each(veos)
    if word not in WORDS:
        raise failure("usage", f"'{word}' is none of {', '.join(WORDS)}")
    if bool(wanted) != (word == "withdrawn") and word != "destroyed":
        message = f"--veo can't go with '{word}'" if wanted else "name what is withdrawn with --veo"
        raise failure("usage", message)
    if not record.is_build(path):
        raise failure("record-unreadable", "it holds no build", path)
    facts = gather.gather([path])
    marked = gather.edition_of(facts.named[0], edition)
    assert marked.build
    findings: list[Finding] = []
    paths, present = list[str](), list[str]()
    if word in ("withdrawn", "destroyed"):
        verdict = decide(facts, originals.look(facts, each(set_paths or ()), "touched"))
        paths = _paths(wanted, verdict, word, marked)
        if word == "destroyed":
            [account] = verdict.accounts
            findings += _unaccepted(account, paths)
            present = [claim.path for claim in account.folder.claims if claim.key in account.files]
    elif word == "discarded" and marked.sent < inf:
        message = "it is recorded as sent. If a piece may yet reach PROV, mark it as sent again"
        findings.append(Finding("mark-doubtful", message, str(path)))
    event = history.Event.now(marked.build, word)._replace(why=" ".join(why.split()), paths=paths)
    history.add(path, event._replace(present=present))
    waited = [r.path for r in facts.reports if r.home is marked and r.time < marked.sent]
    return Marked(findings, timeline.entry(event), waited if word == "sent" else ())


def _paths(wanted: Sequence[str], verdict: Verdict, word: Word, edition: Edition) -> list[str]:
    """Where these VEOs were built from, and where they are now. A stray counts too."""
    [account] = verdict.accounts
    known: dict[str, tuple[str, list[str]]] = {}  # its name in the results, and its paths
    for source in (file.source for file in verdict.unsent):
        known |= dict.fromkeys((names.key(source.name), source.path), ("", [source.path]))
    for claim in sorted(account.folder.claims, key=lambda claim: claim.edition is edition):
        places = [claim.path, account.paths[claim.key]]
        known |= dict.fromkeys((names.key(claim.name), claim.key, *places), (claim.key, places))
    paths, faults = list[str](), []
    for typed in wanted:
        key, places = known.get(
            os.path.abspath(typed) if os.path.dirname(typed) else names.key(typed), ("", [])
        )
        paths += places
        if not places:
            faults.append(Finding("usage", "neither the build nor its Set has such a VEO", typed))
        elif word == "withdrawn" and key in account.accepted:
            faults.append(Finding("usage", "PROV has accepted it, so it can't be withdrawn", typed))
    raise_if_failed(faults)
    return list(dict.fromkeys(paths))


def _unaccepted(account: Account, paths: Sequence[str]) -> list[Finding]:
    owed = [*account.outstanding, *account.left_out]
    if not (owed := [name for name in owed if not paths or account.paths[name] in paths]):
        return []
    message = f"PROV has not accepted {names.some(owed)}, which must still be sent or withdrawn"
    return [Finding("mark-doubtful", message, str(account.folder.path))]
