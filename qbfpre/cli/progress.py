"""The progress bar."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING, Protocol

from qbfpre.errors import printable

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY = 0.3  # a shorter job shows no bar, and does not pay for importing rich
_PERIOD = 0.1


class Update(Protocol):
    def __call__(self, fraction: float, note: str = "") -> None: ...


class _Bar:
    def __init__(self, description: str) -> None:
        self._description = printable(description)
        self._due = monotonic() + _DELAY if sys.stderr.isatty() else float("inf")
        self._progress: Progress | None = None

    def update(self, fraction: float, note: str = "") -> None:
        if monotonic() < self._due:
            return
        self._due = monotonic() + _PERIOD
        progress = self._progress or self._start()
        progress.update(
            progress.task_ids[0], completed=min(fraction, 0.99), note=printable(note), refresh=True
        )

    def _start(self) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

        self._progress = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(bar_width=20),
            TimeElapsedColumn(),
            TextColumn("{task.fields[note]}", markup=False),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
        )
        self._progress.add_task(self._description, total=1.0, note="")
        self._progress.start()
        return self._progress

    def close(self) -> None:
        if self._progress:
            self._progress.stop()


@contextmanager
def progress_bar(description: str) -> Iterator[Update]:
    """Yield a function that moves a bar on stderr. Off a terminal it does nothing."""
    bar = _Bar(description)
    try:
        yield bar.update
    finally:
        bar.close()
