"""Find which of a job's Sets a piece belongs to, so that the archivist need not say."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from mediaprep.base import fs, names, own_trouble
from mediaprep.base.findings import MediaprepError, raise_if_failed
from mediaprep.devices.disc import optical
from mediaprep.devices.opening import open_volume
from mediaprep.manifest.compare import by_name
from mediaprep.manifest.model import Manifest
from mediaprep.standing.receiving import Receiving
from mediaprep.verify import strays
from mediaprep.verify.inputs import resolve
from mediaprep.verify.renamed import Renamed
from mediaprep.verify.shipment import verify_volumes
from mediaprep.verify.volume import ReadVolume


def set_of(
    piece: str, standing: Receiving, manifests: Mapping[int, Manifest], paths: Mapping[int, Path]
) -> int | None:
    """Return the number of a piece's Set, or None if it is of none of them.

    Its label and file names usually tell. If they fit several Sets, it is verified against each.
    A tape is not wound for this: it is taken to be of the latest Set that still lacks something.
    """
    lacking = {a.latest_set for a in (*standing.on_their_way, *standing.to_come_again)}
    by_need = sorted(manifests, key=lambda number: (number in lacking, number), reverse=True)
    if not (fs.is_dir(piece) or fs.is_file(piece) or optical.drive_path(piece)):
        return by_need[0]

    fits = {number: _fit(piece, number, manifests[number], standing) for number in by_need}
    fitting = {number: fit for number, fit in fits.items() if fit}
    best = [number for number, fit in fitting.items() if fit == max(fitting.values())]
    if len(best) <= 1:
        return next(iter(best), None)
    return max(best, key=lambda number: _sound_veos(piece, paths[number]))


def _fit(
    piece: str, number: int, manifest: Manifest, standing: Receiving
) -> tuple[int, bool, bool] | None:
    """Rank how well a piece's listing fits a Set, or return None if it can't be that Set's.

    What counts is how many of its VEOs the Set lists, then whether its label agrees with the Set's
    other pieces, and then whether it is all of the Set just when its label says so.
    """
    ours = standing.ledger.sets[number - 1]
    items = by_name(manifest)
    with _unless_ours(), suppress(OSError):
        for volume in resolve([piece], None, None).volumes[:1]:
            reading = ReadVolume(volume)
            sizes = {key: (item.size_kb + 1) * 1024 for key, item in items.items()}
            with open_volume(volume, sizes) as contents:
                listed = reading.listed_entries(contents, manifest, items, Renamed(manifest, items))
                held = {names.key(key) for _, key in listed}
            if strays.is_stray(reading, manifest, ours, standing.ledger):
                return None
            has_several_pieces = reading.label is not None and reading.label.total > 1
            agrees = not (reading.label and strays.is_of_another_run(reading.label, ours))
            return len(held), agrees, has_several_pieces != (len(held) == len(items))
    return None


def _sound_veos(piece: str, manifest: Path) -> int:
    with _unless_ours():
        result = verify_volumes(piece, manifest)
        if result.is_stopped:
            raise_if_failed(result.findings)
        return len(result.sound)
    return 0


@contextmanager
def _unless_ours() -> Iterator[None]:
    """Ignore a failure, but for this computer's own, which could send a piece to the wrong Set."""
    try:
        yield
    except MediaprepError as error:
        if own_trouble.is_among(error.findings):
            raise
