"""Backward checking: a refutation from its conflict to its start, undoing each step.

A conflict marks the clauses that it uses, and only a step that made a marked clause is
checked. It is checked against the whole formula of its time, marked or not.

Invariant: every part of the current formula that has all its marked clauses is false. So when all
steps are undone the input is false. The clause of an unchecked step is not marked.
"""

from typing import final

from mypy_extensions import i64

from proofs.checker.checking.observer import Observer
from proofs.checker.checking.replay import Replay
from proofs.checker.database.clauses import LOOKAHEAD, USED
from proofs.checker.database.steps import ADD, DELETE, Batch
from proofs.checker.rules.redundancy import INVALID, Rules


@final
class BackwardChecker:
    def __init__(self, end: Replay, plus: bool, eur: bool, observers: list[Observer]) -> None:
        self.rules = Rules(end.clauses, plus, True, eur)
        self._end = end
        self._observers = observers

    def finds_conflict(self) -> bool:
        if not self.rules.is_refuted():
            return False
        for observer in self._observers:
            observer.concluded(self.rules)
        self.rules.root.propagator.newly_used.size = 0
        return True

    def retreat(self, batch: Batch) -> None:
        self.rules.collect_garbage()
        steps = self._end.taken(batch)
        for index in range(len(steps)):
            if index % LOOKAHEAD == 0:
                first = max(0, len(steps) - index - LOOKAHEAD)
                self.rules.clauses.prefetch(self.rules.clause, batch, first)
            self._undo(batch, steps[index])

    def _undo(self, batch: Batch, step: i64) -> None:
        rules, clauses, clause = self.rules, self.rules.clauses, self.rules.clause
        kind = batch.kind(step)
        needed = False
        if kind != DELETE:
            clause.load_made(batch, step)
            made = clauses.find(clause)
            assert made != 0, "the replay has taken this step"
            rules.remove(made)
            needed = clauses.copies(made) == 0 and clauses.has(made, USED)
        if kind != ADD:
            clause.load(batch, step)
        if needed:
            self._check(batch, step)
        if kind != ADD:
            record = rules.add()
            if needed:
                clauses.flag(record, USED)
            elif self._observers and clauses.copies(record) == 1:
                for observer in self._observers:
                    observer.revived(rules, record)

    def _check(self, batch: Batch, step: i64) -> None:
        rules, kind = self.rules, batch.kind(step)
        rule = rules.justify(kind)
        if rule == INVALID and kind == ADD and rules.variables.innermost == 0:
            rule = rules.justify_on_any_pivot()  # as drat-trim does
            if rule == INVALID:
                rules.justify(kind)  # the message is about the pivot as written
        if rule == INVALID:
            raise batch.rejection(step, rules.variables, rules.explain(kind))
        for observer in self._observers:
            observer.justified(rules, kind, rule)
        rules.root.propagator.newly_used.size = 0
