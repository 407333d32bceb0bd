"""`cachesim check`."""

from pathlib import Path

import click

from cachesim.cli import options
from cachesim.formats.output import optional_output
from cachesim.study.check import check_scenario, find_scenarios
from cachesim.views import check as view
from cachesim.views.progress import ProgressBar
from cachesim.views.terminal import safe, show


@click.command("check")
@click.argument("paths", metavar="PATH...", type=options.PATH, nargs=-1, required=True)
@click.option("--junit", type=options.PATH, metavar="FILE", help="Write the results as JUnit XML.")
@options.json_flag
def command(paths: tuple[Path, ...], junit: Path | None, as_json: bool) -> int:
    """Check scenario files against what they expect.

    Each PATH is a scenario or a folder of them. The exit status is 1 if any fails, and 2 if any
    cannot be run. One bad scenario does not stop the others.

    \b
    Example:
      cachesim check scenarios/ --junit results.xml
    """
    scenarios, results = find_scenarios(paths), []
    width = max(len(safe(path)) for path in scenarios)
    with optional_output(junit) as file:
        for path in scenarios:
            with ProgressBar(f"demands of {safe(path.name)}") as progress:
                results.append(check_scenario(path, progress))
            if not as_json:
                show(view.verdict_lines(results[-1], width))
        if file:
            file.write(view.junit(results))
    ok = all(result.ok for result in results)
    if as_json:
        options.show_json({"format": 1, "ok": ok, "scenarios": [r.to_json() for r in results]})
    else:
        show(["", view.summary_line(results)])
    return 0 if ok else 1 if all(result.report is not None for result in results) else 2
