"""One SAT call with no budget.

Most such calls are over in a millisecond, so each gets a short try in this process. A long one
goes to CaDiCaL, which is stronger, but holds the GIL and aborts when memory runs out. So it
runs in a child process, which can be killed, and whose end is only an error here.
"""

import os
import signal
import subprocess
import sys
from array import array
from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from selectors import EVENT_READ, EVENT_WRITE, DefaultSelector

from proofs.sat import child
from proofs.sat.background import PATIENCE
from proofs.sat.solver import Poll, Solver

_SHORT_LITERALS = 100_000
_SHORT_CONFLICTS = 2000
_SHORT_PROPAGATIONS = 1_000_000
_CLAUSES_A_POLL = 4096
_CHUNK = 1 << 16
# A failed allocation in C++, one in Python, and the kernel's way to find memory.
_OUT_OF_MEMORY = (-signal.SIGABRT, child.OUT_OF_MEMORY, -signal.SIGKILL)


def find_model(clauses: Iterable[Sequence[int]], poll: Poll = lambda: None) -> list[int] | None:
    """A literal for each variable from 1 up, or None if the clauses are unsatisfiable."""
    text = array("i")
    for count, clause in enumerate(clauses, 1):
        if not clause:
            return None
        text.extend((*clause, 0))
        if count % _CLAUSES_A_POLL == 0:
            poll()
    if len(text) <= _SHORT_LITERALS and (solver := _start(poll)):
        for clause in child.clauses_of(text):
            solver.add_clause(clause)
        answer = solver.solve([], _SHORT_CONFLICTS, _SHORT_PROPAGATIONS)
        if answer is not None:
            return solver.model() if answer else None
    return _in_child(text, poll)


def _start(poll: Poll) -> Solver | None:
    """A process of its own has all of the limit to itself."""
    try:
        return Solver(poll)
    except MemoryError:
        return None


def _import_path() -> list[str]:
    package = find_spec("pysat")
    home = [str(Path(package.origin).parents[1])] if package and package.origin else []
    return [*home, str(Path(__file__).parents[2]), *filter(os.path.isabs, map(str, sys.path))]


def call_program(program: str, text: "array[int]", poll: Poll) -> tuple[int, bytes]:
    """The exit code and the output of a Python file that is written like `child.py`."""
    lifeline, held = os.pipe()
    with open(lifeline, "rb"), open(held, "wb"):
        process = subprocess.Popen(
            [
                sys.executable,
                "-I",
                "-S",
                program,
                f"{len(text)}",
                f"{lifeline}",
                *_import_path(),
            ],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            pass_fds=[lifeline],
            start_new_session=True,
        )
        with process:
            try:
                reply = _exchange(process, memoryview(text).cast("B"), poll)
                return process.wait(), reply
            finally:
                process.kill()
                process.wait()


def _in_child(text: "array[int]", poll: Poll) -> list[int] | None:
    code, reply = call_program(child.__file__, text, poll)
    if code in _OUT_OF_MEMORY:
        raise MemoryError
    if code not in (child.SATISFIABLE, child.UNSATISFIABLE):
        cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        raise ChildProcessError(f"the SAT solver broke off: {cause}")
    return array("i", reply).tolist() if code == child.SATISFIABLE else None


def _exchange(process: "subprocess.Popen[bytes]", request: memoryview, poll: Poll) -> bytes:
    assert process.stdin and process.stdout
    reply, stdin, stdout = bytearray(), process.stdin.fileno(), process.stdout.fileno()
    os.set_blocking(stdin, False)
    with DefaultSelector() as selector:
        selector.register(stdin, EVENT_WRITE)
        selector.register(stdout, EVENT_READ)
        while True:
            poll()
            for ready, _ in selector.select(PATIENCE):
                if ready.fd == stdin:
                    with suppress(BrokenPipeError, BlockingIOError):  # its exit code will tell
                        request = request[os.write(stdin, request[:_CHUNK]) :]
                    if not request:
                        selector.unregister(stdin)
                elif data := os.read(stdout, _CHUNK):
                    reply += data
                else:
                    return bytes(reply)
