"""What every command shares: its common options, progress, and turning failure into findings."""

import functools
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

import click

import mediaprep
from mediaprep.base.awake import awake
from mediaprep.base.findings import (
    Finding,
    MediaprepError,
    Result,
    apply_strict,
    collecting,
    reason,
)
from mediaprep.base.progress import Step
from mediaprep.cli import windows
from mediaprep.cli.output import Outcome, finish, is_terminal

if TYPE_CHECKING:
    from mediaprep.cli.bar import Bar

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
R = TypeVar("R", bound=Result)


@dataclass
class Run:
    as_json: bool
    strict: bool
    yes: bool
    warnings: Sequence[Finding] = ()  # about the command line, which the job never sees
    result: Result | None = None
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

    def judged(self, result: R) -> R:
        """The result as --strict sees it, kept for the page that --html asks for."""
        self.result = result = replace(result, findings=apply_strict(result.findings, self.strict))
        return result


def example(*commands: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  mediaprep {command}" for command in commands)


def options(*decorators: Decorator) -> Decorator:
    return lambda function: functools.reduce(lambda f, d: d(f), reversed(decorators), function)


def command(
    *examples: str, prompts: bool = False
) -> Callable[[Callable[..., Outcome]], click.Command]:
    """Make a command of a function that takes a `Run` and its options, and returns an `Outcome`."""

    def make(function: Callable[..., Outcome]) -> click.Command:
        @functools.wraps(function)
        def invoke(as_json: bool, strict: bool, yes: bool, verbose: bool, **given: Any) -> None:
            run = Run(as_json, strict, yes)
            if os.name == "nt":
                _expand_paths(made.params, given)
            html = given.pop("html", None)
            outcome = _attempt(lambda: _with_page(function, run, given, html), run)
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
    from mediaprep.base import outputs

    values = (
        v for value in given.values() for v in (value if isinstance(value, tuple) else [value])
    )
    outputs.guard(html, [value for value in values if isinstance(value, str)])
    outcome = _attempt(lambda: function(run, **given), run)
    findings = list(outcome.findings)
    with collecting(findings):
        mediaprep.write_report(run.result or Result(outcome.findings), html)
    return replace(outcome, findings=findings)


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
        return Outcome([Finding("internal-error", f"{type(error).__name__}: {error}")])
    finally:
        run.clear_progress()
