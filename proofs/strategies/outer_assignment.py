"""From an answer for the formula that a trace leaves, to one for the formula it starts from."""

from proofs.checker.checking.comparison import survivors
from proofs.checker.checking.replay import Replay
from proofs.checker.checking.trace import Trace
from proofs.checker.database.clauses import TAUTOLOGY
from proofs.checker.database.steps import spelled
from proofs.formats.answers import Reply
from proofs.rejection import Rejected
from proofs.strategies.reconstruction import Assignment, ExistentialWalk, UniversalWalk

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
        self._has_values = False
        self.verdict = False if end.clauses.has_empty else None if end.clauses.count else True
        if self.verdict is None and (clause := self._universal_clause()):
            self.verdict, self._has_values = False, True
            for literal in clause:
                self._assignment.set(literal ^ 1)

    def _universal_clause(self) -> list[int]:
        """One that the universal player falsifies alone. Freezing can leave one, and solvers then
        print no move, or a wrong one."""
        clauses = self._end.clauses
        proper = (record for record in clauses.records() if not clauses.has(record, TAUTOLOGY))
        found = (
            c for c in map(clauses.literals, proper) if all(map(self._variables.is_universal, c))
        )
        return next(found, [])

    def take(self, reply: Reply, keep: bool | None) -> None:
        """`keep` tells whether the variables kept their numbers; None leaves it to the counts."""
        if self.verdict is not None:
            if reply.verdict == (not self.verdict):
                raise Rejected(
                    0, f"the trace shows that the formula is {str(self.verdict).lower()}"
                )
            return
        if not reply.is_given:
            raise Rejected(0, "there is no answer, and the trace does not decide the formula")
        self.verdict = reply.verdict
        if reply.counts:
            keep = self._fit_counts(*reply.counts, keep)
        if both := set(reply.values) & {-value for value in reply.values}:
            raise Rejected(0, f"the answer gives {max(both)} both values")
        for value in reply.values:
            variable = self._variable(abs(value), keep is not False, reply)
            self._assignment.set(2 * variable + (value < 0))
        self._has_values = bool(reply.values)
        if self.verdict and reply.values and (clause := self._falsified()) is not None:
            raise Rejected(0, f"the values falsify the preprocessed formula's clause `{clause}`")
        if self.verdict and not reply.values and self._needs_values(reply.is_bare):
            raise Rejected(0, _NO_VALUES)

    def _needs_values(self, is_bare: bool) -> bool:
        """A solver that was asked for values leaves out those that do not matter."""
        if self._first_level() != 0:
            return False
        levels = {self._variables.levels[variable] for variable in self._survivors}
        is_guess = is_bare and min(levels) % 2 == 0 and any(level % 2 for level in levels)
        return is_guess or self._falsified() is not None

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

    def _falsified(self, horizon: int | None = None) -> str | None:
        """A clause that no later move could save. By default, after the outermost block."""
        clauses, level = self._end.clauses, self._variables.level
        if horizon is None:
            levels = {self._variables.levels[variable] for variable in self._survivors}
            horizon = min((k for k in levels if k % 2), default=max(levels) + 1) - 1
        for record in clauses.records():
            if not self._assignment.satisfies(record, horizon, 0) and not clauses.has(
                record, TAUTOLOGY
            ):
                literals = clauses.literals(record)
                if all(level(k) <= horizon or level(k) % 2 for k in literals):
                    return spelled(literals, self._variables)
        return None

    def reconstruct(self) -> list[int]:
        """The winner's first move, in the user's numbers; empty if the other player begins."""
        variables = self._variables
        own = range(1, variables.first_fresh)
        first = self._first_level()
        if self.verdict is None or first != (not self.verdict):
            return []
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
        levels = {self._variables.levels[variable] for variable in self._survivors}
        is_open = not self._end.clauses.has_empty
        if is_open and (0 in levels or (1 in levels and not self._has_values)):
            return False
        walk = UniversalWalk(self._end, self._assignment, self._has_values or not is_open)
        for batch in self._trace.batches(backward=True):
            walk.retreat(batch)
        return walk.is_known
