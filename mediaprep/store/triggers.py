"""Remember, beside a manifest, each trigger that was sent: a second would deliver the Set twice."""

import hashlib
from collections.abc import Container, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import msgspec

from mediaprep.base import dates, fs, names
from mediaprep.base.fs import StrPath
from mediaprep.store import codec


class Trigger(NamedTuple):
    """It is written down before it is sent, so that a crash leaves it in doubt."""

    url: str  # of the inbox
    typed: str  # the address that led there
    user: str
    time: str
    names: str  # a digest of the VEOs' names
    content: str  # and one of their checksums
    is_confirmed: bool  # the inbox said that it had it

    def is_form_of(self, other: "Trigger") -> bool:
        """Whether the two are one trigger, before and after the inbox confirmed it."""
        return self._replace(is_confirmed=other.is_confirmed) == other

    def went_to(self, *addresses: object) -> bool:
        """Servers differ in which spellings they take for the same, so here they all are."""
        return not {_plain(self.url), _plain(self.typed)}.isdisjoint(map(_plain, addresses))


class _StoredTrigger(msgspec.Struct):
    url: str
    typed: str
    user: str
    time: str
    names: str
    content: str
    is_confirmed: bool


class _StoredTriggers(msgspec.Struct):
    triggers: list[_StoredTrigger]


def _plain(address: object) -> str:
    return unquote(str(address)).casefold().replace("://localhost", "://127.0.0.1", 1)


def of_names(veos: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(map(names.key, veos))).encode()).hexdigest()


def of_content(checksums: Mapping[str, str]) -> str:
    return of_names(f"{digest} {names.key(name)}" for name, digest in checksums.items())


def new(url: str, typed: str, user: str, checksums: Mapping[str, str]) -> Trigger:
    now = dates.exactly_now()
    return Trigger(url, typed, user, now, of_names(checksums), of_content(checksums), False)


def _file(manifest: StrPath) -> Path:
    return Path(fs.real(manifest)).with_name(names.UPLOADS)


def read(manifest: StrPath) -> list[Trigger]:
    """Return the triggers that are remembered beside a manifest, the earliest first.

    They may be of any manifest in its folder.
    """
    path = _file(manifest)
    if fs.is_absent(path):
        return []
    stored = codec.read(path, _StoredTriggers, "history-unreadable")
    return [Trigger(**msgspec.structs.asdict(row)) for row in stored.triggers]


def keep(
    manifest: StrPath, trigger: Trigger, is_kept: bool = True, known: Container[str] | None = None
) -> Trigger | None:
    """Add a trigger, replace an earlier form of it, or take back one that the inbox refused.

    Given the times of those that are `known`, returns instead one that another run has sent since.
    """
    path = _file(manifest)
    with fs.locked(path.with_name(f"{names.LOCK}-uploads"), wait=30):
        rows = [row for row in read(manifest) if not row.is_form_of(trigger)]
        for row in rows:
            is_new = known is not None and row.time not in known
            is_same_set = row.content == trigger.content
            if is_new and is_same_set and row.went_to(trigger.url, trigger.typed):
                return row
        if is_kept:
            rows.append(trigger)
        codec.write(path, {"triggers": [row._asdict() for row in rows]})
    return None
