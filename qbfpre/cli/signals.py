"""What SIGINT, SIGTERM and SIGHUP do: abort a command, or end a run gently."""

import signal
import sys
from collections.abc import Callable
from time import monotonic
from typing import Any

# coreutils' `timeout` signals its child and then its group. Such an echo is no second signal.
_ECHO_SECONDS = 1.0
_RETRY_SECONDS = 0.01


class Signals:
    """Raises KeyboardInterrupt once, and then lets the cleaning up run its course."""

    def __init__(self) -> None:
        self.aborted = False
        self._is_gentle = False
        self._first = 0
        self._echoes_until = 0.0
        self._deaf_until = 0.0

    def install(self) -> None:
        for number in (signal.SIGINT, signal.SIGHUP):
            if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                signal.signal(number, self._handle)
        signal.signal(signal.SIGTERM, self._handle)
        sys.unraisablehook = self._unraisable

    def be_gentle(self) -> Callable[[], bool]:
        """From now on the first signal only makes the returned test true."""
        self._is_gentle = True
        signal.signal(signal.SIGINT, self._handle)
        return lambda: self._first != 0

    def close(self) -> None:
        """The outcome is settled. Python would restore the deadly defaults as it exits."""
        self._deaf_until = float("inf")
        for number in (signal.SIGINT, signal.SIGHUP, signal.SIGTERM, signal.SIGALRM):
            signal.signal(number, signal.SIG_IGN)

    def _handle(self, number: int, _: object) -> None:
        now = monotonic()
        if now < self._deaf_until or (number == self._first and now < self._echoes_until):
            return
        if self._is_gentle and not self._first:
            self._first, self._echoes_until = number, now + _ECHO_SECONDS
            return
        self.aborted, self._deaf_until = True, now + _ECHO_SECONDS
        raise KeyboardInterrupt

    def _unraisable(self, event: Any) -> None:
        """An interrupt that met a finalizer is dropped there, so it comes again."""
        if event.exc_type is not KeyboardInterrupt:
            sys.__unraisablehook__(event)
            return
        self._deaf_until = 0.0
        signal.signal(signal.SIGALRM, self._handle)
        signal.setitimer(signal.ITIMER_REAL, _RETRY_SECONDS)


SIGNALS = Signals()
