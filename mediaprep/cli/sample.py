"""`sample`."""

from typing import Any

import click

import mediaprep
from mediaprep.base.wording import count
from mediaprep.cli.inputs import (
    PATH,
    contact_option,
    detail_options,
    email_option,
    load,
    set_options,
)
from mediaprep.cli.output import Outcome
from mediaprep.cli.running import Run, command


@command("sample records --out sample --email sample.eml")
@set_options
@click.option("--out", "-o", required=True, type=PATH, metavar="DIR", help="A new folder for it.")
@detail_options
@contact_option
@email_option
def sample(run: Run, out: str, email: str | None, **given: Any) -> Outcome:
    """Pick the representative VEOs that PROV tests first, with a sample manifest.

    They are sound, and between them cover the Set's versions, kinds, signers and formats. Open
    records are preferred.
    """
    settings = load(run, given)
    made = mediaprep.make_sample(
        settings.paths,
        out,
        settings.for_manifest(electronic=True)[0],
        contact=settings.contact,
        strict=run.strict,
        extensions=settings.extensions,
        progress=run.progress,
    )
    lines = [f"{out} has copies of {count(len(made.veos), 'VEO')}, and their manifest.xml:"]
    lines += (f"  {veo.name}: {veo.description.title}" for veo in made.veos)
    lines += (f"{aspect}: {', '.join(values)}" for aspect, values in made.covers.items())
    if made.passed_over:
        lines.append(f"Passed over as faulty: {count(made.passed_over, 'VEO')}. `check` says why.")
    if made.caution:
        lines.append(made.caution)
    if email:
        made.draft.save(email)
    lines.append(f"Send {email or 'them'} to your transfer archivist, for PROV to test.")
    lines.append("A sample is not a sending: these VEOs must still go with the Set.")
    return Outcome(
        made.findings,
        lines,
        lambda: {
            "veos": [veo.name for veo in made.veos],
            "manifest": str(made.folder / "manifest.xml"),
            "covers": made.covers,
            "passed_over": made.passed_over,
            "not_open": [veo.name for veo in made.not_open],
        },
    )
