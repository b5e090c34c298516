"""`show`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

import mediaprep
from mediaprep.base.wording import count, size
from mediaprep.cli.inputs import PATH
from mediaprep.cli.output import Outcome
from mediaprep.cli.running import Run, command

if TYPE_CHECKING:
    from mediaprep import Shown

_MOST_RELATED = 20


@command("show records/minutes.veo --documents minutes")
@click.argument("veo", type=PATH, metavar="VEO")
@click.option("--documents", type=PATH, metavar="DIR", help="Save its documents in this folder.")
@click.option("--set", "set_path", type=PATH, metavar="FOLDER", help="Where its File VEO may be.")
def show(run: Run, veo: str, documents: str | None, set_path: str | None) -> Outcome:
    """Show what one VEO is, holds and is signed by.

    It is checked as `check` would, and as much as can be read of a faulty one is shown.
    """
    from mediaprep.veo.read import read_set

    among = read_set(set_path, progress=run.progress).veos if set_path else None
    shown = mediaprep.show_veo(veo, among=among, documents=documents)
    return Outcome(shown.findings, _lines(shown), lambda: _json(shown))


def _lines(shown: "Shown") -> Iterator[str]:
    yield shown.title or f"{shown.name} has no title that can be read"
    yield from (f"  {label + ':':<20}{value}" for label, value in shown.facts.items())
    related = [f"{veo.description.title} ({veo.name})" for veo in shown.related or ()]
    if (more := len(related) - _MOST_RELATED) > 0:
        related[_MOST_RELATED:] = [f"and {more:,} more, which --json lists"]
    is_filed = shown.description and shown.description.filed_in
    if shown.description and (is_filed or not shown.description.is_record) and not related:
        related = ["None was found here; name the Set with --set"]
    sections = {
        "In the file" if is_filed else "Its records": related,
        "Documents": [
            f"{each.name}: {each.format.upper() or 'format not stated'}, "
            + ("cannot be read" if each.size is None else size(each.size))
            for each in shown.documents
        ],
        "History": [", ".join(filter(None, event)) for event in shown.history],
        "Signed by, as the VEO states": [
            ", ".join(filter(None, (s.signer or s.certificate or "no name", s.time, s.covers)))
            + (f" (certificate of {s.certificate}, from {s.issuer})" if s.certificate else "")
            for s in shown.signatures
        ],
        f"Saved {count(len(shown.saved), 'document')}": list(map(str, shown.saved)),
    }
    for heading, lines in sections.items():
        yield from ["", heading, *(f"  {line}" for line in lines)] if lines else ()
    yield from ("", f"{shown.verdict}. {shown.why}".strip())


def _json(shown: "Shown") -> dict[str, object]:
    about = shown.description
    described = {**about._asdict(), "identifier": about.identifier._asdict()} if about else None
    return {
        "name": shown.name,
        "size": shown.size,
        "title": shown.title,
        "identifier": shown.identifier,
        "description": described,
        "facts": shown.facts,
        "related": shown.related and [veo.name for veo in shown.related],
        "documents": [document._asdict() for document in shown.documents],
        "history": [event._asdict() for event in shown.history],
        "signatures": [signature._asdict() for signature in shown.signatures],
        "saved": list(map(str, shown.saved)),
    }
