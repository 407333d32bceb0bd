"""`cachesim deliver`."""

from pathlib import Path

import click

from cachesim.cli import options
from cachesim.transfer.phases import deliver
from cachesim.views.progress import ProgressBar
from cachesim.views.terminal import show
from cachesim.views.transfer import delivered_lines


@click.command("deliver")
@click.argument("state", type=options.PATH)
@click.argument("library", type=options.PATH)
@click.option(
    "--demands",
    metavar="LIST",
    required=True,
    help="Each user's file, by number, letter or name. ./2 is the file named 2.",
)
@click.option(
    "--out", type=options.PATH, metavar="FILE", required=True, help="The broadcast to write."
)
@options.force_flag
def command(state: Path, library: Path, demands: str, out: Path, force: bool) -> None:
    """Write the broadcast for one demand.

    STATE is the folder that `place` wrote. LIBRARY must not have changed since.

    \b
    Example:
      cachesim deliver state library --demands 1,2,3,4 --out broadcast
    """
    with ProgressBar("bytes") as progress:
        receipt = deliver(state, library, demands, out, force, progress)
    show(delivered_lines(receipt))
