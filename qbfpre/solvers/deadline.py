"""The time that a whole job may take, and how a solver gives up."""

from time import monotonic
from typing import BinaryIO

from qbfpre.core.monitoring import Monitor, watched


class GaveUp(Exception):
    """There is no verdict, and nothing is at fault. The text says why."""


class Deadline:
    """A job that its monitor has stopped has no time left."""

    def __init__(self, seconds: float | None, monitor: Monitor | None = None) -> None:
        self.monitor = monitor or Monitor()
        self._started, self._seconds = monotonic(), seconds

    def has_used(self, share: float) -> bool:
        if self.monitor.is_stopped():
            return True
        return self._seconds is not None and monotonic() - self._started >= share * self._seconds

    def left(self, waiting: str) -> float | None:
        """The seconds that remain for `waiting`, or None for no limit. Raises GaveUp at none."""
        if self.monitor.is_stopped():
            raise GaveUp(f"{waiting} was stopped")
        if self._seconds is None:
            return None
        seconds = self._seconds - (monotonic() - self._started)
        if seconds <= 0:
            raise GaveUp(f"{waiting} ran out of time")
        return seconds

    def watching(self, file: BinaryIO, waiting: str) -> BinaryIO:
        """The same file, for work that knows no deadline: using it too late raises GaveUp."""
        return watched(file, lambda: self.left(waiting))
