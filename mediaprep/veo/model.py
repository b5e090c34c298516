"""What is known about a VEO. These are tuples, as a Set may hold a million."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from mediaprep.base import names
from mediaprep.base.findings import Finding
from mediaprep.transfer import parse_agency, parse_series

NO_CLASSIFICATION = "No classification"
NOT_SPECIFIED = "Not specified"
_NEEDED = {2: ("naa:TitleWords", "vers:FileIdentifier"), 3: ("title", "identifier")}
COPYRIGHT = re.compile("copyright|©", re.I)  # tells a copyright notice from other conditions


class Identifier(NamedTuple):
    """A whole, untruncated VEO identifier. Version 3 has no agency or series."""

    agency: str | None
    series: str | None
    files: tuple[str, ...]
    record: str | None

    def canonical(self) -> "Identifier":
        """The form to compare: `VA 2876` is `2876`; Unicode form and order don't count."""
        files = self.files
        return Identifier(
            _number(self.agency, parse_agency),
            _number(self.series, parse_series),
            (names.key(files[0]),) if len(files) == 1 else tuple(sorted({*map(names.key, files)})),
            self.record and names.key(self.record),
        )

    @property
    def brief(self) -> str:
        """For a list, in which the agency and the series go without saying."""
        files = " and ".join(self.files)
        if not self.record:
            return f"File {files}" if files else ""
        return self.record if self.record.startswith(files) else f"{self.record}, in file {files}"

    def __str__(self) -> str:
        parts = {
            "agency": self.agency,
            "series": self.series,
            "file": " and ".join(self.files),
            "record": self.record,
        }
        return ", ".join(f"{name} {value}" for name, value in parts.items() if value)


@lru_cache(maxsize=256)
def _number(text: str | None, parse: Callable[[str], int]) -> str | None:
    with suppress(ValueError):
        return str(parse(text or ""))
    return text


class Description(NamedTuple):
    """A VEO's own metadata, at full length."""

    version: int
    is_record: bool
    identifier: Identifier
    title: str
    classification: str
    access: str
    disposal: str
    start: str | None
    end: str | None
    rights: str
    filed_in: tuple[str, ...]  # identifiers of the files that a record belongs to


def lacking(about: Description) -> str:
    """What the manifest needs and the VEO's metadata doesn't give, if anything."""
    if about.title and about.identifier.files:
        return ""
    parts = zip(_NEEDED[about.version], (about.title, about.identifier.files), strict=True)
    return " or ".join(part for part, value in parts if not value)


def completed(about: Description, name: str) -> Description:
    """With the file's name standing in for what is lacking."""
    identifier, name = about.identifier, " ".join(names.key(name).split())
    if not identifier.files:
        record = identifier.record or (name if about.is_record else None)
        identifier = identifier._replace(files=(name,), record=record)
    return about._replace(title=about.title or name, identifier=identifier)


class Reading(NamedTuple):
    """What came of reading one VEO."""

    described: Description | Sequence[Finding]
    faults: Sequence[Finding] = ()  # of the full check
    sha256: str | None = None


class Source(NamedTuple):
    """A VEO's file as it was found.

    `changed_ns` hints at an edit that restored `modified_ns`, but on some mounts reading moves it.
    """

    name: str
    path: str
    size: int
    modified_ns: int
    changed_ns: int

    @classmethod
    def of(cls, name: str, path: str, status: os.stat_result) -> "Source":
        return cls(name, path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)

    def looks_like(self, other: "Source") -> bool:
        """Say whether the two differ in nothing but ctime, so that only their bytes can tell."""
        return self._replace(changed_ns=other.changed_ns) == other


class Veo(NamedTuple):
    """A VEO's file and its metadata."""

    source: Source
    description: Description

    @property
    def name(self) -> str:
        return self.source.name
