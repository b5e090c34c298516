"""`app`."""

import click

from mediaprep.cli.output import Outcome
from mediaprep.cli.running import Run, command


@command("app", "app --port 8080 --no-browser")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The port to listen on [a free one].",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def app(run: Run, port: int, no_browser: bool) -> Outcome:
    """Do all of this in a browser.

    Prints the address to open. It works on this computer only, and holds a key: don't share it.
    """
    from mediaprep.app.server import serve

    if run.as_json:
        raise click.UsageError("app prints an address, so it has no --json")

    def announce(address: str) -> None:
        click.echo(address)  # which flushes
        click.echo("Keep this window open while you work. To stop, press Quit in the app.")

    serve(port, not no_browser, announce)
    return Outcome([], ["mediaprep has stopped."])
