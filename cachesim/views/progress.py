"""A progress bar for work that turns out to be long, and a word on how far Ctrl-C let it get."""

import sys
import time
from types import TracebackType
from typing import TYPE_CHECKING

from cachesim.model.numbers import bytes_text

if TYPE_CHECKING:
    import rich.progress

_QUIET_SECONDS = 0.5


class ProgressBar:
    """A context manager that is also a `Progress`. It draws only on a terminal."""

    def __init__(self, unit: str) -> None:
        self._unit, self._began = unit, time.monotonic()
        self._state: str | None = None
        self._bar: rich.progress.Progress | None = None

    def __enter__(self) -> "ProgressBar":
        return self

    def __call__(self, done: int, total: int) -> None:
        self._state = f"{done:,} of {total:,} {self._unit}"
        if self._unit == "bytes":
            self._state = f"{bytes_text(done)} of {bytes_text(total)}"
        if (
            not self._bar
            and time.monotonic() - self._began > _QUIET_SECONDS
            and sys.stderr.isatty()
        ):
            self._bar = _start(self._state, done, total)
        if self._bar:
            task = self._bar.task_ids[0]
            self._bar.update(task, completed=done, total=total, description=self._state)

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        if self._bar:
            self._bar.stop()
        if isinstance(error, KeyboardInterrupt) and self._state:
            error.args = (f"after {self._state}",)


def _start(state: str, done: int, total: int) -> "rich.progress.Progress":
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(bar_width=20),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.description},", markup=False),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task(state, completed=done, total=total)
    bar.start()
    return bar
