"""A SAT call that a signal can end.

On the main thread, pysat turns SIGINT into a jump out of the solver and ignores SIGTERM. So the
search runs on another thread, in slices, between which Python gets to its signal handlers.
"""

from concurrent.futures import ThreadPoolExecutor
from time import monotonic
from typing import Any

_SLICE_SECONDS = 0.1
_FIRST_CONFLICTS = 100


def is_satisfiable(solver: Any) -> bool:
    conflicts = _FIRST_CONFLICTS
    with ThreadPoolExecutor(1) as thread:
        while True:
            started = monotonic()
            solver.conf_budget(conflicts)
            if (answer := thread.submit(solver.solve_limited).result()) is not None:
                return bool(answer)
            is_quick = monotonic() - started < _SLICE_SECONDS
            conflicts = 2 * conflicts if is_quick else 1 + conflicts // 2
