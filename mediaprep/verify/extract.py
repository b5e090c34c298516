"""Put a VEO into the extraction folder: never outside it, and never over anything."""

import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from mediaprep.base import fs, names
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.progress import Advance
from mediaprep.base.streams import Stream, chunks, sha256
from mediaprep.manifest.compare import compare_size
from mediaprep.manifest.model import Item
from mediaprep.standing.receiving import (
    REPLACEMENTS,
    ArrivalState,
    Disk,
    Receiving,
    where_receipt_stands,
)
from mediaprep.store.ledger_rows import Ledger, LedgerSet


@dataclass
class Placing:
    """What a ledger says of where a Set's VEOs are to go. They are by `names.key`."""

    not_copied: set[str] = field(default_factory=set)  # they are only tested
    replacing: set[str] = field(default_factory=set)  # another Set's copy may have the name
    subfolder: str | None = None  # for those, since no VEO is ever moved or replaced
    accounted_for: set[str] = field(default_factory=set)  # they need not be at the folder's top
    refused_bytes: dict[str, frozenset[str]] = field(default_factory=dict)  # never copied


def placing(ledger: Ledger, ours: LedgerSet, to: Path, put_back: bool) -> Placing:
    """Work out which of a Set's VEOs are not to be copied, and which may meet an earlier copy.

    One that is refused is not copied, nor one that a later Set has replaced. Nor is one that the
    archivist took out of the folder, unless `put_back`.
    """
    so_far = where_receipt_stands(ledger) if put_back else on_disk(ledger, to, {})
    found = Placing(subfolder=REPLACEMENTS.format(ours.number))
    ranks = ledger.ranks()
    in_other_sets = {
        names.key(name) for one in ledger.sets if one is not ours for name in one.names
    }
    for key in map(names.key, ours.names):
        arrival = so_far.arrivals[key]
        if arrival.refused_bytes:
            found.refused_bytes[key] = arrival.refused_bytes
        is_later = ranks[arrival.set] > ranks[ours.number]
        is_this_or_later = is_later or arrival.set == ours.number
        is_refused = arrival.state is ArrivalState.REFUSED and is_this_or_later
        is_replaced = arrival.has_passed and is_later
        is_done_with = arrival.state is ArrivalState.ACKNOWLEDGED and arrival.set == ours.number
        if is_refused or is_replaced or (is_done_with and not put_back):
            found.not_copied.add(key)
        is_in_place = arrival.has_passed and arrival.place and arrival.set == ours.number
        if key in in_other_sets and not is_in_place:
            found.replacing.add(key)
        elif arrival.place and os.path.basename(os.path.dirname(arrival.place)) == found.subfolder:
            found.replacing.add(key)
            found.accounted_for.add(key)
    found.accounted_for |= found.not_copied
    return found


def on_disk(ledger: Ledger, to: Path, items: Mapping[str, Item]) -> Receiving:
    """Say where a job stands, having looked for each extracted VEO where the ledger has it.

    Any of these `items` that lies in `to` counts as extracted, even if the ledger doesn't say so.
    """
    recorded = where_receipt_stands(ledger).arrivals.values()
    places = [arrival.place for arrival in recorded if arrival.place]
    absent = fs.each(fs.is_absent, places)
    gone = {place for place, is_absent in zip(places, absent, strict=True) if is_absent}
    gone -= _only_in_the_cloud(gone)
    folder_exists = cache(fs.is_dir)
    folders_gone = {place for place in gone if not folder_exists(os.path.dirname(place))}

    unrecorded = {}
    with suppress(OSError):
        unrecorded = {key: os.path.join(to, items[key].name) for key in present(to, items)}
    return where_receipt_stands(ledger, Disk(gone, folders_gone, unrecorded))


def _only_in_the_cloud(places: Collection[str]) -> set[str]:
    """Return the places that a cloud folder has left a placeholder for. Nobody took those out."""
    found = set()
    for folder in {os.path.dirname(place) for place in places}:
        with suppress(OSError):
            originals = filter(None, map(names.kept_in_cloud, fs.listdir(folder)))
            found |= {os.path.join(folder, name) for name in originals}
    return found


def prepare(folder: Path, volumes: list[str]) -> None:
    if any(Path(fs.real(folder)).is_relative_to(Path(fs.real(volume))) for volume in volumes):
        raise failure("output-refused", "it lies inside a volume that is being read", folder)
    with os_errors("write-failed", folder):
        fs.mkdir(folder, parents=True, exist_ok=True)


def present(folder: Path, items: Mapping[str, Item]) -> set[str]:
    """The `names.key` of each listed VEO that is in the folder, at its size."""
    listed = [name for name in fs.listdir(folder) if names.key(name) in items]
    statuses = fs.each(fs.status, [folder / name for name in listed])
    pairs = zip(map(names.key, listed), statuses, strict=True)
    return {key for key, status in pairs if status and not compare_size(items[key], status.st_size)}


def copy(stream: Stream, temporary: Path, advance: Advance) -> None:
    """A read error is left for the caller to blame on the volume; a write error is not."""
    with os_errors("write-failed", temporary.parent):
        file = fs.open(temporary, "xb", buffering=0)
    try:
        for chunk in chunks(stream, advance):
            with os_errors("write-failed", temporary.parent):
                while chunk:
                    chunk = chunk[file.write(chunk) :]
    finally:
        with os_errors("write-failed", temporary.parent):  # a share may say only now that it's full
            file.close()


def publish(temporary: Path, name: str, subfolder: str | None = None) -> str:
    """Give a sound copy its name, and return its path relative to the extraction folder.

    If other bytes have that name, it goes into `subfolder`. Without one, that is a conflict.
    """
    if names.problem(name) or (os.name == "nt" and not names.suits_windows(name)):
        raise failure("name-refused", "it cannot be stored under its name on this system")
    final = temporary.parent / name
    if _takes_the_name(temporary, final):
        return name
    if subfolder:
        final = temporary.parent / subfolder / name
        with os_errors("write-failed", final.parent):
            fs.mkdir(final.parent, exist_ok=True)
        if not fs.is_link(final.parent) and _takes_the_name(temporary, final):
            return os.path.join(subfolder, name)
    raise failure("extract-conflict", f"{final} is already there, and differs")


def _takes_the_name(temporary: Path, final: Path) -> bool:
    """Put a file under a name that is free. Say whether the name now has these very bytes."""
    with os_errors("write-failed", final):
        if not fs.lexists(final):
            fs.sync(temporary)
            try:
                fs.link(temporary, final)  # unlike a rename, fails if the name has just been taken
            except OSError:
                if not fs.lexists(final):  # a file system without links
                    fs.rename(temporary, final)
                    return True
            else:
                return True
        if fs.is_link(final) or not fs.is_file(final):
            raise failure("extract-conflict", f"{final} is a link or a folder")
        with fs.open(temporary, "rb") as ours, fs.open(final, "rb") as theirs:
            return sha256(ours) == sha256(theirs)
