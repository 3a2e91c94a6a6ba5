"""Counterexample-guided abstraction refinement (CEGAR): it decides, or adds a few short clauses.

The prefix picks one of three loops in `cegar/`, which also has their traces.
"""

from typing import Final, final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.core.budget import UNLIMITED
from qbfpre.pipeline.technique import Bound, Context, Technique
from techniques.cegar.function_learning import FunctionLearning
from techniques.cegar.game_solving import GameSolver
from techniques.cegar.learned_clauses import LearnedClauses
from techniques.cegar.nonrecursive_expansion import NonRecursiveExpansion
from techniques.oracle import matrix
from techniques.oracle.oracle import SATISFIABLE, TICKS_PER_CLAUSE, UNSATISFIABLE, Oracle

# With too few ticks to load the matrix so many times, a loop would end before its first rounds.
_LOADS: Final = 6


@final
class Cegar:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._forcing = context.bounds["forcing"] > 0
        self._learned_size: i64 = context.bounds["keep"]
        self._may_expand = context.bounds["expansion"] > 0
        self._invocations: i64 = 0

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
        if _LOADS * TICKS_PER_CLAUSE * store.clause_count > budget.left():
            return
        self._invocations += 1
        # Clauses are for the solver. Before simplification they only blur the structure.
        size = self._learned_size if self._invocations > 1 else min(self._learned_size, i64(1))
        learned, limit = LearnedClauses(store, size), budget.limit
        budget.limit -= budget.left() >> 4  # for the learned clauses
        has_three = matrix.occurring(store, 1, last).size == len(store.variables.universals)
        if has_three and (self._may_expand or matrix.occurring(store, 0, 0).size == 0):
            FunctionLearning(store, last, self._forcing, learned).run()
        elif not self._may_expand or self._wants_game():
            GameSolver(store, self._forcing, learned).run()
        budget.limit = limit
        if store.clause_count and store.working():
            learned.keep()

    def _wants_game(self) -> bool:
        """Expansion goes first, with all of the first invocation: it refutes more, and sooner."""
        store, budget = self._store, self._store.budget
        expansion, limit = NonRecursiveExpansion(store), budget.limit
        if self._invocations > 1:
            budget.limit -= budget.left() // 3
        expansion.run()
        budget.limit = limit
        return store.working() and (expansion.is_true or self._invocations > 1)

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
    "Try to decide the formula by CEGAR",
    Cegar,
    (
        Bound("forcing", 1, "1 lets undefined variables yield to their clauses"),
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
