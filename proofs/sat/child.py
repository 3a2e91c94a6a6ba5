"""The program that `deciding.py` starts for a long call, in a bare interpreter.

Its arguments are a count, a pipe that the parent holds open, and the folders to import pysat from.
It reads so many native integers, in which 0 closes each clause; writes a model as such integers;
and exits as SAT solvers do.
"""

import fcntl
import os
import resource
import select
import sys
from array import array
from collections.abc import Iterator

SATISFIABLE, UNSATISFIABLE, OUT_OF_MEMORY = 10, 20, 30


def clauses_of(text: "array[int]") -> Iterator[list[int]]:
    start = 0
    while start < len(text):
        end = text.index(0, start)
        yield text[start:end].tolist()
        start = end + 1


def _end_with_parent(lifeline: int) -> None:
    """When the pipe closes, Linux sends SIGIO, which ends a process even inside C code."""
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    if select.select([lifeline], [], [], 0)[0]:
        sys.exit("the parent is gone")


def received() -> "array[int]":
    """The request, for any program that is called like this one."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    _end_with_parent(int(sys.argv[2]))
    text = array("i")
    text.fromfile(sys.stdin.buffer, int(sys.argv[1]))
    return text


def _main() -> int:
    text = received()
    sys.path += sys.argv[3:]
    from pysat.solvers import Cadical195

    solver = Cadical195(bootstrap_with=clauses_of(text))
    if not solver.solve():
        return UNSATISFIABLE
    sys.stdout.buffer.write(array("i", solver.get_model()))
    sys.stdout.flush()
    return SATISFIABLE


if __name__ == "__main__":
    try:
        os._exit(_main())
    except MemoryError:
        os._exit(OUT_OF_MEMORY)
