"""Show a command's outcome, to people or as JSON."""

import errno
import io
import json
import os
import shutil
import sys
import textwrap
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, TYPE_CHECKING, Any

import click

from mediaprep.base import fs, names
from mediaprep.base.findings import Cause, Finding, causes, collecting, exit_status, grouped, reason
from mediaprep.base.wording import count, printable, quoted

if TYPE_CHECKING:
    from mediaprep import Draft, NextStep

_SHOWN = {"warning": 3, "error": 200}  # of each code, without --verbose
_AS_MANY_AS_ERRORS = ("veo-rejected", "veo-left-out")
_COLOURS = {"warning": "yellow", "error": "red"}


@dataclass
class Outcome:
    findings: Sequence[Finding]
    lines: Iterable[str] = ()
    data: Callable[[], Mapping[str, object]] = dict  # only called for --json
    document: Iterable[str] = field(default=())  # goes to standard output as UTF-8, untouched
    implied: Collection[str] = ()  # codes that only --verbose and --json show


def tolerate_any_text() -> None:
    """A Windows code page can't show every name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def is_terminal(stream: IO[Any] | None) -> bool:
    if not stream or not stream.isatty():
        return False
    if sys.platform == "win32":  # where NUL, like any other device, passes for one
        import ctypes
        import msvcrt

        handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        return bool(
            ctypes.WinDLL("kernel32").GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong()))
        )
    return True


def finish(outcome: Outcome, as_json: bool, verbose: bool = False) -> int:
    """Print the outcome and return the exit status."""
    status = exit_status(outcome.findings)
    try:
        if as_json:
            findings = [finding.as_json() for finding in outcome.findings]
            click.echo(json.dumps({"ok": not status, "findings": findings, **outcome.data()}))
            return status
        shown = [f for f in outcome.findings if verbose or f.code not in outcome.implied]
        show_findings(shown, verbose)
        for part in outcome.document:
            sys.stdout.buffer.write(part.encode())
        sys.stdout.flush()
        say(outcome.lines, err=bool(outcome.document))
    except OSError as error:
        _discard(sys.stdout)
        # A reader that has seen enough is no failure, unless it was to get a whole document.
        is_closed = isinstance(error, BrokenPipeError) or (
            os.name == "nt" and error.errno == errno.EINVAL  # its word for a closed pipe
        )
        if not is_closed:
            say([f"error: standard output cannot be written: {reason(error)}"], err=True)
        if not is_closed or outcome.document:
            return status or 3
    return status


def _discard(stream: IO[Any]) -> None:
    os.dup2(fs.descriptor(os.devnull, os.O_WRONLY), stream.fileno())


def say(lines: Iterable[str], err: bool = False, colour: str | None = None) -> None:
    """Users' text is in these lines, so nothing in them may drive the terminal."""
    stream = sys.stderr if err else sys.stdout
    wraps = is_terminal(stream)
    try:
        for line in lines:
            text = _wrapped(printable(line)) if wraps else printable(line)
            plain = not colour or os.environ.get("NO_COLOR")
            click.echo(text if plain else click.style(text, fg=colour), err=err)
    except OSError:
        if not err:
            raise
        _discard(stream)


def _wrapped(line: str) -> str:
    """Prose is wrapped at spaces. Tables and commands, which have runs of them, are left whole."""
    indent = line[: len(line) - len(line.lstrip())]
    if "  " in line.strip() or len(indent) > 4:
        return line
    width = max(20, shutil.get_terminal_size().columns - 1)
    return textwrap.fill(
        line, width, subsequent_indent=indent + "  ", break_long_words=False, break_on_hyphens=False
    )


def show_findings(findings: Sequence[Finding], verbose: bool) -> None:
    # Errors come last, where the eye lands.
    for group in sorted(grouped(findings), key=lambda group: group[0].severity, reverse=True):
        first = group[0]
        heading = first.severity if len(group) == 1 else count(len(group), first.severity)
        say([f"{heading} [{first.code}]"], err=True, colour=_COLOURS[first.severity])
        most = _SHOWN["error" if first.code in _AS_MANY_AS_ERRORS else first.severity]
        shown = [Cause([finding]) for finding in group] if verbose else causes(group)[:most]
        say((line for cause in shown for line in _cause_lines(cause)), err=True)
        if more := len(group) - sum(len(cause.findings) for cause in shown):
            say([f"  and {more:,} more (--verbose lists them)"], err=True)
        say([f"  -> {first.advice}", ""], err=True)


def _cause_lines(cause: Cause) -> Iterator[str]:
    first, files = cause.findings[0], cause.files
    if len(cause.findings) == 1 or cause.varies:
        volume = f"volume {first.volume}" if first.volume else None
        yield "  " + ": ".join(filter(None, (volume, first.file, first.message)))
    else:
        yield f"  {first.message}"
    if len(cause.findings) > 1:
        how = "likewise, with other values (--verbose lists them), in" if cause.varies else "in"
        yield f"    {how} {count(len(files), 'VEO')}: {names.some(files)}"


def table(
    heads: Sequence[str], rows: Sequence[Sequence[str]], right: Sequence[int]
) -> Iterator[str]:
    """Cells are never cut: a label must be copied whole, however narrow the terminal."""
    widths = [max(map(len, column)) for column in zip(heads, *rows, strict=True)]
    for row in (heads, *rows):
        cells = (
            c.rjust(widths[i]) if i in right else c.ljust(widths[i]) for i, c in enumerate(row)
        )
        yield "  ".join(cells).rstrip()


def command_line(*words: object) -> str:
    return "     " + quoted("mediaprep", *words)


def save_question(question: "Draft | None", path: str | None, findings: list[Finding]) -> list[str]:
    """Save the question for the archivist if --email asks for it, and return a line on that."""
    if not path:
        return []
    if not question:
        return [f"No copy of a VEO is in doubt, so {path} was not written."]
    with collecting(findings):
        question.save(path)
        return [f"{path} is the question for your transfer archivist."]
    return []


def step_lines(step: "NextStep", prefix: str = "") -> Iterator[str]:
    yield prefix + step.text
    if step.command:
        yield command_line(*step.command)
