"""The `custody` group, with the agency's `reconcile` and `register`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import mediaprep
from mediaprep.base.findings import Finding, has_errors
from mediaprep.base.wording import count
from mediaprep.cli import accepting
from mediaprep.cli.inputs import (
    PATH,
    config_option,
    extension_option,
    html_option,
    load,
    moved_set_option,
    question_option,
)
from mediaprep.cli.output import Outcome, save_question, step_lines
from mediaprep.cli.running import Run, command, example

if TYPE_CHECKING:
    from mediaprep import Reconciled, Register

_RECONCILE = "custody reconcile custody.xml --transfer out --resubmit again.txt"
_REGISTER = "custody register out --keep -o register.csv --certificate certificate.html"


@command(_RECONCILE)
@click.argument("reports", nargs=-1, type=PATH, metavar="REPORT...")
@click.option(
    "--transfer", required=True, type=PATH, metavar="DIR", help="The build folder, or the Set."
)
@click.option("--manifest", type=PATH, metavar="FILE", help="With a Set: the one that was emailed.")
@click.option("--any-report", is_flag=True, help="The archivist confirms that it is for this job.")
@click.option("--keep", is_flag=True, help="Copy the reports into the build folder, for `status`.")
@click.option("--resubmit", type=PATH, metavar="FILE", help="List the outstanding VEOs here.")
@moved_set_option
@click.option(
    "--edition", type=int, metavar="N", help="The archivist confirms that PROV holds this edition."
)
@question_option
@extension_option
@config_option
@html_option
def reconcile(run: Run, reports: list[str], transfer: str, **given: Any) -> Outcome:
    """Show which VEOs PROV has accepted, and which must go again.

    A REPORT is PROV's XML, or its list of accepted files as CSV or TSV. With --keep, it may be
    the archivist's whole email. Those that are kept with the build count too. Succeeds only if PROV
    has accepted all that was sent. Deletes nothing.
    """
    settings = load(run, {**given, "paths": [transfer]})
    details = settings.for_custody()
    result = mediaprep.reconcile_custody(
        reports,
        transfer,
        details,
        manifest=given["manifest"],
        any_report=given["any_report"],
        keep=given["keep"],
        resubmit=given["resubmit"],
        set_paths=given["set_paths"],
        edition=given["edition"],
        extensions=settings.extensions,
        progress=run.progress,
    )
    result = run.judged(result)
    findings = list(result.findings)
    drafted = save_question(result.question, given["email"], findings)
    return Outcome(
        findings,
        _lines(result, drafted),
        lambda: {
            "accepted": result.accepted,
            "outstanding": result.outstanding,
            "in_doubt": result.in_doubt,
            "doubted": result.doubted,
            "left_out": result.left_out,
            "not_found": result.not_found,
            "settled": {name: str(folder) for name, folder in result.settled.items()},
            "withdrawn": result.withdrawn,
            "keep": result.keep,
            "kept": list(map(str, result.kept)),
            "prov_identifiers": {n: i._asdict() for n, i in result.prov_identifiers.items()},
            "unmatched": [identifier._asdict() for identifier in result.unmatched],
            "next": [step._asdict() for step in result.next],
        },
    )


def _lines(result: "Reconciled", drafted: list[str]) -> Iterator[str]:
    for name in result.accepted:
        theirs = result.prov_identifiers.get(name)
        yield f"accepted     {name}" + (f"  (PROV's identifier: {theirs})" if theirs else "")
    yield from (f"settled      {name}  (by {folder})" for name, folder in result.settled.items())
    yield from (f"withdrawn    {name}" for name in result.withdrawn)
    doubted = set(result.doubted)
    for name in result.outstanding:
        yield f"{'IN DOUBT' if name in doubted else 'OUTSTANDING':<13}{name}"
    yield from (f"LEFT OUT     {name}" for name in result.left_out)
    yield ""
    yield from (f"Kept as {path}." for path in result.kept)
    yield from drafted
    for step in result.next:
        yield from step_lines(step)
    yield f"{result.verdict}."


@command(_REGISTER)
@click.argument("folders", nargs=-1, required=True, type=PATH, metavar="DIR...")
@moved_set_option
@click.option("--output", "-o", type=PATH, metavar="FILE", help="The CSV file to write.")
@click.option("--html", type=PATH, metavar="FILE", help="Also write a page that lists every file.")
@click.option("--certificate", type=PATH, metavar="FILE", help="Also write the one page to sign.")
@click.option("--keep", is_flag=True, help="Keep the register in the build folder, for good.")
@click.option(
    "--copy-kept",
    type=PATH,
    metavar="DIR",
    help="Copy all that is not cleared to here, so that the Set's folder can be deleted.",
)
def register(run: Run, **given: Any) -> Outcome:
    """Read every file, and list what may be destroyed and what must be kept.

    DIR is a build folder, or a folder of them. Only the reports that are kept there count. Exits
    0 whatever the lists hold. Deletes nothing.
    """
    result = run.judged(mediaprep.make_register(**given, progress=run.progress))
    run.keep(result.kept_earlier)
    run.keep(result.kept_earlier_certificate)
    copied = result.copied_out
    findings = [*result.findings, *_page_in_the_set(result)]
    may_be_deleted = copied.may_be_deleted if copied and not has_errors(findings) else []
    return Outcome(
        findings,
        _register_lines(result, given["output"], given["certificate"], may_be_deleted),
        lambda: {
            "destroy": [row._asdict() for row in result.destroy],
            "keep": [row._asdict() for row in result.keep],
            "in_doubt": result.in_doubt,
            "copies": [copy.as_json() for copy in result.copies],
            "sha256": result.sha256,
            "kept": str(result.kept.path) if result.kept else None,
            "copied": list(map(str, copied.files)) if copied else [],
            "may_be_deleted": list(map(str, may_be_deleted)),
        },
    )


def _page_in_the_set(result: "Register") -> Iterator[Finding]:
    """Yield a fault if --html, which is written last, would be deleted with the Set's folder."""
    from mediaprep.base import outputs

    page = click.get_current_context().params["html"]
    if page and result.copied_out:
        for folder in result.copied_out.may_be_deleted:
            if outputs.lies_in(page, folder):
                message = f"it would be deleted with the Set's folder, {folder}"
                yield Finding("copy-refused", message, page)


