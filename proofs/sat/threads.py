"""The threads that a run starts, which end before the library call returns."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Thread
from time import monotonic
from weakref import WeakKeyDictionary

_Closers = WeakKeyDictionary[Thread, Callable[[], object]]


class Threads:
    def __init__(self) -> None:
        #: How long a run waits for them. Nothing can force a SAT solver to heed an interrupt.
        self.grace_seconds = 1.0
        self._of_this_run: ContextVar[_Closers | None] = ContextVar("threads", default=None)

    def adopt(self, thread: Thread, close: Callable[[], object]) -> None:
        """`close` tells the thread to end once its work is done."""
        closers = self._of_this_run.get()
        if closers is not None:
            closers[thread] = close

    @contextmanager
    def ended(self) -> Iterator[None]:
        """Ends the threads that are adopted inside, whoever still refers to them."""
        closers = _Closers()
        token = self._of_this_run.set(closers)
        try:
            yield
        finally:
            self._of_this_run.reset(token)
            deadline = monotonic() + self.grace_seconds
            for thread, close in list(closers.items()):
                close()
                thread.join(max(0.0, deadline - monotonic()))


THREADS = Threads()
