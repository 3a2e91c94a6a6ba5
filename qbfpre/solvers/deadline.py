"""The time that a whole job may take, and how a solver gives up."""

from time import monotonic


class GaveUp(Exception):
    """There is no verdict, and nothing is at fault. The text says why."""


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self._started, self._seconds = monotonic(), seconds

    def has_used(self, share: float) -> bool:
        return self._seconds is not None and monotonic() - self._started >= share * self._seconds

    def left(self, waiting: str) -> float | None:
        """The seconds that remain for `waiting`, or None for no limit. Raises GaveUp at none."""
        if self._seconds is None:
            return None
        seconds = self._seconds - (monotonic() - self._started)
        if seconds <= 0:
            raise GaveUp(f"{waiting} ran out of time")
        return seconds
