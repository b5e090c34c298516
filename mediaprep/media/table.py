"""The media, and the settings that choose one."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple, Self

from mediaprep.base.findings import Finding, collecting, failure, raise_if_failed
from mediaprep.transfer import parse_setting

SECTOR = 2048
TAR_BLOCK = 512
LARGEST_TAPE_BLOCK = 1024 * 1024  # that we write
LARGEST_SCSI_BLOCK = 2**24 - 1  # that another program could have written
_SPARE_SECTORS = 200  # burners append up to 150 sectors, and round up to 32
_GB = 10**9

Kind = Literal["disc", "tape", "drive"]


class Medium(NamedTuple):
    title: str
    kind: Kind
    manifest_type: str | None
    holds: int
    planned: int  # the default capacity
    listed: bool = True  # in section 3.2
    block_size: int = 0


def _disc(title: str, manifest_type: str, sectors: int) -> Medium:
    return Medium(
        title, "disc", manifest_type, sectors * SECTOR, (sectors - _SPARE_SECTORS) * SECTOR
    )


def _dds(number: int, holds: int) -> Medium:
    return Medium(f"DDS-{number} tape", "tape", "DDS TAPE", holds, holds * 90 // 100, True, 10_240)


def _lto(number: int, holds: int) -> Medium:
    planned = holds * 95 // 100
    return Medium(f"LTO-{number} tape", "tape", "LTO TAPE", holds, planned, number <= 2, 32_256)


_LTO_GB = (100, 200, 400, 800, 1500, 2500, 6000, 12_000, 18_000, 30_000)
MEDIA = {
    "cd63": _disc("63-minute CD", "CD", 283_500),
    "cd74": _disc("74-minute CD", "CD", 333_000),
    "cd80": _disc("80-minute CD", "CD", 359_424),
    "dvd": _disc("DVD", "DVD", 2_295_104),
    **{f"dds{n}": _dds(n, gb * _GB) for n, gb in enumerate((2, 4, 12, 20), 1)},
    **{f"lto{n}": _lto(n, gb * _GB) for n, gb in enumerate(_LTO_GB, 1)},
    "drive": Medium("drive", "drive", None, 0, 0, listed=False),
}
# The most that any piece of each type holds: a nominal 80-minute CD, and a DVD-R.
LARGEST = {
    "CD": 360_000 * SECTOR,
    "DVD": 2_298_496 * SECTOR,
    "DDS TAPE": MEDIA["dds4"].holds,
    "LTO TAPE": MEDIA["lto10"].holds,
}
DEFAULT_MEDIUM = "dvd"
UPLOAD = "upload"  # in place of a medium, for a Set that goes to an inbox
UPLOAD_CAPACITY = 10**18  # it is planned as one drive that holds anything
CHOICES = {  # the first of each is its default
    "packing": ("fewest", "in-order", "by-file"),
    "filesystem": ("auto", "joliet", "udf"),
    "tar_format": ("pax", "ustar"),
}

_SIZE = re.compile(r"(\d{1,20}(?:\.\d{1,20})?) ?(?:([KMGT])(I)?)?(?:B|BYTES)?", re.A)
_THOUSANDS = re.compile(r"(?<=\d)[,_ ](?=\d{3}\b)")


def parse_size(text: str) -> int:
    match = _SIZE.fullmatch(_THOUSANDS.sub("", " ".join(text.upper().split())))
    if match and (match[2] or "." not in match[1]):
        power = " KMGT".index(match[2] or " ")
        if size := int(Decimal(match[1]) * (1024 if match[3] else 1000) ** power):
            return size
    raise ValueError("a size like 3000000, 650MB or 4.3GiB")


def parse_block_size(text: str) -> int:
    size = parse_size(text)
    if size % TAR_BLOCK or size > LARGEST_TAPE_BLOCK:
        raise ValueError("a multiple of 512 up to 1MiB, like 10240 or 64KiB")
    return size


def parse_medium(text: str) -> str:
    name = re.sub(r"[-_\s]", "", text.lower())
    name = {"cd": "cd74", "usb": "drive"}.get(name, name)
    if name not in MEDIA and name != UPLOAD:
        media = "cd, cd63, cd74, cd80, dvd, dds1 to dds4, lto1 to lto10, drive"
        raise ValueError(f"one of {media}, or {UPLOAD}")
    return name


def is_drive(text: str) -> bool:
    with suppress(ValueError):
        return parse_medium(text) == "drive"
    return False


def _one_of(choices: Collection[str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if (choice := text.strip().lower().replace("_", "-")) in choices:
            return choice
        raise ValueError(f"one of {', '.join(choices)}")

    return parse


@dataclass(frozen=True)
class Media:
    """A medium, and how volumes for it are packed and written."""

    name: str
    capacity: int
    packing: str
    filesystem: str
    tar_format: str
    block_size: int
    is_upload: bool = field(default=False, repr=False)  # it has no pieces to write

    @classmethod
    def parse(
        cls,
        media: str | None = None,
        *,
        capacity: str | int | None = None,
        packing: str | None = None,
        filesystem: str | None = None,
        tar_format: str | None = None,
        block_size: str | int | None = None,
    ) -> Self:
        """Take the settings as the command line does. The error lists all that are wrong."""
        given: dict[str, tuple[object, Callable[[str], object]]] = {
            "media": (media, parse_medium),
            "capacity": (capacity, parse_size),
            "block_size": (block_size, parse_block_size),
            "packing": (packing, _one_of(CHOICES["packing"])),
            "filesystem": (filesystem, _one_of(CHOICES["filesystem"])),
            "tar_format": (tar_format, _one_of(CHOICES["tar_format"])),
        }
        values: dict[str, Any] = {name: choices[0] for name, choices in CHOICES.items()}
        findings: list[Finding] = []
        for setting, (value, parse) in given.items():
            if value is not None:
                with collecting(findings):
                    values[setting] = parse_setting(setting.replace("_", "-"), value, parse)
        raise_if_failed(findings)

        name = values.pop("media", DEFAULT_MEDIUM)
        if name == UPLOAD:
            name = "drive"
            values |= {"capacity": UPLOAD_CAPACITY, "is_upload": True}
        medium = MEDIA[name]
        chosen = values.setdefault("capacity", medium.planned)
        values.setdefault("block_size", medium.block_size)
        if not chosen:
            raise failure("setting-missing", "--media drive needs the drive's --capacity")
        if medium.holds and chosen > medium.holds:
            message = f"capacity is {chosen:,} bytes, but a {medium.title} holds {medium.holds:,}"
            raise failure("setting-invalid", message)
        return cls(name, **values)

    @property
    def title(self) -> str:
        return UPLOAD if self.is_upload else MEDIA[self.name].title

    @property
    def kind(self) -> Kind:
        return MEDIA[self.name].kind

    @property
    def manifest_type(self) -> str | None:
        return MEDIA[self.name].manifest_type

    def findings(self) -> list[Finding]:
        if MEDIA[self.name].listed or self.is_upload:
            return []
        message = f"the specification does not list {self.title} among PROV's media"
        if not self.manifest_type:
            message += ", so the manifest describes an electronic_transfer"
        return [Finding("media-unlisted", message)]
