"""The progress bar."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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
    """It is drawn when it is updated."""

    def __init__(self, description: str) -> None:
        self._description = printable(description)
        self._started = monotonic()
        self._due = self._started + _DELAY if sys.stderr.isatty() else float("inf")
        self._progress: Progress | None = None

    def update(self, fraction: float, note: str = "") -> None:
        if monotonic() >= self._due:
            self._due = monotonic() + _PERIOD
            self._draw(fraction, note)

    def _draw(self, fraction: float, note: str) -> None:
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
            get_time=monotonic,
        )
        self._progress.add_task(self._description, total=1.0, note="")
        self._progress.tasks[0].start_time = self._started
        self._progress.start()
        return self._progress

    def close(self) -> None:
        if self._progress:
            self._progress.stop()


class _TickingBar(_Bar):
    """From the first update on, a thread draws it, so its clock goes on while the caller waits."""

    def __init__(self, description: str) -> None:
        from threading import Event, Thread

        super().__init__(description)
        self._state: tuple[float, str] | None = None
        self._closed = Event()
        self._thread = Thread(target=self._tick, daemon=True)
        with suppress(RuntimeError):  # with no memory for a thread, there is no bar
            self._thread.start()

    def update(self, fraction: float, note: str = "") -> None:
        self._state = fraction, note

    def _tick(self) -> None:
        with suppress(OSError, MemoryError):  # the job's own messages will meet these too
            while not self._closed.wait(_PERIOD if self._progress else _DELAY):
                if self._state:
                    self._draw(*self._state)

    def close(self) -> None:
        self._closed.set()
        if self._thread.is_alive():
            self._thread.join()
        super().close()


@contextmanager
def progress_bar(description: str, *, ticking: bool = False) -> Iterator[Update]:
    """Yield a function that moves a bar on stderr. Off a terminal it does nothing.

    `ticking` is for a job that waits for other programs, and so has nothing to update meanwhile.
    """
    bar = (_TickingBar if ticking and sys.stderr.isatty() else _Bar)(description)
    try:
        yield bar.update
    finally:
        bar.close()
