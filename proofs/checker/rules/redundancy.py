"""The redundancy rules of QRAT and QRAT+, over the live formula.

A clause is *implied* if making it false propagates to a conflict (AT), under QRAT+ also with
universal reduction beyond its deepest literal (QAT). Its *outer resolvents* join it with the
literals, in the pivot's block or before, of each clause that has the opposite of the pivot.
A clause may come or go if it is implied, or if its pivot is existential and all its outer
resolvents are. A universal pivot may leave it if all its outer resolvents are implied without
the pivot, or if no resolution path leads to the opposite of the pivot.
A frozen variable is no pivot.

In the papers' terms these are AT, QAT, QRAT, QRATU and EUR. Each turns a winning strategy for the
formula without the step into one for the formula with it; `docs/internals/checker.md` says how.
"""

from typing import Final, final

from mypy_extensions import i64

from proofs.checker.database.clauses import LITERALS, Clause, ClauseDatabase
from proofs.checker.database.steps import ADD, REDUCE, spelled
from proofs.checker.rules.paths import Paths
from proofs.checker.rules.root import RootUnits

# What justifies a step.
INVALID: Final = 0
IMPLIED: Final = 1
BLOCKED: Final = 2  # every outer resolvent is a tautology
QRAT: Final = 3
INNERMOST: Final = 4  # universal reduction
NO_PATH: Final = 5

TRY_PLUS: Final = "; this step is valid in QRAT+, so try --plus"
MOST_PIVOTS: Final = 64  # each costs a whole test


