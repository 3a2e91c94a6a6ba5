"""Many questions about the outermost block of one formula.

A question goes to the earlier answers, then to the clausal abstraction for a number of ticks, and
last to `solve`. Each of them is right on its own, so the order changes only the time.
"""

from collections import deque
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from time import monotonic

from qbfpre.core.cofactors import joined
from qbfpre.core.packing import renumbered
from qbfpre.formula import Formula, flat, from_flat
from qbfpre.queries.abstraction import ClausalAbstraction, Outcome
from qbfpre.queries.backend import Backend

_REMEMBERED = 256  # wins, and as many losses
_MOST_BLOCKS = 100  # each takes a SAT solver and its thread
# The abstraction's ticks for one question. Each time that they run out they are halved.
_TICKS, _TICKS_PER_LITERAL, _MOST_HALVINGS = 20_000_000, 500, 5


class Game:
    """The player who wants `goal` sets `variables` first, whatever their place in the prefix.

    The formula has no free variable.
    """

    def __init__(
        self,
        formula: Formula,
        variables: Collection[int],
        goal: bool,
        backend: Backend,
        is_preprocessed: bool = True,
    ) -> None:
        self._goal, self._backend, self._is_preprocessed = goal, backend, is_preprocessed
        # Dense numbers leave some free for `_restricted`, whatever the header says.
        dense, self._old = renumbered(flat(formula))
        own = set(variables)
        self._new = {old: new for new, old in enumerate(self._old, 1) if old in own}
        self._block = set(self._new.values())
        self._formula = quantified_first(from_flat(dense), self._block, goal)
        self._abstraction: ClausalAbstraction | None = None
        self._can_abstract = len(formula.prefix) <= _MOST_BLOCKS
        self._halvings = 0
        #: Those that the abstraction has spent.
        self.ticks = 0
        self._forbidden: list[list[int]] = []
        self._wins = deque[list[int]](maxlen=_REMEMBERED)
        self._losses = deque[list[int]](maxlen=_REMEMBERED)
        self._last_move: list[int] = []
        self._has_won = False
        # The seconds that `solve` has spent on losses, and how many call for `_suspect_defeat`.
        self._seconds_lost = self._patience = 0.0

    @property
    def variables(self) -> Collection[int]:
        """Those that occur. The others do not matter, and no outcome has them."""
        return self._new.keys()

    def forbid(self, cube: Iterable[int]) -> None:
        """From now on the player may not make all these literals true. Their variables occur."""
        inward = self._inward(cube)
        self._wins.clear()
        abstraction, self._abstraction = self._abstraction, None  # in case of a signal
        self._forbidden.append(inward)
        if abstraction:
            abstraction.forbid(inward)
        self._abstraction = abstraction

    def ask(self, assumptions: Iterable[int] = ()) -> Outcome:
        """Raises GaveUp. The reason for a win may cover moves that are forbidden."""
        assumed = self._inward(assumptions)
        outcome = self._recall(assumed)
        if outcome is None and not self._backend.names_a_program:
            outcome = self._search(assumed)
        return self._outward(outcome or self._solve(assumed))

    def ask_briefly(self, assumptions: Iterable[int]) -> Outcome | None:
        """The same within a bounded number of ticks, or None."""
        assumed = self._inward(assumptions)
        outcome = self._recall(assumed) or self._search(assumed)
        return outcome and self._outward(outcome)

    def _inward(self, literals: Iterable[int]) -> list[int]:
        return translated(literals, self._new)

    def _outward(self, outcome: Outcome) -> Outcome:
        old = self._old
        reason, move = (
            [old[k - 1] if k > 0 else -old[-k - 1] for k in sorted(literals, key=abs)]
            for literals in (outcome.reason, outcome.move)
        )
        return Outcome(outcome.wins, reason, move)

    def _recall(self, assumed: list[int]) -> Outcome | None:
        true, false = set(assumed), {-literal for literal in assumed}
        for core in filter(true.issuperset, self._losses):
            return Outcome(False, core, [])
        for cube in filter(false.isdisjoint, self._wins):
            true.update(cube)
            return Outcome(True, cube, [v if v in true else -v for v in self._block])
        return None

    def _remember(self, wins: bool, reason: Iterable[int], move: Iterable[int]) -> Outcome:
        """Other variables of the same block are the player's too, so they can be left out."""
        reason, move = ([k for k in each if abs(k) in self._block] for each in (reason, move))
        if wins:
            self._has_won = True
            self._wins.appendleft(move if self._forbidden else reason)
        else:
            self._losses.appendleft(reason)
        return Outcome(wins, reason, move)

    def _search(self, assumed: list[int]) -> Outcome | None:
        most = _TICKS + _TICKS_PER_LITERAL * self._formula.num_literals
        ticks = int(min(self._backend.options.effort * most, 1 << 60)) >> self._halvings
        if not self._can_abstract or not ticks:
            return None
        abstraction, self._abstraction = self._abstraction, None  # an exception leaves it unusable
        try:
            if abstraction is None:
                abstraction = ClausalAbstraction(self._formula, self._goal, self._backend.poll)
                for cube in self._forbidden:
                    abstraction.forbid(cube)
            outcome = abstraction.play(assumed, ticks, self._last_move if assumed else ())
        except MemoryError:
            self._can_abstract = False
            return None
        self._abstraction, self.ticks = abstraction, abstraction.ticks
        self._halvings = min(max(self._halvings + (-1 if outcome else 1), 0), _MOST_HALVINGS)
        if outcome and outcome.wins:
            self._last_move = outcome.move
        return outcome and self._remember(*outcome)

    def _solve(self, assumed: list[int]) -> Outcome:
        started = monotonic()
        solution = self._backend.solve(
            self._restricted().assume(assumed),
            move=len(assumed) < len(self._block),
            is_preprocessed=self._is_preprocessed,
        )
        if solution.verdict != self._goal:
            is_defeated = not assumed or self._suspect_defeat(monotonic() - started)
            return self._remember(False, () if is_defeated else assumed, ())
        move = [*assumed, *solution.assignment]
        outcome = self._remember(True, move, move)
        assert len(outcome.move) == len(self._block)
        self._last_move = move
        return outcome

    def _suspect_defeat(self, seconds: float) -> bool:
        """After losses only: whether the player is found to lose with no assumption at all.

        That would answer every question, but may be far harder than any of them. So it gets as much
        time as they took, from the second one on, and again whenever that has doubled.
        """
        self._seconds_lost += seconds
        self._patience = self._patience or 1.5 * seconds
        if self._has_won or self._seconds_lost < self._patience:
            return False
        self._patience = 2 * self._seconds_lost
        with self._backend.trying_for(self._seconds_lost):
            solution = self._backend.solve(
                self._restricted(), is_preprocessed=self._is_preprocessed
            )
            self._has_won = solution.verdict == self._goal
            return not self._has_won
        return False

    def _restricted(self) -> Formula:
        """The formula in which the player loses with a forbidden move."""
        formula, cubes = self._formula, self._forbidden
        if not cubes:
            return formula
        if self._goal:
            blocking = Formula(formula.prefix, ([-literal for literal in cube] for cube in cubes))
            return from_flat(joined(flat(formula), flat(blocking)))
        spared = formula.num_variables + 1
        picks = range(spared + 1, spared + 1 + len(cubes))
        clauses = [[-pick, k] for pick, cube in zip(picks, cubes, strict=True) for k in cube]
        dual = Formula([*formula.prefix, ("e", [spared, *picks])], [[-spared, *picks], *clauses])
        return from_flat(joined(flat(self._sparable), flat(dual)))

    @cached_property
    def _sparable(self) -> Formula:
        spared = self._formula.num_variables + 1
        return Formula((), ([*clause, spared] for clause in self._formula.clauses))


def translated(literals: Iterable[int], numbers: Mapping[int, int]) -> list[int]:
    """In other numbers, and without the variables that have none."""
    return [numbers[k] if k > 0 else -numbers[-k] for k in literals if abs(k) in numbers]


def quantified_first(formula: Formula, variables: Collection[int], goal: bool) -> Formula:
    """With these variables outermost, for the player who wants `goal`. No other one is free."""
    moved = set(variables)
    rest = [(q, [v for v in block if v not in moved]) for q, block in formula.prefix]
    prefix = Formula([("e" if goal else "a", sorted(moved)), *rest])
    return from_flat(joined(flat(formula), flat(prefix)))
