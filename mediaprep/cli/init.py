"""`init`."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click

import mediaprep
from mediaprep.cli.inputs import (
    PATH,
    chosen,
    contact_option,
    detail_options,
    extension_option,
    media_options,
)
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
@contact_option
@media_options
@extension_option
@click.option("--force", is_flag=True, help="Replace transfer.toml, offering its answers.")
def init(run: Run, folder: str, force: bool, **given: Any) -> Outcome:
    """Ask for a transfer's details, and save them with the Set.

    They go into SET/transfer.toml, where the other commands find them.
    """
    from mediaprep.settings import new_path
    from mediaprep.transfer import DETAILS

    new_path(folder, force)  # before any question is asked
    values, old = chosen(given), {}
    if not run.yes and not run.as_json and not values.keys() >= DETAILS.keys():
        with suppress(mediaprep.MediaprepError):  # a damaged file has no answers to offer
            old = dict(mediaprep.load_settings(folder).values)
        _ask_all(values, old)
    saved = mediaprep.save_settings(folder, force=force, update=bool(old), **values)
    lines = [f"Saved {saved.config}. Next, check the Set:", command_line("check", folder)]
    seen = mediaprep.suggest_details(folder, extensions=saved.extensions)
    lines[:0] = (f"Is the {name} right? {why}" for name, why in seen.queries(saved.values).items())
    return Outcome([], lines, lambda: {"config": str(saved.config), "settings": saved.values})


def _ask_all(values: dict[str, Any], old: dict[str, Any]) -> None:
    from mediaprep.media.table import DEFAULT_MEDIUM, is_drive, parse_medium
    from mediaprep.transfer import DETAILS

    for name, parse in DETAILS.items():
        _ask(values, name, parse, old.get(name))
    medium = old.get("media", "none" if old else DEFAULT_MEDIUM)
    _ask(values, "media", lambda text: text.lower() == "none" or parse_medium(text), medium)
    if is_drive(values.get("media", "")):
        size = old.get("capacity") if is_drive(str(medium)) else None
        _ask(values, "capacity", _parse_drive_size, size)


def _parse_drive_size(text: str) -> None:
    from mediaprep.media.table import parse_size

    if parse_size(text) < 100_000 and text.isdecimal():
        raise ValueError("a size with its unit, like 900GB")


def _ask(
    values: dict[str, Any], name: str, parse: Callable[[str], object], default: object
) -> None:
    """Ask until the answer will do. If the input ends, the setting stays unset."""
    while name not in values:
        try:
            answer = click.prompt(
                _QUESTIONS[name], default=str(default) if default else None
            ).strip()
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
