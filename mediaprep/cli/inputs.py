"""The options that name a Set and its transfer, merged with transfer.toml."""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click
from click.shell_completion import CompletionItem

import mediaprep
from mediaprep.base.findings import Finding, MediaprepError, collecting, failure
from mediaprep.cli.running import Decorator, Run, options

if TYPE_CHECKING:
    from mediaprep import Media, Transfer

PATH = click.Path(readable=False)  # completes file names; the library reports what is wrong


def _choice(flag: str, metavar: str, text: str) -> Decorator:
    def complete(ctx: click.Context, param: click.Parameter, start: str) -> list[CompletionItem]:
        from mediaprep.media.table import CHOICES, MEDIA

        choices = CHOICES.get(param.name or "", ("cd", *MEDIA))
        return [CompletionItem(choice) for choice in choices if choice.startswith(start)]

    return click.option(flag, metavar=metavar, help=text, shell_complete=complete)


extension_option = click.option(
    "--extension", multiple=True, metavar="EXT", help="Another ending for VEO files. Repeatable."
)
config_option = click.option(
    "--config", type=PATH, metavar="FILE", help="Settings to use instead of SET/transfer.toml."
)
schema_option = click.option(
    "--schema", type=PATH, metavar="FILE", help="Validate the manifest with this XSD, not ours."
)
checksums_option = click.option(
    "--checksums", type=PATH, metavar="FILE", help="The build's SHA256SUMS."
)
check_option = click.option("--check", is_flag=True, help="Stop if PROV would reject a VEO.")
leave_out_option = click.option(
    "--leave-out",
    type=PATH,
    metavar="FILE",
    help="Leave out the VEOs that PROV would reject, and list them here.",
)
html_option = click.option("--html", type=PATH, metavar="FILE", help="Also write a page to email.")
set_options = options(
    click.argument("paths", nargs=-1, type=PATH, metavar="SET..."),
    click.option("--files-from", type=PATH, metavar="FILE", help="Read VEO paths, one a line."),
    extension_option,
    config_option,
)
owner_options = options(
    click.option("--agency", metavar="NUMBER", help="The agency's VA number, like 2876."),
    click.option("--series", metavar="NUMBER", help="The series' VPRS number, like 13181."),
)
detail_options = options(
    click.option("--job", metavar="JOB", help='The job number, like "TR 2026/0001".'),
    owner_options,
    click.option("--consignment", metavar="CODE", help="The consignment, like P1."),
    click.option("--date", metavar="DATE", help="The day the media are written [today]."),
)
media_options = options(
    _choice("--media", "MEDIUM", "cd, cd63, cd74, cd80, dvd, dds1-4, lto1-10 or drive [dvd]."),
    click.option("--capacity", metavar="SIZE", help="The most in one volume, like 650MB."),
    _choice("--packing", "HOW", "fewest, in-order or by-file [fewest]."),
    _choice("--filesystem", "KIND", "For discs: auto, joliet or udf [auto]."),
    _choice("--tar-format", "KIND", "For tapes: pax or ustar [pax]."),
    click.option("--block-size", metavar="SIZE", help="For tapes [DDS 10240, LTO 32256]."),
)


class Inputs:
    """A command's Set and settings. Faults are gathered, and raised together by `require_sound`."""

    def __init__(self, run: Run, given: dict[str, Any]) -> None:
        from mediaprep import settings
        from mediaprep.base import outputs
        from mediaprep.veo.find import read_list

        self._run = run
        self._faults: list[Finding] = []
        self.paths = list(given.get("paths", ()))
        if given.get("files_from"):
            self.paths += read_list(given["files_from"])
        elif not self.paths:
            raise failure("usage", "name the Set: a folder, VEO files, or --files-from FILE")
        self.config = given.get("config") or settings.find(self.paths)
        if given.get("leave_out") and os.path.exists(given["leave_out"]):
            outputs.guard(given["leave_out"], [given.get("files_from"), self.config])
        self.saved = settings.read(self.config) if self.config else {}
        flags = {
            name: given.get(name) for name in settings.SETTINGS if given.get(name) not in (None, ())
        }
        self.values = self.saved | flags
        if "media" in flags and "capacity" not in flags and not self._same_medium(given["media"]):
            self.values.pop("capacity", None)  # it was meant for the medium saved with it
        self.extensions: Sequence[str] = self.values.get("extension", ())
        run.strict = run.strict or self.saved.get("strict", False)

    def _same_medium(self, chosen: str) -> bool:
        from mediaprep.media.table import parse_medium

        with suppress(ValueError):
            return parse_medium(chosen) == parse_medium(str(self.saved.get("media", chosen)))
        return False

    def transfer(self, required: bool = True) -> "Transfer | None":
        from mediaprep.settings import TRANSFER_SETTINGS

        faults: list[Finding] = []
        with collecting(faults):
            return mediaprep.Transfer.parse(**{n: self.values.get(n) for n in TRANSFER_SETTINGS})
        self._faults += [f for f in faults if required or f.code != "setting-missing"]
        return None

    def number(self, name: str) -> int | None:
        """The agency or series, if it was given."""
        from mediaprep.transfer import DETAILS, parse_setting

        with collecting(self._faults):
            if name in self.values:
                return int(parse_setting(name, self.values[name], DETAILS[name]))
        return None

    def media(self) -> "Media | None":
        from mediaprep.settings import MEDIA_SETTINGS

        with collecting(self._faults):
            return mediaprep.Media.parse(**{n: self.values.get(n) for n in MEDIA_SETTINGS})
        return None

    def require_sound(self) -> None:
        """Where the settings are wrong, the Set's own errors are reported in the same run."""
        if self._faults:
            from mediaprep.veo.read import read_set

            found = read_set(self.paths, self.extensions, self._run.progress)
            raise MediaprepError(
                self._faults + [f for f in found.findings if f.severity == "error"]
            )
