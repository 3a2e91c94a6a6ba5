"""Counterexample-guided abstraction refinement (CEGAR): it decides, or adds a few short clauses.

The prefix picks from three loops in `cegar/`, which also has their traces. Where it picks two,
they take turns.
"""

from typing import Final, final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.pipeline.technique import Bound, Context, Technique
from techniques.cegar.function_learning import FunctionLearning
from techniques.cegar.game_solving import GameSolver
from techniques.cegar.learned_clauses import LearnedClauses
from techniques.cegar.nonrecursive_expansion import NonRecursiveExpansion
from techniques.oracle import matrix
from techniques.oracle.oracle import SATISFIABLE, TICKS_PER_CLAUSE, UNSATISFIABLE, Oracle, Pausing

# With too few ticks to load the matrix so many times, a loop would end before its first rounds.
_LOADS: Final = 6
_TURN: Final = 1 << 18  # ticks


@final
class Cegar:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._forcing = context.bounds["forcing"] > 0
        self._learned_size: i64 = context.bounds["keep"]
        self._may_expand = context.bounds["expansion"] > 0
        self._deep_percent: i64 = context.bounds["deep"]
        self._counters = context.counters

    def run(self) -> Pausing[None]:
        store, budget = self._store, self._store.budget
        if not matrix.suits_solver(store):
            return
        last: i64 = 0
        for universal in store.variables.universals:
            last = max(last, store.level(2 * i64(universal)))
        if last == 0:
            yield from self._solve_matrix()
            return
        has_three = matrix.occurring(store, 1, last).size == len(store.variables.universals)
        if _LOADS * TICKS_PER_CLAUSE * store.clause_count > budget.left():
            return
        if not has_three and self._may_expand and self._deep_percent < 100:
            # There a tick takes longer, the loops win early or seldom, and a solver does better.
            budget.limit = budget.ticks + budget.left() // 100 * self._deep_percent
        learned, limit = LearnedClauses(store, self._learned_size), budget.limit
        if self._learned_size:
            budget.limit -= budget.left() >> 4
        if has_three and (self._may_expand or matrix.occurring(store, 0, 0).size == 0):
            learning = FunctionLearning(store, last, self._forcing, learned)
            yield from self._in_turns({"function learning": learning.run()})
        else:
            loops = {"expansion": self._expansion()} if self._may_expand else {}
            yield from self._in_turns(loops | {"game solving": self._game(learned)})
        budget.limit = limit
        if self._is_open():
            learned.keep()

    def _expansion(self) -> Pausing[None]:
        yield from NonRecursiveExpansion(self._store).run()

    def _game(self, learned: LearnedClauses) -> Pausing[None]:
        yield from GameSolver(self._store, self._forcing, learned).run()

    def _in_turns(self, loops: dict[str, Pausing[None]]) -> Pausing[None]:
        """The loop that has had the fewest ticks goes on. Each counts its ticks and verdicts."""
        budget, spent = self._store.budget, dict.fromkeys(loops, 0)
        while spent and self._is_open():
            name, started = min(spent, key=spent.__getitem__), budget.ticks
            for _ in loops[name]:
                if budget.ticks > started + _TURN:
                    spent[name] += budget.ticks - started
                    break
            else:
                del spent[name]
            self._count(f"ticks of {name}", budget.ticks - started)
            if self._store.refuted or self._store.clause_count == 0:
                self._count(f"decided by {name}", 1)
            yield

    def _is_open(self) -> bool:
        return self._store.clause_count > 0 and self._store.working()

    def _count(self, name: str, amount: int) -> None:
        self._counters[name] = self._counters.get(name, 0) + amount

    def _solve_matrix(self) -> Pausing[None]:
        store = self._store
        oracle = Oracle(store.budget)
        if matrix.load_matrix(store, oracle, with_universals=True):
            answer = yield from oracle.search(Buffer())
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
        Bound("deep", 50, "percent of its ticks to use where two loops take turns"),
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
