"""`cachesim decode`."""

from pathlib import Path

import click

from cachesim.cli import options
from cachesim.transfer.phases import decode
from cachesim.views.progress import ProgressBar
from cachesim.views.terminal import show
from cachesim.views.transfer import decoded_lines


@click.command("decode")
@click.argument("cache", type=options.PATH)
@click.argument("broadcast", type=options.PATH)
@click.option("--out", type=options.PATH, metavar="FILE", required=True, help="The file to write.")
@options.force_flag
def command(cache: Path, broadcast: Path, out: Path, force: bool) -> None:
    """Rebuild a user's file from its cache and a broadcast.

    Those two files are all that it reads.

    \b
    Example:
      cachesim decode state/user-2.cache broadcast --out decoded
    """
    with ProgressBar("bytes") as progress:
        receipt = decode(cache, broadcast, out, force, progress)
    show(decoded_lines(receipt, out))