@final
class Rules:
    """Each test is about `clause`, and takes the formula as it is: without that copy."""

    def __init__(
        self, clauses: ClauseDatabase, plus: bool, marking: bool, eur: bool = True
    ) -> None:
        self.clauses = clauses
        self.variables = clauses.variables
        self.clause = Clause(clauses.variables)
        self.root = RootUnits(clauses, marking)
        #: After BLOCKED or QRAT, the deepest level that counted as outer.
        self.block_end: i64 = 0
        #: After QRAT, whether an outer resolvent needed QAT.
        self.needed_plus = False
        self._allows_plus = plus
        #: False until plain QRAT has failed on some step. From then on QAT is part of every test.
        self.uses_plus = False
        self._marking = marking
        self._eur = eur
        self._positive_paths = Paths(clauses)
        self._negative_paths = Paths(clauses)
        self._paths_first = False
        self._newest: i64 = 0
        self._failed_candidate: i64 = 0

    def add(self) -> i64:
        """Add a copy of the clause, and return its record."""
        record = self.clauses.add(self.clause)
        if self.clauses.copies(record) == 1:
            self.root.enter(record)
            self._positive_paths.note(record)
            self._negative_paths.note(record)
            self._newest = record
        return record

    def remove(self, record: i64) -> None:
        self.clauses.remove(record)
        if self.clauses.copies(record) == 0:
            self.root.leave(record)

    def collect_garbage(self) -> None:
        if self.clauses.is_wasteful():
            self.clauses.compact()
            self.root = RootUnits(self.clauses, self._marking)
            self._newest = 0

    def is_refuted(self) -> bool:
        """Do units and universal reduction reach a conflict?"""
        self.root.settle()
        if self.root.propagator.is_inconsistent():
            return True
        self.root.abstraction.start()
        refuted = self.root.abstraction.conflicts(-1)
        self.root.propagator.backtrack(0)
        return refuted

    def justify(self, kind: i64) -> i64:
        """The rule that allows a step of this kind, or INVALID."""
        assert self.root.propagator.trail.size == 0, "a test starts at the root"
        self.clauses.tick(self.clause.size)
        self.root.settle()
        rule = self._first_rule(kind)
        if rule == INVALID and self._allows_plus and not self.uses_plus:
            self.uses_plus = True
            rule = self._first_rule(kind)
            self.uses_plus = rule != INVALID
        return rule

    def _first_rule(self, kind: i64) -> i64:
        if self.uses_plus:
            self.root.abstraction.start()
        rule = self._justify_reduction() if kind == REDUCE else self._justify_clause()
        self.root.propagator.backtrack(0)
        return rule

    def justify_on_any_pivot(self) -> i64:
        """As for an addition. If one of the first literals will do, it becomes the pivot."""
        for index in range(min(self.clause.size, i64(MOST_PIVOTS))):
            self.clause.make_pivot(index)
            if (rule := self.justify(ADD)) != INVALID:
                return rule
            self.clause.make_pivot(index)
        return INVALID

    def is_universal_reduction(self) -> bool:
        """May the pivot go because no existential is deeper? That needs no other clause."""
        return self._is_removable() and self._is_innermost(self.clause.literals[0])

    def _is_removable(self) -> bool:
        pivot = self.clause.literals[0]
        is_free = self.variables.is_universal(pivot) and not self.variables.is_frozen(pivot)
        return is_free and not self.clause.holds(pivot ^ 1)

    def explain(self, kind: i64) -> str:
        """Why `justify` just found no rule."""
        reason = self._failure(kind)
        if not self._allows_plus and self.holds_in_plus(kind):
            reason += TRY_PLUS
        return reason

    def holds_in_plus(self, kind: i64) -> bool:
        uses_plus, self.uses_plus = self.uses_plus, True
        rule = self.justify(kind)
        self.uses_plus = uses_plus
        return rule != INVALID

    def _failure(self, kind: i64) -> str:
        clause, variables = self.clause, self.variables
        if clause.size == 0:
            return "unit propagation reaches no conflict"
        pivot = clause.literals[0]
        name = variables.signed(pivot)
        if variables.is_frozen(pivot):
            opening = "" if kind == REDUCE else "the clause is not implied, and "
            return f"{opening}its pivot {name} is frozen"
        if kind != REDUCE and variables.is_universal(pivot):
            return f"the clause is not implied, and its pivot {name} is universal"
        if kind == REDUCE and not variables.is_universal(pivot):
            return f"{name} is not universal"
        if kind == REDUCE and clause.holds(pivot ^ 1):
            return f"the clause also holds {-name}"
        candidate = self._failed_candidate
        outer = self.root.occurrences.outer_clause(candidate, pivot ^ 1, self.block_end)
        resolvent = clause.to_list()[1:] + [k for k in outer if not clause.holds(k)]
        failed = (
            f"its outer resolvent `{spelled(resolvent, variables)}` "
            f"with `{spelled(sorted(self.clauses.literals(candidate)), variables)}`"
        )
        if kind != REDUCE:
            return f"neither the clause nor {failed} is implied"
        if not self._eur:
            return f"{name} is not innermost in the clause, and {failed} is not implied"
        return f"a resolution path leads from the clause to {-name}, and {failed} is not implied"

    def _justify_clause(self) -> i64:
        clause = self.clause
        if clause.is_tautology or self._follows_from_newest():
            return IMPLIED
        has_pivot = clause.size != 0 and not self.variables.is_universal(clause.literals[0])
        has_pivot = has_pivot and not self.variables.is_frozen(clause.literals[0])
        if self._falsify_from(0):
            return IMPLIED
        if has_pivot and self._is_blocked():
            return BLOCKED
        if self.root.propagator.propagate():
            return IMPLIED
        if has_pivot:
            return self._resolvents_implied(0)
        return IMPLIED if self._reduction_conflicts(self._depth_from(0)) else INVALID

    def _follows_from_newest(self) -> bool:
        """The usual end of a strengthening: the clause just added subsumes this one."""
        newest = self._newest
        if self._marking or newest == 0 or self.clauses.copies(newest) == 0:
            return False
        return self.clauses.is_within(newest, self.clause)

    def _justify_reduction(self) -> i64:
        if not self._is_removable():
            return INVALID
        if self._is_innermost(self.clause.literals[0]):
            return INNERMOST
        # Both tests are dear when they fail, and like steps come in runs.
        if self._paths_first and self._has_no_path():
            return NO_PATH
        tried_paths = self._paths_first
        self._paths_first = False
        if self._is_blocked():
            return BLOCKED
        if self._falsify_from(1) or self.root.propagator.propagate():
            return IMPLIED
        rule = self._resolvents_implied(1)
        if rule == INVALID and not tried_paths and self._has_no_path():
            self._paths_first = True
            return NO_PATH
        return rule

    def _is_innermost(self, pivot: i64) -> bool:
        for index in range(self.clause.size):
            level = self.variables.level(self.clause.literals[index])
            if level & 1 == 0 and level > self.variables.level(pivot):
                return False
        return True

    def _has_no_path(self) -> bool:
        paths = self._negative_paths if self.clause.literals[0] & 1 else self._positive_paths
        return self._eur and paths.lead_nowhere(self.clause, self.root.occurrences)

    def _is_blocked(self) -> bool:
        clause, occurrences = self.clause, self.root.occurrences
        opposite = clause.literals[0] ^ 1
        self.block_end = occurrences.block_end(self.variables.level(opposite), clause)
        position: i64 = 0
        while candidate := occurrences.at(opposite, position):
            if not occurrences.clash(clause, candidate, self.block_end):
                occurrences.move_to_front(opposite, position)
                return False
            position += 1
        return True

    def _resolvents_implied(self, start: i64) -> i64:
        """The clause is false from `start` on, and that is propagated without a conflict."""
        propagator = self.root.propagator
        opposite = self.clause.literals[0] ^ 1
        base = propagator.trail.size
        tried_clause = False
        self.needed_plus = False
        position: i64 = 0
        while candidate := self.root.occurrences.at(opposite, position):
            position += 1
            implied = self._falsify_outer(candidate) or propagator.propagate()
            propagator.backtrack(base)
            if implied:
                continue
            self._failed_candidate = candidate
            if not self.uses_plus:
                return INVALID
            if start == 0 and not tried_clause:
                tried_clause = True
                if self._reduction_conflicts(self._depth_from(0)):
                    return IMPLIED
                propagator.backtrack(base)
            if not self._resolvent_is_qat(candidate):
                return INVALID
            self.needed_plus = True
            base = propagator.trail.size
        return QRAT

    def _resolvent_is_qat(self, candidate: i64) -> bool:
        """On success, leave the assumptions as they were."""
        propagator, pivot = self.root.propagator, self.clause.literals[0]
        base = propagator.trail.size
        depth = self._depth_from(1)
        for index in range(candidate + LITERALS, self.clauses.end(candidate)):
            literal = i64(self.clauses.arena[index])
            if literal != pivot ^ 1 and depth < self.variables.level(literal) <= self.block_end:
                depth = self.variables.level(literal)
        # A universal pivot is never the deepest here: it would have been reduced.
        pivot_is_deepest = self.variables.level(pivot) > depth
        if self._outer_conflicts(
            candidate, self.variables.level(pivot) if pivot_is_deepest else depth
        ):
            propagator.backtrack(base)
            return True
        if not pivot_is_deepest:
            return False
        # Without the pivot there is one assumption less, but more may be reduced.
        propagator.backtrack(0)
        self._falsify_from(1)
        implied = self._outer_conflicts(candidate, depth)
        propagator.backtrack(0)
        self._falsify_from(0)
        propagator.propagate()
        return implied

    def _outer_conflicts(self, candidate: i64, abstracted: i64) -> bool:
        if self._falsify_outer(candidate) or self.root.propagator.propagate():
            return True
        return self._reduction_conflicts(abstracted)

    def _reduction_conflicts(self, abstracted: i64) -> bool:
        return self.uses_plus and self.root.abstraction.conflicts(abstracted)

    def _falsify_from(self, start: i64) -> bool:
        for index in range(start, self.clause.size):
            if self.root.propagator.falsify(self.clause.literals[index]):
                return True
        return self.root.propagator.is_inconsistent()

    def _falsify_outer(self, candidate: i64) -> bool:
        arena, opposite = self.clauses.arena, self.clause.literals[0] ^ 1
        for index in range(candidate + LITERALS, self.clauses.end(candidate)):
            literal = i64(arena[index])
            is_outer = literal != opposite and self.variables.level(literal) <= self.block_end
            if is_outer and self.root.propagator.falsify(literal):
                return True
        return False

    def _depth_from(self, start: i64) -> i64:
        depth: i64 = -1
        for index in range(start, self.clause.size):
            if self.variables.level(self.clause.literals[index]) > depth:
                depth = self.variables.level(self.clause.literals[index])
        return depth
