"""SAT calls on the matrix.

Trivial truth: one assignment of the existentials satisfies every clause. Trivial falsity:
under one assignment of the universals, none does. With no universal left, one of these holds.
A backbone is an existential literal that is true in every model of the matrix.

Trace: see `oracle/matrix.py`.
"""

from typing import final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.core.random import Random
from qbfpre.pipeline.technique import SEARCH_CEILING, Bound, Context, Technique
from techniques.oracle import matrix
from techniques.oracle.oracle import SATISFIABLE, UNSATISFIABLE, Oracle, signed


@final
class SatCalls:
    """Runs again only when half of the universals or of the literals have gone."""

    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._assignments: i64 = context.bounds["assignments"]
        self._backbone_ticks: i64 = context.bounds["backbones"]
        self._universals_due: i64 = len(self._store.variables.universals)
        self._literals_due: i64 = 0
        self._random = Random(0)

    def run(self) -> None:
        store = self._store
        universals: i64 = len(store.variables.universals)
        if universals > self._universals_due and store.literal_count > self._literals_due:
            return
        self._universals_due = universals >> 1 if universals else -1
        self._literals_due = store.literal_count >> 1
        if not matrix.suits_solver(store):
            return
        if universals and not matrix.has_frozen(store):
            self._try_truth()
        if store.clause_count:
            oracle = Oracle(store.budget)
            if matrix.load_matrix(store, oracle, with_universals=True):
                self._try_matrix(oracle)

    def _try_truth(self) -> None:
        store = self._store
        oracle = Oracle(store.budget)
        if matrix.load_matrix(store, oracle, with_universals=False):  # noqa: SIM102
            if oracle.solve(Buffer(), store.budget.left() >> 2) == SATISFIABLE:
                matrix.satisfy(store, oracle)

    def _try_matrix(self, oracle: Oracle) -> None:
        store = self._store
        assignment = matrix.weakest_universals(store)
        candidates = Buffer()
        for attempt in range(max(self._assignments, i64(1)) if assignment.size else i64(1)):
            answer = oracle.solve(assignment, store.budget.left() >> (1 if assignment.size else 0))
            if answer == UNSATISFIABLE:
                matrix.falsify(store, oracle)
            if answer != SATISFIABLE:
                return
            if assignment.size == 0 and not matrix.has_frozen(store):
                matrix.satisfy(store, oracle)
                return
            if attempt == 0:
                candidates = self._existential_model(oracle)
            self._keep_true(oracle, candidates)
            self._vary(assignment, attempt == 0)
        self._find_backbones(oracle, candidates)

    def _vary(self, assignment: Buffer, complement: bool) -> None:
        for k in range(assignment.size):
            coin = self._random.next() >> 15 & 1
            assignment.put(k, assignment.at(k) ^ (1 if complement else coin))

    def _existential_model(self, oracle: Oracle) -> Buffer:
        store, model = self._store, Buffer()
        variables = matrix.occurring(store, 0, store.variables.innermost)
        for k in range(variables.size):
            literal = variables.at(k)
            if store.is_pivot(literal):
                model.push(literal if oracle.is_true(literal) else literal ^ 1)
        return model

    def _keep_true(self, oracle: Oracle, candidates: Buffer) -> None:
        k = candidates.size
        self._store.budget.spend(k)
        while k > 0:
            k -= 1
            if not oracle.is_true(candidates.at(k)):
                candidates.put(k, candidates.pop())

    def _find_backbones(self, oracle: Oracle, candidates: Buffer) -> None:
        budget, backbones, literals = self._store.budget, Buffer(), Buffer()
        last_tick = budget.ticks + min(self._backbone_ticks, budget.left())
        while candidates.size and budget.ticks < last_tick and not budget.interrupted():
            literal = candidates.pop()
            answer = oracle.solve(literals.holding(literal ^ 1), (last_tick - budget.ticks) >> 2)
            if answer == UNSATISFIABLE:
                backbones.push(literal)
            elif answer == SATISFIABLE:
                self._keep_true(oracle, candidates)
        matrix.add_implied(self._store, oracle, [[signed(i64(k))] for k in backbones.copy()])


TECHNIQUE = Technique(
    "sat",
    "Try SAT calls: trivial truth and falsity, and backbones",
    SatCalls,
    (
        Bound("assignments", 8, "universal assignments to try for falsity"),
        Bound("backbones", 3000000, "ticks for backbones in one invocation"),
    ),
    rate=100,
    ceiling=SEARCH_CEILING,
    resumes=False,
)
