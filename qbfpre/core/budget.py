"""Work is counted in steps, so that a run gives the same bytes on every machine."""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

UNLIMITED: Final = 1 << 60
_POLL_PERIOD: Final = 1 << 18


class Abandoned(Exception):
    """Leaves a search that has changed nothing so far, and with it the technique's turn.

    Its text, if it has one, is a cause outside the run that the user should hear of.
    """


@final
class Budget:
    """A step is about one literal or list entry visited.

    `poll` is called every so many steps, and tells whether the run must end now. Being
    interpreted code, it is also where Python gets to run its signal handlers.
    """

    def __init__(self, poll: Callable[[], bool]) -> None:
        self._poll = poll
        self._next_poll: i64 = 0
        self.steps: i64 = 0
        #: The step at which the current technique's turn ends.
        self.limit: i64 = UNLIMITED
        self.stopped = False

    def spend(self, steps: i64) -> None:
        self.steps += steps

    def hasten_poll(self, steps: i64) -> None:
        """Work that has a linear bound of its own: it only brings the next poll nearer."""
        self._next_poll -= steps

    def left(self) -> i64:
        return self.limit - self.steps

    def interrupted(self) -> bool:
        """Whether a time limit or a signal has ended the run."""
        if self.steps >= self._next_poll:
            self.look_up()
        return self.stopped

    def look_up(self) -> bool:
        """The same, asked now: for work that takes longer than its steps show."""
        self._next_poll = self.steps + _POLL_PERIOD
        self.stopped = self.stopped or self._poll()
        return self.stopped

    def abandon_if_interrupted(self) -> None:
        """For the depths of a search that has written no line. It may leave tags behind."""
        if self.interrupted():
            raise Abandoned

    def poll_or_abandon(self) -> None:
        if self.look_up():
            raise Abandoned

    def charge(self, steps: int) -> None:
        """Spend, for code that knows no budget and may be abandoned."""
        self.spend(steps)
        self.abandon_if_interrupted()

    def exhausted(self) -> bool:
        return self.interrupted() or self.steps >= self.limit
