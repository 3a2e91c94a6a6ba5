"""Ending a run gently on a signal."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def gentle_signals() -> Iterator[Callable[[], bool]]:
    """Yield a test for whether SIGINT or SIGTERM has come. A second one aborts."""
    received = False

    def handle(*_: object) -> None:
        nonlocal received
        if received:
            raise KeyboardInterrupt
        received = True

    previous = {number: signal.signal(number, handle) for number in _SIGNALS}
    try:
        yield lambda: received
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
