"""What every command shares: its common options, progress, and turning failure into findings."""

import functools
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

import click

import mediaprep
from mediaprep.cli.output import Outcome, finish
from mediaprep.findings import Finding, MediaprepError, apply_strict, collecting, reason
from mediaprep.progress import Step

if TYPE_CHECKING:
    from mediaprep.check import Checked
    from mediaprep.cli.bar import Bar
    from mediaprep.custody.reconcile import Reconciled
    from mediaprep.verify.result import Verified

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
Judged = TypeVar("Judged", "Checked", "Verified", "Reconciled")


@dataclass
class Run:
    as_json: bool
    strict: bool
    yes: bool
    _bar: "Bar | None" = None

    @property
    def can_prompt(self) -> bool:
        return not self.yes and not self.as_json and bool(sys.stdin) and sys.stdin.isatty()

    @property
    def progress(self) -> Callable[[Step], None] | None:
        return self._show if sys.stderr and sys.stderr.isatty() else None

    def _show(self, step: Step) -> None:
        if self._bar is None:
            from mediaprep.cli.bar import Bar

            self._bar = Bar()
        self._bar.show(step)

    def clear_progress(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None

    def judged(self, result: Judged, html: str | None) -> Judged:
        """The result as --strict sees it, with its page written if one was asked for."""
        findings = apply_strict(result.findings, self.strict)
        if html:
            with collecting(findings):
                mediaprep.write_report(replace(result, findings=findings), html)
        return replace(result, findings=findings)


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
            outcome = _attempt(function, run, given)
            outcome.findings = apply_strict(outcome.findings, run.strict)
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


def _attempt(function: Callable[..., Outcome], run: Run, given: dict[str, Any]) -> Outcome:
    try:
        return function(run, **given)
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
