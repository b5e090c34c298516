"""Every way that a Set could travel, and how many pieces each would take."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from mediaprep.base.findings import Finding, MediaprepError, require_one_of
from mediaprep.base.progress import Progress, meter
from mediaprep.building.settings import Settings
from mediaprep.media.table import DEFAULT_MEDIUM, MEDIA, UPLOAD, Media, parse_medium
from mediaprep.plan import split, volume_format
from mediaprep.settings import MEDIA_SETTINGS
from mediaprep.transfer import Transfer
from mediaprep.veo.model import Veo

_MOST_SPLIT = 25_000  # VEOs. An exact split of more can take minutes
_USUAL_DISK = "900GB"


@dataclass(frozen=True)
class MediaOption:
    """One way for a Set to travel."""

    key: str  # a medium's name; "saved" for one with the Set's own capacity; or "upload"
    title: str
    media: Media
    settings: Mapping[str, Any]  # what `save_settings` needs to remember the choice
    is_default: bool = False
    sizes: Sequence[int] = ()  # of each piece
    is_estimate: bool = False  # of `sizes`, for a Set too large to be split for every medium
    findings: Sequence[Finding] = ()  # an error rules it out

    @property
    def images(self) -> bool:
        """For `build_transfer`. An upload needs only the manifest and the record."""
        return not self.media.is_upload


def compare_media(
    veos: Sequence[Veo],
    settings: Settings,
    *,
    disk: str | None = None,
    only: Container[str] | None = None,
    progress: Progress | None = None,
) -> list[MediaOption]:
    """Split VEOs that have been read, for every medium or `only` those with these keys.

    `disk` is the space on a USB disk.
    """
    options = list(_options(settings.values, disk))
    if isinstance(only, str):
        only = [only]
    if isinstance(only, Iterable):
        only = list(only)
        for key in only:
            require_one_of("only", key, (*MEDIA, "saved", UPLOAD))
    options = [option for option in options if only is None or option.key in only]
    if not veos:
        return options
    transfer = settings.for_custody()
    advance = meter(progress, "Comparing media", len(options) * len(veos), "VEOs")
    largest = max(veos, key=lambda veo: veo.source.size)
    wholes: dict[Media, int] = {}  # by format: the size of the Set as one volume
    compared = []
    for option in options:
        form = replace(option.media, name=option.media.kind, capacity=0)
        if form not in wholes and option.images:
            sources = [veo.source for veo in veos]
            label = transfer.label(1, 1) if transfer else None
            wholes[form] = volume_format(option.media, sources, label).size(sources)
        full, rest = divmod(wholes.get(form, 0), option.media.capacity)
        if not option.images:
            option = replace(option, sizes=[sum(veo.source.size for veo in veos)])
        elif largest.source.size > option.media.capacity:
            option = _split(option, [largest], transfer)
        elif not full:
            option = replace(option, sizes=[rest])
        elif len(veos) > _MOST_SPLIT:
            sizes = [option.media.capacity] * full + [rest or 1]
            option = replace(option, sizes=sizes, is_estimate=True)
        else:
            option = _split(option, veos, transfer)
        unlisted = option.media.findings() if option.images else []
        compared.append(replace(option, findings=[*option.findings, *unlisted]))
        advance(len(veos))
    return compared


def _split(option: MediaOption, veos: Sequence[Veo], transfer: Transfer | None) -> MediaOption:
    plan = split(veos, option.media, transfer)
    if errors := [finding for finding in plan.findings if finding.severity == "error"]:
        return replace(option, findings=errors)
    return replace(option, sizes=[volume.size for volume in plan.volumes])


def _options(values: Mapping[str, Any], disk: str | None) -> Iterator[MediaOption]:
    shared = {n: values.get(n) for n in MEDIA_SETTINGS if n not in ("media", "capacity")}
    name, saved = DEFAULT_MEDIUM, None
    with suppress(ValueError, MediaprepError):  # a bad line is replaced by the choice made now
        name = parse_medium(str(values.get("media", name)))
        saved = Media.parse(name, capacity=values.get("capacity"), **shared)
    if saved and name == "drive":
        disk = disk or str(values["capacity"])
    elif saved and not saved.is_upload and saved.capacity != MEDIA[name].planned:
        title = f"{saved.title}, part filled"
        yield MediaOption("saved", title, saved, {"media": name}, is_default=True)
        name = "saved"
    for key in MEDIA:
        capacity = (disk or _USUAL_DISK) if key == "drive" else None
        media = Media.parse(key, capacity=capacity, **shared)
        if name == "saved" and saved and key == saved.name:
            capacity = str(media.capacity)  # or the saved one would stay
        title = "USB disk" if key == "drive" else media.title
        yield MediaOption(key, title, media, {"media": key, "capacity": capacity}, key == name)
    yield MediaOption(UPLOAD, "Upload", Media.parse(UPLOAD), {"media": "none"}, name == UPLOAD)
