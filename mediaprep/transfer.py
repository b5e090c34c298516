"""A transfer's details and its labels: parsed once, valid from then on."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

from mediaprep.base import dates, page
from mediaprep.base.findings import Finding, collecting, failure, raise_if_failed

T = TypeVar("T")

_JOB = re.compile(r"([A-Z]{2})?\s*(\d{1,4})\s*/\s*(\d{1,4})", re.A)
_CONSIGNMENT = re.compile(r"([A-Z]{1,2})?\s*(\d{1,4})", re.A)
_LABEL = re.compile(
    r"(?P<job>.+?) (?P<agency>(?:VA ?)?\d+) (?P<date>\S+) (?P<n>\d{1,6}) ?/ ?(?P<total>\d{1,6})",
    re.A,
)


def _tidy(text: str) -> str:
    return " ".join(text.split()).upper()


def parse_job(text: str) -> str:
    if match := _JOB.fullmatch(_tidy(text)):
        year, serial = match[2], match[3]
        if len(year) < 4 or (_is_year(serial) and not _is_year(year)):
            year, serial = serial, year  # `TR 6/2006`, as in section 3.1
        if len(year) == 4:
            return f"{match[1] or 'TR'} {year}/{serial:0>4}"
    raise ValueError("a job number like TR 2026/0001")


def jobs_named(reference: str, prefix: str) -> set[str]:
    """The job numbers in a text like `TR 2026/1 P1` or `Job 2026-0001`."""
    found = set()
    text = re.sub(r"^(JOB )?(?=\d+[-/]\d+$)", prefix, _tidy(reference))
    for year, serial in re.findall(rf"\b{prefix}[-_ ]?(\d{{1,4}}) ?[-_/] ?(\d{{1,4}})\b", text):
        with suppress(ValueError):
            found.add(parse_job(f"{prefix} {year}/{serial}"))
    return found


def _is_year(digits: str) -> bool:
    return len(digits) == 4 and digits.startswith(("19", "20", "21"))


def _numbered(prefix: str, text: str, example: str) -> int:
    match = re.fullmatch(rf"(?:{prefix})? ?(\d{{1,9}})", _tidy(text), re.A)
    if match and int(match[1]):
        return int(match[1])
    raise ValueError(f"{example} or {prefix} {example.split()[-1]}")


def parse_agency(text: str) -> int:
    return _numbered("VA", text, "an agency number like 2876")


def parse_series(text: str) -> int:
    return _numbered("VPRS", text, "a series number like 13181")


def parse_consignment(text: str) -> str:
    if match := _CONSIGNMENT.fullmatch(_tidy(text)):
        return f"{match[1] or 'P'}{match[2]:0>4}"
    raise ValueError("a consignment like P1 or P0001")


DETAILS: dict[str, Callable[[str], Any]] = {
    "job": parse_job,
    "agency": parse_agency,
    "series": parse_series,
    "consignment": parse_consignment,
}


def parse_setting(name: str, value: object, parse: Callable[[str], T]) -> T:
    """Run a parser whose ValueError says what it expects, and fail with a finding."""
    if value is None or not str(value).strip():
        raise failure("setting-missing", f"no {name} was given (--{name})")
    try:
        return parse(str(value))
    except ValueError as expected:
        raise failure("setting-invalid", f"{name} is '{value}', but must be {expected}") from None


@dataclass(frozen=True)
class Label:
    """What is written on and in a piece of media (section 3.1)."""

    job: str
    agency: int
    date: datetime.date
    number: int
    total: int

    def __str__(self) -> str:
        return f"{self.job} VA{self.agency} {self.date:%Y%m%d} {self.number}/{self.total}"

    @classmethod
    def parse(cls, text: str) -> Self:
        match = _LABEL.fullmatch(_tidy(text)[:200])
        if not match or not 1 <= int(match["n"]) <= int(match["total"]):
            raise ValueError("a label like TR 2026/0001 VA2876 20261217 1/3")
        return cls(
            parse_job(match["job"]),
            parse_agency(match["agency"]),
            dates.parse_day(match["date"]),
            int(match["n"]),
            int(match["total"]),
        )


class _Today(datetime.date):
    """The date of a transfer that was given none. Any date made from it counts as given."""

    is_default = False

    def __repr__(self) -> str:
        return repr(datetime.date(self.year, self.month, self.day))


@dataclass(frozen=True)
class Transfer:
    """The numbers that PROV gave a transfer, and the day its media are written."""

    job: str
    agency: int
    series: int
    consignment: str
    date: datetime.date

    @classmethod
    def parse(
        cls,
        *,
        job: str | None,
        agency: str | int | None,
        series: str | int | None,
        consignment: str | int | None,
        date: str | datetime.date | None = None,
    ) -> Self:
        """Take the details in any usual spelling. The error lists all that are wrong."""
        given = {"job": job, "agency": agency, "series": series, "consignment": consignment}
        values: dict[str, Any] = {}
        findings: list[Finding] = []
        for name, parse in DETAILS.items():
            with collecting(findings):
                values[name] = parse_setting(name, given[name], parse)
        values["date"] = today = _Today.today()
        today.is_default = True
        if date:
            with collecting(findings):
                values["date"] = parse_setting("date", date, dates.parse_day)
        raise_if_failed(findings)
        return cls(**values)

    def dated(self, earlier: datetime.date | None) -> Self:
        """With the `earlier` date of a build that goes on, unless it was given one of its own."""
        if not getattr(self.date, "is_default", False):
            return self
        return replace(self, date=earlier or datetime.date.fromordinal(self.date.toordinal()))

    def label(self, number: int, total: int) -> Label:
        return Label(self.job, self.agency, self.date, number, total)

    @property
    def details(self) -> dict[str, object]:
        return page.details(self.job, self.agency, self.series, self.consignment)

    def __str__(self) -> str:
        return f"{self.job}, VA {self.agency}, VPRS {self.series}, consignment {self.consignment}"
