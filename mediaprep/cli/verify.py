"""`check`, `verify` and `extract`."""

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import mediaprep
from mediaprep.base import names
from mediaprep.base.wording import count, quoted, size
from mediaprep.cli.inputs import (
    PATH,
    checksums_option,
    email_option,
    html_option,
    load,
    owner_options,
    schema_option,
    set_options,
)
from mediaprep.cli.output import Outcome, table
from mediaprep.cli.running import Run, command, options

if TYPE_CHECKING:
    from mediaprep.verify.result import SeenVolume, Verified

_MOST_FAULTY = 10
_volume_options = options(
    click.argument("paths", nargs=-1, type=PATH, metavar="PATH..."),
    click.option("--manifest", type=PATH, metavar="FILE", help="The manifest that was emailed."),
    checksums_option,
    click.option("--ledger", type=PATH, metavar="FILE", help="Remember the job's Sets and pieces."),
    click.option("--resend", type=PATH, metavar="FILE", help="List missing and damaged VEOs here."),
    click.option("--deep", is_flag=True, help="Test both checksums and signatures."),
    schema_option,
    html_option,
    email_option,
)


@command("check records --html check.html")
@set_options
@owner_options
@html_option
def check(run: Run, **given: Any) -> Outcome:
    """Find what PROV would reject, before anything ships.

    Tests each VEO's form, signatures and metadata, and looks for duplicates. It is no virus scan.
    """
    settings = load(run, given)
    agency, series = settings.for_check()
    checked = mediaprep.check_set(
        settings.paths,
        agency=agency,
        series=series,
        extensions=settings.extensions,
        checksums=False,
        progress=run.progress,
    )
    checked = run.judged(checked)
    how = [checked.how] if checked.found else []
    faulty = checked.faulty_records()
    lines = [f"{one.title or 'No title'} ({one.name}): {one.why}" for one in faulty[:_MOST_FAULTY]]
    if more := len(faulty) - len(lines):
        lines.append(f"and {more:,} more, which --json lists")
    return Outcome(
        checked.findings,
        [*lines, *how, f"{checked.verdict}."],
        lambda: {
            "checked": checked.found,
            "rejected": checked.rejected,
            "faulty": [one._asdict() for one in faulty],
            "virus_scan": False,
        },
    )


@command(
    "verify out --deep",
    "verify D: --deep --manifest manifest.xml --ledger discs.json",
    reads_volumes=True,
)
@_volume_options
@click.option("--quick", is_flag=True, help="Test neither: only names, sizes and metadata.")
def verify(run: Run, paths: list[str], deep: bool, quick: bool, **given: Any) -> Outcome:
    """Check volumes against the manifest.

    A PATH is a build folder, an ISO image, a tar archive, a mounted disc or folder, a disc or tape
    drive, an AWS virtual tape, or a ZIP or gzip of a volume. Bytes are tested by each VEO's own
    signatures, and against a SHA256SUMS that lies beside the manifest. With --manifest alone,
    validates just that.
    """
    if deep and quick:
        raise click.UsageError("--deep and --quick contradict each other")
    result = mediaprep.verify_volumes(
        paths,
        mode="deep" if deep else "quick" if quick else "normal",
        progress=run.progress,
        **given,
    )
    return _outcome(run.judged(result), [], given)


@command(
    "extract volume-001.iso volume-002.iso --manifest manifest.xml --to received",
    reads_volumes=True,
)
@click.option("--to", required=True, type=PATH, metavar="DIR", help="The folder for the VEOs.")
@_volume_options
def extract(run: Run, paths: list[str], to: str, **given: Any) -> Outcome:
    """Copy the VEOs off volumes, verifying them.

    Takes the same PATHs as `verify`. A VEO that fails is left out, and nothing is overwritten.
    """
    result = mediaprep.extract_volumes(paths, to, progress=run.progress, **given)
    copied = f"{count(result.copied, 'VEO')} copied to {to}."
    return _outcome(run.judged(result), [copied], given)


def _uncounted(result: "Verified", ledger: str | None) -> Iterator[str]:
    """A line for each reason why something sound is not a written piece of the ledger's build."""
    mark = quoted("mediaprep", "mark", os.path.dirname(ledger or "") or ".", "sent")
    for why in dict.fromkeys(volume.uncounted for volume in result.volumes if volume.uncounted):
        alike = [volume for volume in result.volumes if volume.uncounted == why]
        paths = names.some([volume.path for volume in alike], 3)
        hint = ", without --quick" if result.depth == "quick" else ""
        yield (
            f"Not counted as written: {paths} ({why}). Verify the disc, tape or disk itself{hint}; "
            f"or, once it has gone to PROV:  {mark}"
        )


def _state_of(volume: "SeenVolume") -> str:
    if volume.is_stray:
        return "NOT OURS"
    if volume.ok:
        return "ok"
    return "FAILED" if volume.is_read else "NOT READ"


def _outcome(result: "Verified", notes: list[str], given: dict[str, Any]) -> Outcome:
    rows = [
        (
            _state_of(v),
            str(v.label or "no label"),
            f"{len(v.veos):,}",
            size(v.size),
            v.path,
        )
        for v in result.volumes
    ]
    lines = [*table(("", "Label", "VEOs", "Size", "Read from"), rows, (2, 3)), ""] if rows else []
    lines += [
        f"From the ledger: {p.label or 'no label'}, read on {p.time[:10]} from {p.path}"
        for p in result.earlier
    ]
    read = {volume.path for volume in result.volumes}
    lines += [
        f"Failed on {p.time[:10]}: {p.title}. "
        + names.some([f"{f.file}: {f.message}" for f in p.findings], 3)
        for p in result.failures
        if p.path not in read
    ]
    if (email := given["email"]) and not result.is_stopped:
        lines.append(f"{email} is a reply to the agency.")
    if result.checksums:
        lines.append(f"Checksums tested: {' and '.join(map(str, result.checksums))}.")
    lines += _uncounted(result, given["ledger"])
    if (resend := given["resend"]) and not result.is_stopped:
        lines.append(f"{resend} lists {count(len(result.resend), 'VEO')} to be sent again.")
    if result.job_so_far:
        lines.append(f"The whole job so far: {result.job_so_far}.")
    if result.caution and not (result.ok and result.rejected):  # or else the verdict says it
        lines.append(f"{result.caution}.")
    return Outcome(
        result.findings,
        [*lines, *notes, result.how, f"{result.verdict}."],
        lambda: {
            "depth": result.depth,
            "checksums": list(map(str, result.checksums)),
            "listed": result.listed,
            "verified": result.verified,
            "remaining": result.remaining,
            "rejected": result.rejected,
            "resend": result.resend,
            "reasons": result.reasons,
            "stopped": result.is_stopped,
            "replaced": result.replaced,
            "pieces": [piece._asdict() for piece in result.pieces],
            "volumes": [
                {
                    "number": volume.label and volume.label.number,
                    "label": volume.label and str(volume.label),
                    "path": volume.path,
                    "bytes": volume.size,
                    "ok": volume.ok,
                    "read": volume.is_read,
                    "veos": volume.veos,
                    "uncounted": volume.uncounted,
                }
                for volume in result.volumes
            ],
        },
        implied=result.implied,
    )
