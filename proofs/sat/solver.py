"""An incremental SAT solver that its caller can always stop.

It is Glucose, which counts its own work, writes a DRUP proof and releases the GIL. It is freed
with the last reference to it, which a call that was left behind may hold for a while.
"""

import os
from collections.abc import Callable, Sequence
from functools import partial
from threading import Event
from typing import Any, TypeAlias

from proofs.sat.background import Background
from proofs.sat.memory import START_BYTES, require_memory

#: Called some twenty times a second while a solver works. It ends the call by raising.
Poll: TypeAlias = Callable[[], object]


class DiskError(OSError):
    """The solver's proof has no place in the folder for temporary files."""

    def __init__(self, cause: OSError) -> None:
        from tempfile import gettempdir

        folder = "" if isinstance(cause, FileNotFoundError) else f" in {gettempdir()}"
        super().__init__(f"the disk does not take a temporary file{folder}: {cause.strerror}")


class Solver:
    """Literals are signed integers. After a method has raised, the solver is not to be used.

    Glucose aborts the process where an allocation fails, so the caller must `require_memory`
    between stretches of work.
    """

    def __init__(self, poll: Poll, *, with_proof: bool = False) -> None:
        require_memory(START_BYTES)
        from pysat.solvers import Glucose4

        try:
            self._glucose = Glucose4(with_proof=with_proof)
        except OSError as error:
            raise DiskError(error) from None
        self._poll = poll
        self._background = Background()
        self.add_clause: Callable[[Sequence[int]], None] = self._glucose.add_clause

    def solve(self, assumptions: list[int], conflicts: int, propagations: int) -> bool | None:
        """None if either budget runs out first."""
        self._glucose.conf_budget(conflicts)
        self._glucose.prop_budget(propagations)
        search = partial(self._glucose.solve_limited, assumptions, expect_interrupt=True)
        answer: bool | None = self._await(search)
        return answer

    def prove_each(
        self, clauses: Sequence[Sequence[int]], start: int, conflicts: int, propagations: int = -1
    ) -> tuple[int, bool | None]:
        """From `start` on, show that each clause is implied, within so many conflicts, and add it.

        The propagations are for all together. Return where that ended, and why: True for a model
        that falsifies this clause, None for a budget, and False at the end. All is one job, since
        a job costs more than most clauses.
        """
        glucose, abandoned = self._glucose, Event()

        def prove() -> tuple[int, bool | None]:
            glucose.prop_budget(propagations)
            for position in range(start, len(clauses)):
                glucose.conf_budget(conflicts)
                denial = [-literal for literal in clauses[position]]
                answer = glucose.solve_limited(denial, expect_interrupt=True)
                if answer is not False or abandoned.is_set():
                    return position, answer
                glucose.add_clause(clauses[position])
            return len(clauses), False

        try:
            outcome: tuple[int, bool | None] = self._await(prove)
        finally:
            abandoned.set()
        return outcome

    def model(self) -> list[int]:
        """A literal for each variable, from 1 up to the largest that the solver has seen."""
        return self._glucose.get_model() or []

    def core(self) -> list[int]:
        """The failed assumptions."""
        return self._glucose.get_core() or []

    def work(self) -> tuple[int, int]:
        """The conflicts and the propagations of all calls so far."""
        counts = self._glucose.accum_stats()
        return counts["conflicts"], counts["propagations"]

    def proof(self) -> list[str]:
        """The lines of DRUP so far, with a `0` for each call that failed. Nobody checked them."""
        # Glucose ignores a write that fails. After one, the file takes no further byte.
        file = self._glucose.prfile.fileno()
        size = os.fstat(file).st_size
        try:
            os.pwrite(file, b"\n", size)
        except OSError as error:
            raise DiskError(error) from None
        os.ftruncate(file, size)
        lines: list[str] = self._await(self._glucose.get_proof)
        return lines

    def _await(self, job: Callable[[], Any]) -> Any:
        try:
            return self._background.call(job, self._poll)
        except BaseException:
            self._glucose.interrupt()
            raise
