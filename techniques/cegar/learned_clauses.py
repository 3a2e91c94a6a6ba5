"""What is worth keeping when CEGAR gives up: short learned clauses that the matrix implies.

Trace: see `add_implied` in `oracle/matrix.py`.
"""

from typing import Final, final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.core.store import Store
from techniques.oracle import matrix
from techniques.oracle.oracle import UNSATISFIABLE, Oracle, from_signed, signed

_MOST: Final = 200


@final
class LearnedClauses:
    def __init__(self, store: Store, size: i64) -> None:
        self._store = store
        self._size = size
        self._found: dict[tuple[int, ...], list[int]] = {}  # by what is left after reduction

    def note(self, failed: Buffer) -> None:
        """Assumptions under which the solver found no model."""
        store = self._store
        depth = matrix.existential_depth(store, failed)
        clause = [signed(failed.at(k) ^ 1) for k in range(failed.size)]
        short = [clause[k] for k in range(failed.size) if store.level(failed.at(k)) <= depth]
        if 0 < len(short) <= self._size and len(self._found) < _MOST:
            self._found.setdefault(tuple(sorted(short)), clause)

    def keep(self) -> None:
        """Each is proved anew, since the search may have drawn it from longer ones."""
        store, literals = self._store, Buffer()
        if not self._found or not matrix.suits_solver(store):
            return
        oracle = Oracle(store.budget)
        if not matrix.load_matrix(store, oracle, with_universals=True):
            return
        proved = []
        for clause in self._found.values():
            from_signed([-literal for literal in clause], literals)
            if oracle.solve(literals, store.budget.left() >> 3) == UNSATISFIABLE:
                proved.append(clause)
        matrix.add_implied(store, oracle, proved)