def _register_lines(
    result: "Register", output: str | None, certificate: str | None, may_be_deleted: Sequence[Path]
) -> Iterator[str]:
    yield from (f"destroy  {row.path}" for row in result.destroy)
    yield from (f"KEEP     {row.path}  ({row.why})" for row in result.keep)
    yield ""
    if result.copies:
        yield "These copies that mediaprep made hold records too:"
        yield from (f"  {copy.path}  ({copy.text})" for copy in result.copies)
    yield from result.notes_on_copies
    yield ""
    for caveat in result.caveats:
        yield from step_lines(caveat)
    if output:
        yield f"The register is in {output}."
    if result.kept:
        yield f"The register is kept with the build, as {result.kept.path}."
    if certificate:
        yield f"The certificate to print and sign is in {certificate}."
    if certificate and not (output or result.kept):
        yield "The register that it names was not saved. Run this again with --keep or -o."
    if copied := result.copied_out:
        yield f"Copied to {copied.to} and read back: {count(len(copied.files), 'file')} to keep."
    for folder in may_be_deleted:
        yield f"The whole folder {folder} may now be deleted."
    if result.destroy:
        yield "Once you have destroyed them, say so with `mediaprep mark` and `destroyed`."
    yield f"{result.verdict}."


@click.group(
    commands=[*accepting.COMMANDS, reconcile, register],
    epilog=example(accepting.ISSUE, _RECONCILE, _REGISTER),
)
def custody() -> None:
    """Issue custody reports, reconcile a transfer with them, or list what may be destroyed."""
