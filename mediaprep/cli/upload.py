"""`upload`."""

import os
from typing import Any

import click

import mediaprep
from mediaprep.base.findings import failure
from mediaprep.base.wording import count, printable
from mediaprep.cli.inputs import PATH, check_option, leave_out_option, load, set_options
from mediaprep.cli.output import Outcome
from mediaprep.cli.plans import NOT_CHECKED, screening_json, screening_lines
from mediaprep.cli.running import Run, command

_PASSWORD = "MEDIAPREP_PASSWORD"


@command(
    "upload records --manifest manifest.xml --url https://inbox.example/set1/ --user set1",
    prompts=True,
)
@set_options
@click.option("--manifest", required=True, type=PATH, metavar="FILE", help="As it was emailed.")
@click.option("--url", required=True, metavar="URL", help="The inbox's address, from PROV.")
@click.option("--user", required=True, metavar="NAME", help="The Set's name, from PROV.")
@check_option
@leave_out_option
@click.option("--quick", is_flag=True, help="Confirm each VEO by its size, not by reading it back.")
@click.option("--proxy", metavar="URL", help="The proxy to use, or none [the system's].")
@click.option(
    "--ca-file", type=PATH, metavar="FILE", help="Also trust the authorities in this PEM or DER."
)
@click.option("--allow-http", is_flag=True, help="Let the password travel unencrypted.")
@click.option(
    "--retry-for",
    type=click.IntRange(0),
    default=900,
    metavar="SECONDS",
    help="How long to outwait a lock or an outage [900].",
)
@click.option("--send-again", is_flag=True, help="Send a Set that has been closed in this inbox.")
@click.option("--look", is_flag=True, help="Only log in, and say how much of the Set is there.")
def upload(run: Run, **given: Any) -> Outcome:
    """Send a Set to a WebDAV inbox.

    The password comes from MEDIAPREP_PASSWORD, or is asked for. After an interruption, run the
    same command again: it sends only what has not arrived.
    """

    def password() -> str:
        if os.environ.get(_PASSWORD):
            return os.environ[_PASSWORD]
        if not run.can_prompt:
            raise failure("usage", f"there is no terminal to ask for the password; set {_PASSWORD}")
        run.clear_progress()
        return str(click.prompt("Password", hide_input=True, err=True))

    def log_wait(step: mediaprep.Step) -> None:
        if step.unit == "seconds" and not step.done:
            click.echo(printable(f"{step.stage} ({step.total} s)"), err=True)

    inbox = given["manifest"], given["url"], given["user"]
    network = {name: given[name] for name in ("proxy", "ca_file", "allow_http")}
    if given["look"]:
        seen = mediaprep.look_in_inbox(*inbox, password(), **network)
        counts = {name: getattr(seen, name) for name in ("listed", "present", "closed")}
        return Outcome(seen.findings, [f"{seen.verdict}."], lambda: counts)
    settings = load(run, given)
    result = mediaprep.upload_set(
        settings.paths,
        *inbox,
        password,
        read_back=not given["quick"],
        check=given["check"],
        leave_out=given["leave_out"],
        retry_for=given["retry_for"],
        send_again=given["send_again"],
        strict=run.strict,
        extensions=settings.extensions,
        progress=run.progress or (None if run.as_json else log_wait),
        **network,
    )
    lines = [NOT_CHECKED] if result.rejected is None else []
    lines += screening_lines(result, given["leave_out"])
    if result.sent or result.already_there:
        how = "by reading it back" if result.confirmed_by == "content" else "by its size only"
        sent, kept = count(len(result.sent), "VEO"), len(result.already_there)
        lines.append(f"Sent {sent}; {kept:,} had already arrived. Each was confirmed {how}.")
    if result.checksums:
        lines.append(f"{result.checksums} records what was sent. Keep it beside the manifest.")
    is_unseen = any(finding.code == "trigger-unseen" for finding in result.findings)
    done = "Ask whether PROV saw the trigger" if is_unseen else "The Set is complete and closed"
    lines.append(
        f"{done}. Tell your transfer archivist, and keep the originals until PROV's custody report "
        "accepts them."
        if result.closed
        else "NOT FINISHED: this run did not close the Set."
    )
    fields = ("sent", "already_there", "confirmed_by", "closed")
    return Outcome(
        result.findings,
        lines,
        lambda: {
            **{name: getattr(result, name) for name in fields},
            **screening_json(result),
            "checksums": result.checksums and str(result.checksums),
        },
    )
