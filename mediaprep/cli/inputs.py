"""The options that name a Set and its transfer."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import click
from click.shell_completion import CompletionItem

import mediaprep
from mediaprep.cli.running import Decorator, Run, options

if TYPE_CHECKING:
    from mediaprep import Settings


class _Path(click.Path):
    """It completes file names, and looks at no file: the library reports what is wrong."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return value


PATH = _Path()


def _choice(flag: str, metavar: str, text: str) -> Decorator:
    def complete(ctx: click.Context, param: click.Parameter, start: str) -> list[CompletionItem]:
        from mediaprep.media.table import CHOICES, MEDIA, UPLOAD

        choices = CHOICES.get(param.name or "", ("cd", *MEDIA, UPLOAD))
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
    "--checksums",
    type=PATH,
    metavar="FILE",
    help="SHA256SUMS, inventory.csv or Get-FileHash's CSV.",
)
check_option = click.option("--check", is_flag=True, help="Stop if PROV would reject a VEO.")
leave_out_option = click.option(
    "--leave-out",
    type=PATH,
    metavar="FILE",
    help="Leave out the VEOs that PROV would reject, and list them here.",
)
moved_set_option = click.option(
    "--set",
    "set_paths",
    multiple=True,
    type=PATH,
    metavar="FOLDER",
    help="Where the Set is now, if it has moved. Repeatable.",
)
edition_option = click.option(
    "--edition", type=int, metavar="N", help="One that a rebuild replaced, as `status` numbers it."
)
html_option = click.option("--html", type=PATH, metavar="FILE", help="Also write a page to email.")
set_options = options(
    click.argument("paths", nargs=-1, type=PATH, metavar="SET..."),
    click.option(
        "--files-from",
        type=PATH,
        metavar="FILE",
        help="Read VEO paths, or names in SET, one a line.",
    ),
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
contact_option = click.option(
    "--contact", metavar="TEXT", help="Your name, phone and email, for PROV to reach you."
)
email_option = click.option("--email", type=PATH, metavar="FILE", help="Draft the email, as .eml.")
question_option = click.option(
    "--email", type=PATH, metavar="FILE", help="Draft the question about any VEO in doubt, as .eml."
)
media_options = options(
    _choice("--media", "MEDIUM", "cd, cd63/74/80, dvd, dds1-4, lto1-10, drive or upload [dvd]."),
    click.option("--capacity", metavar="SIZE", help="The most in one volume, like 650MB."),
    _choice("--packing", "HOW", "fewest, in-order or by-file [fewest]."),
    _choice("--filesystem", "KIND", "For discs: auto, joliet or udf [auto]."),
    _choice("--tar-format", "KIND", "For tapes: pax or ustar [pax]."),
    click.option("--block-size", metavar="SIZE", help="For tapes [DDS 10240, LTO 32256]."),
)


def chosen(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of a command's options that are settings, and were given."""
    from mediaprep.settings import SETTINGS

    return {name: given[name] for name in SETTINGS if given.get(name) not in (None, ())}


def load(run: Run, given: Mapping[str, Any]) -> "Settings":
    settings = mediaprep.load_settings(
        given["paths"],
        **{name: given.get(name) for name in ("files_from", "config", "leave_out")},
        progress=run.progress,
        **chosen(given),
    )
    run.strict = run.strict or settings.strict
    run.warnings = settings.findings
    return settings
