"""Work is counted in ticks, so that a run gives the same bytes on every machine."""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

UNLIMITED: Final = 1 << 60
_POLL_PERIOD: Final = 1 << 18


class Abandoned(Exception):
    """Leaves a search that has changed nothing so far, and with it the technique's invocation.

    Its text, if it has one, is a cause outside the run that the user should hear of.
    """


@final
class Budget:
    """A tick is about one literal or list entry visited.

    `should_stop` is polled every so many ticks, and tells whether the run must end now. Being
    interpreted code, it is also where Python gets to run its signal handlers.
    """

    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self._should_stop = should_stop
        self._next_poll: i64 = 0
        self.ticks: i64 = 0
        #: The tick at which the current technique's invocation ends.
        self.limit: i64 = UNLIMITED
        self.stopped = False
        #: Called at the polls that the ticks bring about, so at the same points in every run.
        self.hand_over: Callable[[], None] | None = None

    def spend(self, ticks: i64) -> None:
        self.ticks += ticks

    def hasten_poll(self, ticks: i64) -> None:
        """Work that has a linear bound of its own: it only brings the next poll nearer."""
        self._next_poll -= ticks

    def left(self) -> i64:
        return self.limit - self.ticks

    def interrupted(self) -> bool:
        """Whether a time limit or a signal has ended the run."""
        if self.ticks >= self._next_poll:
            self._next_poll = self.ticks + _POLL_PERIOD
            if not self.poll() and self.hand_over is not None:
                self.hand_over()
        return self.stopped

    def poll(self) -> bool:
        """The same, asked now: for work that takes longer than its ticks show."""
        self.stopped = self.stopped or self._should_stop()
        return self.stopped

    def abandon_if_interrupted(self) -> None:
        """For the depths of a search that has written no line. It may leave tags behind."""
        if self.interrupted():
            raise Abandoned

    def poll_or_abandon(self) -> None:
        if self.poll():
            raise Abandoned

    def charge(self, ticks: int) -> None:
        """Spend, for code that knows no budget and may be abandoned."""
        self.spend(ticks)
        self.abandon_if_interrupted()

    def exhausted(self) -> bool:
        return self.interrupted() or self.ticks >= self.limit
