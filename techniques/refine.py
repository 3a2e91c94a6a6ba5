"""Counterexample-guided partial expansion, which decides the formula or leaves it untouched.

With up to three blocks it proves either verdict, and with more only falsity. The loops and
their traces are in `refinement/`.
"""

from typing import final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.core.budget import UNLIMITED
from qbfpre.pipeline.technique import Bound, Context, Technique
from techniques.oracle import matrix
from techniques.oracle.oracle import SATISFIABLE, UNSATISFIABLE, Oracle
from techniques.refinement.many_blocks import ManyBlocks
from techniques.refinement.three_blocks import ThreeBlocks


@final
class Refinement:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._forcing = context.bounds["forcing"] > 0

    def run(self) -> None:
        store = self._store
        if not matrix.suits_solver(store):
            return
        last: i64 = 0
        for universal in store.variables.universals:
            last = max(last, store.level(2 * i64(universal)))
        if last == 0:
            self._solve_matrix()
        elif matrix.occurring(store, 1, last).size == len(store.variables.universals):
            ThreeBlocks(store, last, self._forcing).run()
        else:
            ManyBlocks(store).run()

    def _solve_matrix(self) -> None:
        store = self._store
        oracle = Oracle(store.budget)
        if matrix.load_matrix(store, oracle, with_universals=True):
            answer = oracle.solve(Buffer(), UNLIMITED)
            if answer == UNSATISFIABLE:
                matrix.falsify(store, oracle)
            elif answer == SATISFIABLE and not matrix.has_frozen(store):
                matrix.satisfy(store, oracle)


TECHNIQUE = Technique(
    "refine",
    "Try to decide the formula by counterexample-guided expansion",
    Refinement,
    (Bound("forcing", 1, "1 lets a response's free variables yield to their clauses"),),
    rate=800,
    ceiling=120_000_000,
    open_ended=True,
)
