"""Whether a SAT solver may still grow. Where an allocation fails, Glucose aborts the process."""

import mmap
import resource
import sys

_LEAST_BYTES = 32 << 20
#: What a solver takes before its first clause: its own arrays, and its thread's stack and heap.
START_BYTES = 80 << 20
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def require_memory(extra: int = 0) -> None:
    """Under a limit such as `ulimit -v`, half as much again as is in use must fit."""
    if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
        return
    used = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _RSS_UNIT
    try:
        mmap.mmap(-1, _LEAST_BYTES + extra + used // 2, flags=mmap.MAP_PRIVATE, prot=0).close()
    except OSError:
        raise MemoryError from None
