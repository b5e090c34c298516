"""Split a Set into volumes."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from urllib.parse import quote

from mediaprep.base import names
from mediaprep.base.findings import Finding, Result, collecting, raise_if_failed
from mediaprep.base.progress import Progress
from mediaprep.base.wording import count, size
from mediaprep.media import packing, search
from mediaprep.media.table import MEDIA, Media
from mediaprep.transfer import Label, Transfer
from mediaprep.veo import sets
from mediaprep.veo.find import Paths
from mediaprep.veo.model import Source, Veo
from mediaprep.veo.read import read_set
from mediaprep.volumes.folder import FolderFormat
from mediaprep.volumes.format import Format
from mediaprep.volumes.iso import IsoFormat, fits_joliet
from mediaprep.volumes.tar import TarFormat

# Only a folder's size depends on its label. Without details, plan as if they were these.
_TYPICAL = Transfer("TR 2000/0001", 1000, 1000, "P0001", datetime.date(2000, 1, 1))


@dataclass(frozen=True)
class Volume:
    """What goes on one piece of media."""

    number: int
    label: Label | None  # None when planned without the transfer's details
    file: str
    size: int
    veos: Sequence[Veo]

    @property
    def sources(self) -> list[Source]:
        return [veo.source for veo in self.veos]

    def uri_of(self, veo: Veo) -> str:
        """Its path in the build, as a relative URI."""
        return f"{self.file}/{quote(veo.name)}"


@dataclass(frozen=True)
class Plan(Result):
    """How a Set splits."""

    media: Media
    volumes: Sequence[Volume]
    minimum_volumes: int  # a proven lower bound


def plan_set(
    paths: Paths,
    media: Media,
    transfer: Transfer | None = None,
    *,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Plan:
    """Show how a Set splits. Writes nothing."""
    found = read_set(paths, extensions, progress)
    plan = split(found.veos, media, transfer)
    expected = (transfer.agency, transfer.series) if transfer else ()
    findings = [*found.findings, *plan.findings, *sets.identity_findings(found.veos, *expected)]
    with collecting(findings):
        findings += sets.duplicate_content(found.veos)
    raise_if_failed(findings)
    return Plan(findings, media, plan.volumes, plan.minimum_volumes)


def volume_format(media: Media, sources: Iterable[Source], label: Label | None = None) -> Format:
    """The format for a Set of these VEOs. All its discs get UDF if one name needs it."""
    if media.kind == "tape":
        return TarFormat(media.tar_format, media.block_size)
    if media.kind == "drive":
        return FolderFormat(len(str(label or _TYPICAL.label(1, 1))))
    needed = media.filesystem == "auto" and not all(fits_joliet(s.name) for s in sources)
    return IsoFormat(udf=needed or media.filesystem == "udf")


def split(veos: Sequence[Veo], media: Media, transfer: Transfer | None) -> Plan:
    """Plan the VEOs that can be; the findings name the rest."""
    veos = [veo for veo in veos if not names.problem(veo.name)]
    details = transfer or _TYPICAL
    longest = 1
    while True:
        form = volume_format(media, (veo.source for veo in veos), details.label(longest, longest))
        packer = _Packer(form, media)
        groups, minimum = packer.pack(veos)
        if media.kind != "drive" or len(str(len(groups))) <= len(str(longest)):
            break
        longest = len(groups)  # "10/10" is a longer label than "9/9"

    volumes = []
    for number, group in enumerate(groups, 1):
        label = details.label(number, len(groups))
        sources = [veo.source for veo in group]
        sizer = volume_format(media, (), label) if media.kind == "drive" else form
        file = f"volume-{number:03}{form.suffix}"
        volumes.append(
            Volume(number, label if transfer else None, file, sizer.size(sources), group)
        )
    return Plan(media.findings() + packer.findings, media, volumes, minimum)


class _Packer:
    def __init__(self, form: Format, media: Media) -> None:
        self.findings: list[Finding] = []
        self._form = form
        self._media = media
        self._capacity = media.capacity - media.capacity % form.unit
        self._weights: dict[str, int] = {}

    def pack(self, veos: Sequence[Veo]) -> tuple[list[list[Veo]], int]:
        """The volumes' VEOs, each volume and the volumes themselves in name order."""
        fitting = [veo for veo in veos if self._admit(veo)]
        items = [[veo] for veo in fitting]
        problem = self._problem(items)
        if self._media.packing == "fewest":
            bins, minimum = search.fewest(problem)
        else:
            minimum = search.lower_bound(problem.weights, problem.room)
            if self._media.packing == "in-order":
                bins = packing.in_order(problem)
            else:
                items = [part for file in sets.by_file(fitting) for part in self._parts(file)]
                bins, _ = search.fewest(self._problem(items))
        place = {veo.name: index for index, veo in enumerate(fitting)}
        groups = sorted(sorted(place[v.name] for item in b for v in items[item]) for b in bins)
        return [[fitting[index] for index in group] for group in groups], minimum

    def _admit(self, veo: Veo) -> bool:
        form, source = self._form, veo.source
        self.findings += form.findings(source)
        weight = self._weights[veo.name] = form.weight(source)
        if form.base + weight + form.margin(1) <= self._capacity:
            return True
        if (needed := form.size([source])) > self._capacity:
            message = (
                f"it needs {needed:,} bytes ({size(needed)}) on a volume that holds "
                f"{self._media.capacity:,}; {_smallest_medium(source)}"
            )
            self.findings.append(Finding("veo-too-big", message, veo.name))
        return needed <= self._capacity

    def _problem(self, items: Sequence[Sequence[Veo]]) -> packing.Problem:
        form, capacity = self._form, self._capacity
        return packing.Problem(
            weights=[sum([self._weights[veo.name] for veo in item]) for item in items],
            counts=[len(item) for item in items],
            room=capacity - form.base,
            margin=form.margin,
            excess=lambda b: form.size([v.source for i in b for v in items[i]]) - capacity,
            jitter=form.margin(0),
        )

    def _parts(self, file: list[Veo]) -> list[list[Veo]]:
        """A file whole, or in as few parts as it takes."""
        bins = packing.in_order(self._problem([[veo] for veo in file]))
        if len(bins) > 1:
            message = f"its file of {count(len(file), 'VEO')} does not fit on one volume"
            self.findings.append(Finding("file-split", message, file[0].name))
        return [[file[index] for index in part] for part in bins]


def _smallest_medium(source: Source) -> str:
    for name in sorted(MEDIA.keys() - {"drive"}, key=lambda name: MEDIA[name].planned):
        media = Media.parse(name)
        if volume_format(media, [source]).size([source]) <= media.capacity:
            return f"the smallest medium that holds it is {name}, at its full capacity"
    return "only a drive could hold it"
