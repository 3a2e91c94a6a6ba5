"""Solution reconstruction: from an answer for the remainder, which is the formula that a trace
leaves, to the winner's outermost assignment (partial certificate) for the formula it starts from.

The result wins if the trace is valid, and the assignment that goes in wins on the remainder and
has a value for every variable of the remainder's outermost block. This module solves nothing. It
tells its caller that block and the solver's values for it, and takes back a total assignment.
Values for other variables are ignored: they belong to one play, and say nothing about the others.
docs/internals/reconstruction.md has the argument.
"""

from collections.abc import Container, Iterable
from itertools import groupby

from proofs.checker.checking.comparison import survivors
from proofs.checker.checking.replay import Replay
from proofs.checker.checking.trace import Trace
from proofs.checker.database.clauses import TAUTOLOGY
from proofs.checker.database.steps import spelled
from proofs.formats.answers import Reply
from proofs.rejection import Rejected
from proofs.strategies.reconstruction import (
    Assignment,
    ExistentialWalk,
    UniversalWalk,
    universal_clause,
)

_NO_VALUES = (
    "the solver printed no values; ask for them with --qdo (DepQBF, CAQE)"
    " or --partial-certificate (Qute)"
)


class Reconstruction:
    """The methods raise Rejected: `take` over the answer, `reconstruct` over the trace."""

    def __init__(self, trace: Trace, end: Replay) -> None:
        self._trace, self._end = trace, end
        self._variables = trace.variables
        self._assignment = Assignment(end)
        self._survivors = survivors(end.clauses)
        self._levels = {self._variables.levels[variable] for variable in self._survivors}
        self._has_values = False
        #: The variables that still need values, in the user's numbers: the remainder's outermost
        #: block, if the winner moves first in both formulas.
        self.block: list[int] = []
        self.verdict = False if end.clauses.has_empty else None if end.clauses.count else True
        # Freezing can leave such a clause, and solvers then print no move, or a wrong one.
        if self.verdict is None and (record := universal_clause(end)):
            self.verdict, self._has_values = False, True
            for literal in end.clauses.literals(record):
                self._assignment.set(literal ^ 1)

    def take(self, reply: Reply, keep: bool | None) -> list[int]:
        """Return the reply's values for `block`, in the user's numbers.

        `keep` tells whether the variables kept their numbers; None leaves it to the counts.
        """
        if self.verdict is not None:
            if reply.verdict == (not self.verdict):
                raise Rejected(
                    0, f"the trace shows that the formula is {str(self.verdict).lower()}"
                )
            return []
        if not reply.is_given:
            raise Rejected(0, "there is no answer, and the trace does not decide the formula")
        self.verdict = reply.verdict
        if reply.counts:
            keep = self._fit_counts(*reply.counts, keep)
        given = {
            2 * self._variable(abs(k), keep is not False, reply) + (k < 0) for k in reply.values
        }
        first = min(self._levels, default=0)
        if self.verdict in (None, first % 2) or self._first_level() != first % 2:
            return []
        variables, end = self._variables, self._block_end(first)
        own = [variable for variable in self._survivors if variables.levels[variable] <= end]
        self.block = [variables.names[variable] for variable in own]
        given &= {2 * variable + sign for variable in own for sign in (0, 1)}
        if self.verdict:
            # To the solver, a deeper level of the block may have been an inner one.
            self._refuse_absurd({k for k in given if variables.level(k) == first})
            if reply.is_bare and not reply.values and self._needs_values():
                raise Rejected(0, _NO_VALUES)
        return [variables.signed(k) for k in sorted(given) if k ^ 1 not in given]

    def _block_end(self, first: int) -> int:
        """Levels join the block while the other player's between them do not occur."""
        others = (level for level in self._levels if (level - first) % 2)
        return min(others, default=max(self._levels, default=0) + 1) - 1

    def _refuse_absurd(self, literals: set[int]) -> None:
        """Such values belong to another formula, or come from a broken solver."""
        if both := [k >> 1 for k in literals if k ^ 1 in literals]:
            raise Rejected(0, f"the answer gives {self._variables.names[max(both)]} both values")
        for literal in literals:
            self._assignment.set(literal)
        false = {literal ^ 1 for literal in literals}
        if false and (clause := self._falsified(self._block_end(0), false)) is not None:
            raise Rejected(0, f"the values falsify the preprocessed formula's clause `{clause}`")

    def _needs_values(self) -> bool:
        has_universals = any(level % 2 for level in self._levels)
        return has_universals or self._falsified(self._block_end(0)) is not None

    def remainder(self) -> tuple[list[tuple[str, list[int]]], list[list[int]]]:
        """Its prefix and clauses, in the user's numbers. Call this before `reconstruct`."""
        variables, clauses = self._variables, self._end.clauses
        blocks = groupby(
            sorted(self._survivors, key=lambda v: variables.levels[v]),
            lambda v: variables.levels[v] % 2,
        )
        prefix = [("ea"[kind], [variables.names[v] for v in block]) for kind, block in blocks]
        return prefix, [list(map(variables.signed, clauses.literals(c))) for c in clauses.records()]

    def assume(self, move: Iterable[int]) -> None:
        """A value for each variable of `block`; together they must win on the remainder."""
        assigned = set()
        for literal in move:
            self._assignment.set(2 * self._variables.find(abs(literal)) + (literal < 0))
            assigned.add(abs(literal))
        assert assigned == set(self.block)
        self._has_values = True

    def _first_level(self) -> int:
        variables = self._variables
        return min((variables.levels[v] for v in range(1, variables.first_fresh)), default=0)

    def _fit_counts(self, variables: int, clauses: int, keep: bool | None) -> bool:
        left = self._end.clauses
        proper = sum(not left.has(record, TAUTOLOGY) for record in left.records())
        largest = self._variables.names[self._survivors[-1]]
        if keep is None:
            keep = variables >= largest
        fits = variables >= largest if keep else variables == len(self._survivors)
        if not fits or not proper <= clauses <= left.count:
            theirs = f"{clauses} clauses over {variables} variables"
            ours = f"{left.count} over {len(self._survivors)}, numbered up to {largest}"
            raise Rejected(0, f"the answer is for {theirs}, but the trace leaves {ours}")
        return keep

    def _variable(self, name: int, keep: bool, reply: Reply) -> int:
        """The dense variable; 0 for one that the formula counts, but does not use."""
        counted = reply.counts[0] if reply.counts else self._trace.formula.max_variable
        if not keep and name <= len(self._survivors):
            return self._survivors[name - 1]
        variable = self._variables.find(name) if name.bit_length() < 32 else 0
        if not keep or (not variable and name > counted):
            raise Rejected(0, f"the preprocessed formula has no variable {name}")
        return variable

    def _falsified(self, horizon: int, false: Container[int] | None = None) -> str | None:
        """A clause that no move beyond the horizon could save; if given, only `false` is known."""
        clauses, level = self._end.clauses, self._variables.level

        def is_lost(literal: int) -> bool:
            if level(literal) > horizon:
                return level(literal) % 2 == 1
            return false is None or literal in false

        for record in clauses.records():
            if self._assignment.satisfies(record, horizon, 0) or clauses.has(record, TAUTOLOGY):
                continue
            if all(map(is_lost, literals := clauses.literals(record))):
                return spelled(literals, self._variables)
        return None

    def reconstruct(self) -> list[int]:
        """The winner's outermost assignment in the user's numbers; empty if the loser begins."""
        variables = self._variables
        own = range(1, variables.first_fresh)
        first = self._first_level()
        if self.verdict is None or first != (not self.verdict):
            return []
        assert self._has_values or not (self.verdict and self.block), "no value may be guessed"
        if not (self._reconstruct_existential() if self.verdict else self._reconstruct_universal()):
            return []
        block = [2 * variable for variable in own if variables.levels[variable] == first]
        return sorted(
            (variables.signed(k if self._assignment.holds(k) else k + 1) for k in block), key=abs
        )

    def _reconstruct_existential(self) -> bool:
        walk = ExistentialWalk(self._end, self._assignment)
        for batch in self._trace.batches(backward=True):
            walk.retreat(batch)
        if walk.horizon < 0:
            raise Rejected(0, "the first move depends on values that an answer does not give")
        if (clause := self._falsified(walk.horizon)) is not None:
            reason = f"the restored values falsify `{clause}`: the trace or the answer is wrong"
            raise Rejected(0, reason)
        return True

    def _reconstruct_universal(self) -> bool:
        levels, is_open = self._levels, not self._end.clauses.has_empty
        if is_open and (0 in levels or (1 in levels and not self._has_values)):
            return False
        walk = UniversalWalk(self._end, self._assignment, self._has_values or not is_open)
        for batch in self._trace.batches(backward=True):
            walk.retreat(batch)
        return walk.is_known
