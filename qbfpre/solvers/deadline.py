"""The time that a whole job may take, and how a solver gives up."""

from collections.abc import Callable
from time import monotonic
from typing import Any, BinaryIO, cast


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

    def watching(self, file: BinaryIO, waiting: str) -> BinaryIO:
        """The same file, for work that knows no deadline: using it too late raises GaveUp."""
        return cast(BinaryIO, _Watched(file, lambda: self.left(waiting)))


class _Watched:
    def __init__(self, file: BinaryIO, poll: Callable[[], object]) -> None:
        self._file, self._poll = file, poll

    def read(self, size: int = -1) -> bytes:
        self._poll()
        return self._file.read(size)

    def write(self, data: bytes) -> int:
        self._poll()
        return self._file.write(data)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)
