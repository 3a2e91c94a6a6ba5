"""Calls that the caller can walk away from.

Glucose looks at its budget, and at an interrupt, only when it restarts, and some formulas
never make it restart. So it runs on a thread of its own, while the caller watches the clock.
"""

import sys
from collections.abc import Callable
from functools import partial
from queue import Empty, SimpleQueue
from threading import Thread, current_thread
from typing import Any

from proofs.sat.threads import THREADS

PATIENCE = 0.05  # seconds between two looks at the clock

_Jobs = SimpleQueue[Callable[[], Any] | None]
_Results = SimpleQueue[tuple[Any, BaseException | None]]


class Background:
    """One thread, which ends after its last call, once this object is gone or the run is over."""

    def __init__(self) -> None:
        self._jobs, self._results = _Jobs(), _Results()
        self._thread = Thread(target=_serve, args=(self._jobs, self._results), daemon=True)
        self._is_idle = False
        try:
            self._thread.start()
        except RuntimeError as error:  # there is no room for its stack
            raise MemoryError from error
        self._is_idle = True
        THREADS.adopt(self._thread, partial(self._jobs.put, None))

    def __del__(self) -> None:
        self._jobs.put(None)
        if self._is_idle and not sys.is_finalizing() and self._thread is not current_thread():
            self._thread.join()

    def call(self, job: Callable[[], Any], while_waiting: Callable[[], object]) -> Any:
        """If `while_waiting` raises, the job runs on, and this object is not to be used again."""
        self._is_idle = False
        self._jobs.put(job)
        while True:
            try:
                result, error = self._results.get(timeout=PATIENCE)
            except Empty:
                pass
            else:
                self._is_idle = True
                if error:
                    raise error
                return result
            while_waiting()


def _serve(jobs: _Jobs, results: _Results) -> None:
    while job := jobs.get():
        try:
            results.put((job(), None))
        except BaseException as error:
            results.put((None, error))
        del job
