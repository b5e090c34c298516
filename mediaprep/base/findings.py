"""How problems travel: as findings, in a result or in an exception."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from mediaprep.base.catalogue import CATALOGUE, VEO_FAULTS
from mediaprep.base.page import KEEP, Page
from mediaprep.base.wording import brief

_VALUE = re.compile(r"(?<!\w)'.*?'(?!\w)|\d+")
_VALUES_TOLD_APART = 5


@dataclass(frozen=True)
class Finding:
    """One problem. `code` is stable; `message` is for people and may change."""

    code: str
    message: str
    file: str | None = None
    volume: int | None = None

    def __post_init__(self) -> None:
        """Either may quote the input, which may be of any length."""
        object.__setattr__(self, "message", brief(self.message))
        if self.file:
            object.__setattr__(self, "file", brief(self.file))

    @property
    def severity(self) -> Literal["error", "warning"]:
        return "error" if CATALOGUE[self.code].status else "warning"

    @property
    def advice(self) -> str:
        return CATALOGUE[self.code].advice

    def as_json(self) -> dict[str, object]:
        return {
            "code": self.code,
            "severity": self.severity,
            "message": self.message,
            "file": self.file,
            "volume": self.volume,
            "advice": self.advice,
        }


@dataclass(frozen=True)
class Result:
    """What a job found. Each job's result adds its own fields."""

    findings: Sequence[Finding]

    @property
    def ok(self) -> bool:
        return not has_errors(self.findings)

    def page(self) -> Page:
        """What `write_report` shows. A job with more to say has its own."""
        verdict = "No errors" if self.ok else "FAILED: the job was not done"
        return Page("mediaprep", "neutral" if self.ok else "bad", verdict, KEEP, {}, self.findings)


class MediaprepError(Exception):
    """A job could not be done. `findings` holds every reason, and the warnings met on the way."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        super().__init__(findings)
        self.findings = tuple(findings)

    def __str__(self) -> str:
        return "; ".join(
            f"{f.file}: {f.message}" if f.file else f.message
            for f in self.findings
            if f.severity == "error"
        )


def failure(
    code: str, message: str, file: object = None, volume: int | None = None
) -> MediaprepError:
    """An exception that holds one finding."""
    return MediaprepError([Finding(code, message, None if file is None else str(file), volume)])


def require_one_of(argument: str, value: object, choices: Iterable[object]) -> None:
    """Refuse an unknown value for a public function's argument.

    A mistyped one must never be taken for a laxer one.
    """
    allowed = list(choices)
    if value not in allowed:
        listed = ", ".join(map(repr, allowed))
        raise failure("usage", f"{argument} is {value!r}, but must be one of {listed}")


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(f.severity == "error" for f in findings)


def apply_strict(findings: Sequence[Finding], strict: bool) -> list[Finding]:
    """The findings, with an error added where `strict` turns their warnings into a failure."""
    if strict and findings and not has_errors(findings):
        return [*findings, Finding("warnings-refused", "there are warnings, and --strict is on")]
    return list(findings)


def raise_if_failed(findings: Sequence[Finding], strict: bool = False) -> None:
    findings = apply_strict(findings, strict)
    if has_errors(findings):
        raise MediaprepError(findings)


def exit_status(findings: Iterable[Finding]) -> int:
    """Wrong settings outrank a run that could not finish, which outranks what it found."""
    statuses = {CATALOGUE[f.code].status for f in findings}
    return next((status for status in (130, 2, 3, 1) if status in statuses), 0)


def located(
    findings: Iterable[Finding], file: str | None = None, volume: int | None = None
) -> list[Finding]:
    """Fill in the file and volume for findings made by code that doesn't know them."""
    return [replace(f, file=f.file or file, volume=f.volume or volume) for f in findings]


def grouped(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Findings with the same code together, errors first."""
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(finding.code, []).append(finding)
    return sorted(groups.values(), key=lambda group: group[0].severity)


class Cause(NamedTuple):
    """One fault, and the findings that report it."""

    findings: list[Finding]
    varies: bool = False  # the values in their messages differ

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(finding.file or "" for finding in self.findings))


def causes(group: Sequence[Finding]) -> list[Cause]:
    """Findings of one code, with those that report the same fault of a VEO as one, most first."""
    if group[0].code not in VEO_FAULTS:
        return [Cause([finding]) for finding in group]
    exact: dict[str, list[Finding]] = {}
    for finding in group:
        exact.setdefault(finding.message, []).append(finding)
    alike: dict[str, list[list[Finding]]] = {}
    for message, findings in exact.items():
        alike.setdefault(_VALUE.sub("", message), []).append(findings)
    found: list[Cause] = []
    for kinds in alike.values():
        if len(kinds) > _VALUES_TOLD_APART:
            found.append(Cause([finding for findings in kinds for finding in findings], True))
        else:
            found += map(Cause, kinds)
    return sorted(found, key=lambda cause: -len(cause.findings))


def failed(findings: Sequence[Finding]) -> dict[str, str]:
    """For a page: the status of each VEO that an error names."""
    return {
        finding.file: "Missing" if finding.code == "veo-missing" else "Failed"
        for finding in findings
        if finding.file and finding.severity == "error"
    }


def unexpected(error: Exception) -> Finding:
    """For an exception that no job turned into a finding."""
    if isinstance(error, MemoryError):
        return Finding("out-of-memory", "there was not enough memory to finish the job")
    return Finding("internal-error", f"{type(error).__name__}: {error}")


class InUse(OSError):
    """A file stayed open in another program for as long as we waited."""


def reason(error: OSError) -> str:
    return error.strerror or str(error)


@contextmanager
def collecting(findings: list[Finding]) -> Iterator[None]:
    """Add a failure inside the block to `findings` and go on, so that one run reports all."""
    try:
        yield
    except MediaprepError as error:
        findings.extend(error.findings)


@contextmanager
def keeping(findings: Sequence[Finding]) -> Iterator[None]:
    """Make a failure inside the block carry the findings gathered before it."""
    try:
        yield
    except MediaprepError as error:
        raise MediaprepError([*findings, *error.findings]) from error


@contextmanager
def os_errors(code: str, file: object) -> Iterator[None]:
    """Turn an operating-system error inside the block into a finding about `file`."""
    try:
        yield
    except OSError as error:
        raise failure(
            "output-in-use" if isinstance(error, InUse) else code, reason(error), file
        ) from error
