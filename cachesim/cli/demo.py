"""`cachesim demo`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from cachesim.cli import options
from cachesim.formats.output import atomic_output
from cachesim.formats.scenario import Scenario
from cachesim.lesson.export import export, picture_lesson
from cachesim.lesson.walk import Walk
from cachesim.model.errors import InputError
from cachesim.model.names import read_demand
from cachesim.views.demo import screens
from cachesim.views.page import page_html
from cachesim.views.terminal import safe, show

_PAPER = Scenario(title="The paper's example", files=4, caches=[2, 2, 2, 1])


@click.command("demo")
@options.system_flags
@options.scheme_flag
@click.option(
    "--demands", metavar="LIST", multiple=True, help="The demand to show, such as A,B,B,D."
)
@click.option(
    "--html", type=options.PATH, metavar="FILE", help="Write an interactive page instead."
)
def command(demands: tuple[str, ...], html: Path | None, **flags: Any) -> int:
    """Walk through one delivery, step by step.

    Without a SCENARIO or flags, it shows the paper's example.

    \b
    Examples:
      cachesim demo
      cachesim demo -N 3 --caches 2,2,1 --html lecture.html
    """
    changed = any(value is not None for value in flags.values())
    scenario = options.scenario_from(
        **flags, default=replace(_PAPER, title=None) if changed else _PAPER
    )
    if len(demands) > 1:
        raise InputError("the demo shows one demand. Give --demands once.")
    if demands:
        system = scenario.system()
        read_demand(demands[0], system.files, system.users)
        scenario = replace(scenario, demands=demands)
    if html:
        with atomic_output(html) as file:
            file.write(page_html(export(picture_lesson(scenario))))
        show([f"Wrote {safe(html)}. Open it in a browser; it needs no network."])
        return 0
    walk = Walk(scenario)
    pauses = sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()
    for number, screen in enumerate(screens(walk)):
        if number and pauses:
            click.echo("Press Enter to go on. ", nl=False)
            pauses = bool(sys.stdin.readline())
            click.echo()
        show(screen)
    return 0 if all(walk.correct) else 1
