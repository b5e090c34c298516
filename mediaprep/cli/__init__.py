"""The command line: the only part of mediaprep that prints, prompts or exits."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

import click

from mediaprep import __version__
from mediaprep.base.findings import Finding
from mediaprep.base.wording import brief, printable
from mediaprep.cli import (
    app,
    custody,
    devices,
    init,
    prepare,
    report,
    sample,
    show,
    status,
    upload,
    verify,
    windows,
)
from mediaprep.cli.output import Outcome, finish, tolerate_any_text
from mediaprep.cli.running import example


def _leave_ascii_locale() -> None:
    """Start again with file names read as UTF-8, which Python can choose only as it starts.

    In ASCII no accented name equals the one in a manifest, so a VEO would seem to be missing.
    """
    if sys.getfilesystemencoding() == "ascii" and not sys.flags.utf8_mode and sys.executable:
        environment = {"PYTHONIOENCODING": "ascii", **os.environ, "PYTHONUTF8": "1"}
        with suppress(OSError):
            os.execve(sys.executable, [sys.executable, "-Xutf8", *sys.orig_argv[1:]], environment)


def _show(error: click.UsageError) -> None:
    """It may quote what was typed, or a name that the shell filled in."""
    error.show(shown := io.StringIO())
    for line in shown.getvalue().removesuffix("\n").split("\n"):
        click.echo(printable(brief(line)), err=True)


class _Main(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # in the order of a transfer's steps

    def main(self, args: Sequence[str] | None = None, *more: Any, **options: Any) -> NoReturn:
        """As click's, but a wrong command line also answers in JSON when asked to."""
        if args is None:
            _leave_ascii_locale()
        tolerate_any_text()
        gc.set_threshold(50_000, 20, 100)  # a large Set is millions of objects that all stay alive
        atexit.register(gc.freeze)  # nor need they be walked once more at exit
        options["standalone_mode"] = False
        as_json = "--json" in (sys.argv[1:] if args is None else args)
        try:
            if args is None and os.name == "nt":
                windows.refuse_stray_quotes(args := sys.argv[1:])  # and click must expand none
            code = super().main(args, *more, **options)
        except click.UsageError as error:
            if not as_json:
                _show(error)
                sys.exit(error.exit_code)
            code = finish(Outcome([Finding("usage", error.format_message())]), as_json)
        except click.Abort:
            code = finish(Outcome([Finding("interrupted", "stopped")]), as_json)
        sys.exit(code)


@click.group(
    "mediaprep",
    cls=_Main,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=example("app", "init records", "check records", "build records --out out"),
)
@click.version_option(__version__, prog_name="mediaprep")
def main() -> None:
    """Send digital records (VEOs) to Public Record Office Victoria (PROV).

    Add --help to any command for its options and an example.
    """


for _command in (
    *(init.init, verify.check, show.show, sample.sample),
    *(prepare.plan, prepare.build, prepare.manifest),
    *(devices.burn, devices.tape, devices.copy, upload.upload),
    *(verify.verify, verify.extract, custody.custody),
    *(status.status, status.mark, report.report, report.export, app.app),
):
    main.add_command(_command)
