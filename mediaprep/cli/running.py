"""What every command shares: its common options, progress, and turning failure into findings."""

import functools
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeVar

import click

import mediaprep
from mediaprep.base import fs
from mediaprep.base.awake import awake
from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    Result,
    apply_strict,
    collecting,
    reason,
    unexpected,
)
from mediaprep.base.progress import Step
from mediaprep.cli import windows
from mediaprep.cli.output import Outcome, finish, is_terminal

if TYPE_CHECKING:
    from mediaprep.cli.bar import Bar

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
R = TypeVar("R", bound=Result)

_OUTPUTS = ("output", "leave_out", "resubmit", "resend", "ledger", "html", "email", "certificate")


@dataclass
class Run:
    as_json: bool
    strict: bool
    yes: bool
    warnings: Sequence[Finding] = ()  # about the command line, which the job never sees
    result: Result | None = None
    kept_earlier: list[str] = field(default_factory=list)
    _bar: "Bar | None" = None

    @property
    def can_prompt(self) -> bool:
        return not self.yes and not self.as_json and is_terminal(sys.stdin)

    @property
    def progress(self) -> Callable[[Step], None] | None:
        return self._show if is_terminal(sys.stderr) else None

    def _show(self, step: Step) -> None:
        if self._bar is None:
            from mediaprep.cli.bar import Bar

            self._bar = Bar()
        self._bar.show(step)

    def clear_progress(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None

    def keep(self, path: os.PathLike[str] | None) -> None:
        """Note the new name of a file that an output would have replaced."""
        self.kept_earlier += [os.fspath(path)] if path else []

    def judged(self, result: R) -> R:
        """The result as --strict sees it, kept for the page that --html asks for."""
        self.result = result = replace(result, findings=apply_strict(result.findings, self.strict))
        return result


def example(*commands: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  mediaprep {command}" for command in commands)


def options(*decorators: Decorator) -> Decorator:
    return lambda function: functools.reduce(lambda f, d: d(f), reversed(decorators), function)


def command(
    *examples: str, prompts: bool = False, reads_volumes: bool = False
) -> Callable[[Callable[..., Outcome]], click.Command]:
    """Make a command of a function that takes a `Run` and its options, and returns an `Outcome`."""

    def make(function: Callable[..., Outcome]) -> click.Command:
        @functools.wraps(function)
        def invoke(as_json: bool, strict: bool, yes: bool, verbose: bool, **given: Any) -> None:
            run = Run(as_json, strict, yes)
            if os.name == "nt":
                _expand_paths(made.params, given)

            def job() -> Outcome:
                _guard(made.params, given, reads_volumes)
                return _with_page(function, run, given, given.pop("html", None))

            with fs.noting_lacks() as lacks:
                outcome = _attempt(job, run)
            outcome.findings = lacks.added_to(outcome.findings)
            if run.kept_earlier:
                outcome = _with_kept(outcome, run.kept_earlier)
            outcome.findings = apply_strict([*run.warnings, *outcome.findings], run.strict)
            click.get_current_context().exit(finish(outcome, as_json, verbose))

        made = click.command(epilog=example(*examples))(invoke)
        made.params += [
            click.Option(["--yes", "-y"], is_flag=True, help="Never prompt.", hidden=not prompts),
            click.Option(["--strict"], is_flag=True, help="Fail on warnings too."),
            click.Option(["--verbose", "-v"], is_flag=True, help="List every finding."),
            click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON object only."),
        ]
        return made

    return make


def _expand_paths(parameters: Sequence[click.Parameter], given: dict[str, Any]) -> None:
    """A pattern that stands where one path is wanted is left alone, unless it matches just one."""
    for name in (p.name for p in parameters if isinstance(p.type, click.Path) and p.name):
        if isinstance(typed := given[name], tuple):
            given[name] = tuple(path for pattern in typed for path in windows.expanded(pattern))
        elif typed and len(paths := windows.expanded(typed)) == 1:
            given[name] = paths[0]


def _with_page(
    function: Callable[..., Outcome], run: Run, given: dict[str, Any], html: str | None
) -> Outcome:
    """A run that fails early gets a page too, so that an earlier run's never stands for it."""
    if not html:
        return function(run, **given)
    outcome = _attempt(lambda: function(run, **given), run)
    findings = list(outcome.findings)
    with collecting(findings):
        page = mediaprep.write_report(run.result or Result(outcome.findings), html)
        run.keep(page.kept_earlier)
    return replace(outcome, findings=findings)


def _guard(
    parameters: Sequence[click.Parameter], given: dict[str, Any], reads_volumes: bool
) -> None:
    """Each job guards its own outputs. Only here are all the paths of a run known together."""
    written = [path for name in _OUTPUTS if (path := given.get(name)) and path != "-"]
    if not written:
        return
    from mediaprep.base import outputs

    paths = (p.name for p in parameters if isinstance(p.type, click.Path))
    values = [given[name] for name in paths if name and name not in _OUTPUTS]
    reads = [v for value in values for v in (value if isinstance(value, tuple) else [value])]
    outputs.require_apart(written, reads)
    for name, kind in (("html", outputs.Kind.PAGE), ("email", outputs.Kind.EMAIL)):
        if output := given.get(name):
            volumes = []
            if reads_volumes:
                from mediaprep.verify.inputs import volumes_around

                volumes = volumes_around(output, given["paths"])
            outputs.guard(output, kind, volumes=volumes)


def _with_kept(outcome: Outcome, kept: Sequence[str]) -> Outcome:
    """No warning: nothing is lost, and --strict must not fail a job that is done."""
    lines = [f"The earlier file says what this one doesn't, so it is kept as {p}." for p in kept]
    return replace(
        outcome,
        lines=chain(lines, outcome.lines),
        data=lambda: {**outcome.data(), "kept_earlier": kept},
    )


def _attempt(job: Callable[[], Outcome], run: Run) -> Outcome:
    try:
        with awake():
            return job()
    except MediaprepError as error:
        return Outcome(error.findings)
    except (KeyboardInterrupt, click.Abort):
        return Outcome([Finding("interrupted", "stopped before the job was finished")])
    except click.UsageError as error:
        return Outcome([Finding("usage", error.format_message())])
    except Exception as error:
        if os.environ.get("MEDIAPREP_DEBUG"):
            raise
        if isinstance(error, OSError):
            return Outcome(
                [Finding("read-failed", reason(error), error.filename and str(error.filename))]
            )
        return Outcome([unexpected(error)])
    finally:
        run.clear_progress()
