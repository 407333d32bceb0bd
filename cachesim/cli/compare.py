"""`cachesim compare`."""

from typing import Any

import click

from cachesim.cli import options
from cachesim.study.compare import compare
from cachesim.views.progress import ProgressBar
from cachesim.views.studies import comparison_lines
from cachesim.views.terminal import show


@click.command("compare")
@options.system_flags
@options.comparison_flags
@options.json_flag
def command(names: tuple[str, ...], simulate: bool, as_json: bool, **flags: Any) -> int:
    """List the exact rate of every scheme and bound.

    No plan is built without --simulate, so this works for systems too large to simulate.

    \b
    Example:
      cachesim compare -N 10 --caches 8,8,6,6 --simulate
    """
    system = options.scenario_from(**flags).system()
    with ProgressBar("schemes and bounds") as progress:
        result = compare(system, names, simulate, progress)
    if as_json:
        options.show_json(result.to_json())
    else:
        show(comparison_lines(result))
    return 0 if result.ok else 1
