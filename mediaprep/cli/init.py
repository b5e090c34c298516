"""`init`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import mediaprep
from mediaprep.base import files, names
from mediaprep.base.findings import Finding, collecting, failure, raise_if_failed
from mediaprep.cli.inputs import PATH, detail_options, extension_option, media_options
from mediaprep.cli.output import Outcome, command_line, say
from mediaprep.cli.running import Run, command

_QUESTIONS = {
    "job": "Job number from PROV (like TR 2026/0001)",
    "agency": "Agency number (like VA 2876)",
    "series": "Series number (like VPRS 13181)",
    "consignment": "Consignment (like P1)",
    "media": "Media (cd, dvd, dds1-4, lto1-10, drive, or none to upload)",
    "capacity": "Space on each drive (like 900GB)",
}


@command("init records", prompts=True)
@click.argument("folder", default=".", type=PATH, metavar="[SET]")
@detail_options
@media_options
@extension_option
@click.option("--force", is_flag=True, help="Replace an existing transfer.toml.")
def init(run: Run, folder: str, force: bool, **given: Any) -> Outcome:
    """Ask for a transfer's details, and save them with the Set.

    They go into SET/transfer.toml, where the other commands find them.
    """
    from mediaprep import settings
    from mediaprep.media.table import DEFAULT_MEDIUM, is_drive, parse_medium
    from mediaprep.transfer import DETAILS

    path = Path(folder, names.SETTINGS)
    if not path.parent.is_dir():
        raise failure("path-unreadable", "there is no such folder", folder)
    if path.exists() and not force:
        raise failure("output-occupied", "it already exists; you can also edit it in Notepad", path)
    values = {n: given[n] for n in settings.SETTINGS if given.get(n) not in (None, ())}
    if not run.yes and not run.as_json and not values.keys() >= DETAILS.keys():
        for name in DETAILS:
            _ask(values, name, DETAILS[name])
        _ask(values, "media", lambda t: t.lower() == "none" or parse_medium(t), DEFAULT_MEDIUM)
        if is_drive(values.get("media", "")):
            _ask(values, "capacity", _parse_drive_size)
    if values.get("media", "").lower() == "none":
        del values["media"]

    findings: list[Finding] = []
    with collecting(findings):
        transfer = mediaprep.Transfer.parse(
            **{n: values.get(n) for n in settings.TRANSFER_SETTINGS}
        )
        values |= {name: getattr(transfer, name) for name in DETAILS}
    with collecting(findings):
        mediaprep.Media.parse(**{name: values.get(name) for name in settings.MEDIA_SETTINGS})
    raise_if_failed(findings)
    files.write_text(
        path, settings.render({n: values[n] for n in settings.SETTINGS if n in values})
    )
    lines = [f"Saved {path}. Next, check the Set:", command_line("check", folder)]
    return Outcome([], lines, lambda: {"config": str(path), "settings": values})


def _parse_drive_size(text: str) -> None:
    from mediaprep.media.table import parse_size

    if parse_size(text) < 100_000 and text.isdecimal():
        raise ValueError("a size with its unit, like 900GB")


def _ask(
    values: dict[str, Any], name: str, parse: Callable[[str], object], default: str | None = None
) -> None:
    """Ask until the answer will do. If the input ends, the setting stays unset."""
    while name not in values:
        try:
            answer = click.prompt(_QUESTIONS[name], default=default).strip()
            parse(answer)
        except click.Abort as abort:
            if isinstance(abort.__context__, KeyboardInterrupt):
                raise
            say([""])
            return
        except ValueError as expected:
            say([f"That is not {expected}."])
        else:
            values[name] = answer
