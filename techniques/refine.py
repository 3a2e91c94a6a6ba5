"""Counterexample-guided refinement, which decides the formula or adds a few short clauses.

The loops and their traces are in `refinement/`.
"""

from typing import Final, final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.core.budget import UNLIMITED
from qbfpre.pipeline.technique import Bound, Context, Technique
from techniques.oracle import matrix
from techniques.oracle.oracle import SATISFIABLE, STEPS_PER_CLAUSE, UNSATISFIABLE, Oracle
from techniques.refinement.lessons import Lessons
from techniques.refinement.many_blocks import ManyBlocks
from techniques.refinement.stages import Stages
from techniques.refinement.three_blocks import ThreeBlocks

# A turn must have the steps to load the matrix so many times, or it ends before its first rounds.
_LOADS: Final = 6


@final
class Refinement:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._forcing = context.bounds["forcing"] > 0
        self._lesson_size: i64 = context.bounds["keep"]
        self._may_expand = context.bounds["expansion"] > 0
        self._turns: i64 = 0

    def run(self) -> None:
        store, budget = self._store, self._store.budget
        if not matrix.suits_solver(store):
            return
        last: i64 = 0
        for universal in store.variables.universals:
            last = max(last, store.level(2 * i64(universal)))
        if last == 0:
            self._solve_matrix()
            return
        if _LOADS * STEPS_PER_CLAUSE * store.clause_count > budget.left():
            return
        self._turns += 1
        # Clauses are for the solver. Before simplification they only blur the structure.
        size = self._lesson_size if self._turns > 1 else min(self._lesson_size, i64(1))
        lessons, limit = Lessons(store, size), budget.limit
        budget.limit -= budget.left() >> 4  # for the lessons
        has_three = matrix.occurring(store, 1, last).size == len(store.variables.universals)
        if has_three and (self._may_expand or matrix.occurring(store, 0, 0).size == 0):
            ThreeBlocks(store, last, self._forcing, lessons).run()
        elif not self._may_expand or self._wants_stages():
            Stages(store, self._forcing, lessons).run()
        budget.limit = limit
        if store.clause_count and store.working():
            lessons.keep()

    def _wants_stages(self) -> bool:
        """Expansion goes first, and has all of the first turn: it refutes more, and sooner."""
        store, budget = self._store, self._store.budget
        expansion, limit = ManyBlocks(store), budget.limit
        if self._turns > 1:
            budget.limit -= budget.left() // 3
        expansion.run()
        budget.limit = limit
        return store.working() and (expansion.is_true or self._turns > 1)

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
    "Try to decide the formula by counterexample-guided refinement",
    Refinement,
    (
        Bound("forcing", 1, "1 lets a response's free variables yield to their clauses"),
        Bound("expansion", 1, "0 refutes without expansion, so that Herbrand functions follow"),
        Bound("keep", 2, "the longest learned clause to keep after giving up"),
    ),
    rate=800,
    ceiling=120_000_000,
    open_ended=True,
    resumes=False,
    uses_eur=True,
    without_eur=(("expansion", 0),),
    races=True,
)
