"""The preprocessed formula that a `Solver` keeps, and when it may.

It is made from a *base*, the first n clauses, with some of their variables *frozen*. So under each
assignment of those it has the truth value of the base. The base's other variables are *hidden*.

Invariant: it answers a question only if

1. the base is still the first n clauses, and none of its variables has moved in the prefix;
2. no later clause and no assumption has a hidden variable; and
3. each frozen variable is assumed, or is in the outermost block.

By 3, the question is a game whose first player begins by setting the frozen variables that are not
assumed. Once they are set, the base and the later clauses share no variable by 2, and no assumption
touches what is left of the base. So the formula is a conjunction of two closed ones, and by 1 the
first has the value of the kept formula.
"""

from collections.abc import Collection, Iterable, Sequence

from qbfpre.core.cofactors import joined
from qbfpre.core.packing import renumbered
from qbfpre.formula import Formula, flat, from_flat
from qbfpre.queries.abstraction import Outcome
from qbfpre.queries.backend import Backend
from qbfpre.queries.clause_stack import Clause, Snapshot, variables_of
from qbfpre.queries.game import Game, quantified_first, translated

# Later clauses are not preprocessed. Beyond so many, and as many as the base has, start over.
_SPARE_CLAUSES = 1000


def reduced(formula: Formula, frozen: Collection[int], goal: bool, backend: Backend) -> Formula:
    """A formula with the same value under each assignment of these outermost variables.

    Freezing hampers the techniques that decide. So a run without it comes first: if the player
    who wants `goal` loses, it loses under every assignment.
    """
    result = backend.preprocess(formula)
    if frozen and result.verdict != (not goal):
        result = backend.preprocess(formula, frozen)
    return result.formula


class Preparation:
    """Its owner drops it when condition 1 fails. Nothing is preprocessed before `ask`."""

    def __init__(self, state: Snapshot, frozen: Collection[int], backend: Backend) -> None:
        """The base leaves out pushed clauses if it can, so that it outlasts their `pop`."""
        marks = [mark for mark in state.marks if 2 * mark >= state.size]
        for size in dict.fromkeys([*marks[:1], *marks[-1:], state.size]):
            variables = variables_of(state.clauses(0, size))
            self._hidden = variables.difference(frozen)
            if self._hidden.isdisjoint(variables_of(state.clauses(size))):
                break
        self.size, self._frozen, self._backend = size, variables - self._hidden, backend
        #: How many questions it was fit for.
        self.questions = 0
        self._kept: Formula | None = None
        self._game: _Continuation | None = None

    def fits(self, state: Snapshot, assumed: set[int]) -> bool:
        """Conditions 2 and 3."""
        return (
            state.size <= 2 * self.size + _SPARE_CLAUSES
            and self._hidden.isdisjoint(assumed)
            and self._hidden.isdisjoint(variables_of(state.clauses(self.size)))
            and self._frozen - assumed <= state.outermost
        )

    def ask(self, state: Snapshot, assumptions: Sequence[int]) -> tuple[Outcome, set[int]]:
        """For the outermost block's player; and the variables that its move sets.

        Those that the outcome lacks may have any value.
        """
        assumed, later = set(map(abs, assumptions)), state.clauses(self.size)
        if self._kept is None:
            base = Formula(state.prefix, state.clauses(0, self.size))
            formula = quantified_first(base, self._frozen, state.goal)
            self._kept = reduced(formula, self._frozen, state.goal, self._backend)
        first = self._frozen.union(
            v for v in variables_of(later) if v in assumed or v in state.outermost
        )
        game, self._game = self._game, None  # a signal may come half-way
        if game is None or not game.catches_up(state.goal, first, later):
            game = _Continuation(self._kept, self._frozen, state, first, later, self._backend)
        self._game = game
        return game.ask(assumptions), first | (state.outermost - self._hidden)


class _Continuation:
    """The game on the kept formula and the later clauses.

    It has numbers of its own, since a fresh variable of preprocessing may be the caller's by now.
    """

    def __init__(
        self,
        kept: Formula,
        frozen: set[int],
        state: Snapshot,
        first: set[int],
        later: list[Clause],
        backend: Backend,
    ) -> None:
        self._goal, self._first, self._later = state.goal, first, later
        dense, old = renumbered(flat(kept))
        self._new = new = {v: number for number, v in enumerate(old, 1) if v in frozen}
        arrivals = variables_of(later) - new.keys()
        new |= {v: number for number, v in enumerate(sorted(arrivals), len(old) + 1)}
        self._old = {number: v for v, number in new.items()}
        blocks = [(q, [new[v] for v in block if v in arrivals]) for q, block in state.prefix]
        more = Formula([*from_flat(dense).prefix, *blocks], map(self._inward, later))
        formula = from_flat(joined(dense, flat(more)))
        self._game = Game(formula, [new[v] for v in first & new.keys()], state.goal, backend)

    def catches_up(self, goal: bool, first: set[int], later: list[Clause]) -> bool:
        """Whether it can. A clause over the existential player's move only forbids some moves."""
        known, added = later[: len(self._later)], later[len(self._later) :]
        if (goal, first, known) != (self._goal, self._first, self._later):
            return False
        if added and not (goal and all(v in first and v in self._new for v in variables_of(added))):
            return False
        for clause in added:
            self._game.forbid(-literal for literal in self._inward(clause))
        self._later = later
        return True

    def ask(self, assumptions: Sequence[int]) -> Outcome:
        wins, reason, move = self._game.ask(self._inward(assumptions))
        return Outcome(wins, translated(reason, self._old), translated(move, self._old))

    def _inward(self, literals: Iterable[int]) -> list[int]:
        return translated(literals, self._new)
