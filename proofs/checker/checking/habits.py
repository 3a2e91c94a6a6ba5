"""Other readings of a trace that fails as written, after the habits of drat-trim and qrat-trim.

Each reading is a new trace of the same formula, which is then checked like any other. So no habit
can make a false claim pass, and the kernel sees the steps that were checked.
"""

from collections.abc import Iterator
from typing import Final, final

from mypy_extensions import i64

from proofs.checker.checking.replay import ABSENT, replay
from proofs.checker.checking.trace import Trace
from proofs.checker.database.clauses import Clause, ClauseDatabase
from proofs.checker.database.steps import ADD, DELETE, REDUCE, Batch
from proofs.checker.rules.redundancy import Rules

#: How often the clauses that are left are gone through, for those that may be deleted by then.
ROUNDS: Final = 8


def as_refutation(trace: Trace, keeps_reasons: bool) -> Trace | None:
    """Without the deletions that its writer did not mean; None if that changes nothing.

    Those are the deletions of unit clauses and, in a propositional formula, of absent ones. With
    `keeps_reasons`, also those of the reasons for root-level units; and it ends at a conflict.
    """
    sieve = _Sieve(trace, keeps_reasons)
    sifted = trace.with_steps(map(sieve.sift, trace.batches()))
    return sifted if sieve.has_dropped else None


@final
class _Sieve:
    def __init__(self, trace: Trace, keeps_reasons: bool) -> None:
        self._clauses = ClauseDatabase(trace.variables)
        self._clauses.add_all(trace.inputs)
        self._rules = Rules(self._clauses, False, False)
        self._keeps_reasons = keeps_reasons
        self.has_dropped = False

    def sift(self, batch: Batch) -> Batch:
        rules, kept = self._rules, Batch(batch.first_line)
        if not self._has_ended():
            rules.collect_garbage()
        for index in range(len(batch.starts)):
            if self._has_ended():
                self.has_dropped = self.has_dropped or not self._clauses.has_empty
                break
            step = i64(batch.starts[index])
            kind = batch.kind(step)
            rules.clause.load(batch, step)
            record = self._clauses.find(rules.clause)
            if kind == DELETE and self._ignores_deletion(record):
                self.has_dropped = True
                continue
            if kind != ADD:
                if record == 0:
                    raise batch.rejection(step, rules.variables, ABSENT)
                rules.remove(record)
            if kind == REDUCE:
                rules.clause.load_made(batch, step)
            if kind != DELETE:
                rules.add()
            kept.copy_step(batch, step)
        return kept

    def _has_ended(self) -> bool:
        if self._clauses.has_empty or not self._keeps_reasons:
            return self._clauses.has_empty
        self._rules.root.settle()
        return self._rules.root.propagator.is_inconsistent()

    def _ignores_deletion(self, record: i64) -> bool:
        if self._rules.clause.size == 1:
            return True
        if record == 0:
            return self._rules.variables.innermost == 0
        is_last = self._clauses.copies(record) == 1
        return self._keeps_reasons and is_last and self._rules.root.implied_by(record) != 0


def as_satisfaction(trace: Trace, early: bool) -> Trace | None:
    """With deletions for the lemmas and surplus copies that it leaves; None if there are none such.

    They come at the end. If `early`, surplus copies go with the clause's last deletion instead.
    A trace that leaves an input clause untouched is cut off, and is not completed.
    """
    left = replay(trace).clauses
    if left.count == 0 or left.has_empty:
        return None
    last_deletions = _last_deletions(trace, left)
    if _leaves_input(trace, left, last_deletions):
        return None
    surplus: dict[int, int] = {}
    for record, line in last_deletions.items():
        while early and line and left.copies(record) != 0:
            surplus[line] = surplus.get(line, 0) + 1
            left.remove(record)
    closing = None if early and not surplus else _closing_deletions(left)
    return None if closing is None else trace.with_steps(_completed(trace, surplus, closing))


def _last_deletions(trace: Trace, left: ClauseDatabase) -> dict[int, int]:
    """For each clause that is left and was once deleted: that line, or 0 if it came back since."""
    lines: dict[int, int] = {}
    clause = Clause(trace.variables)
    for batch in trace.batches():
        for index in range(len(batch.starts)):
            step = i64(batch.starts[index])
            left.load_in_turn(clause, batch, index)
            record = left.find(clause)
            if record != 0 and batch.kind(step) != ADD:
                lines[record] = batch.line(step) if batch.kind(step) == DELETE else 0
            elif record in lines:
                lines[record] = 0
    return lines


def _leaves_input(trace: Trace, left: ClauseDatabase, deleted: dict[int, int]) -> bool:
    clause = Clause(trace.variables)
    for batch in trace.inputs.batches():
        for index in range(len(batch.starts)):
            left.load_in_turn(clause, batch, index)
            if (record := left.find(clause)) != 0 and record not in deleted:
                return True
    return False


def _closing_deletions(left: ClauseDatabase) -> Batch | None:
    """Delete all that is left, the newest first, each on any pivot that will do."""
    pending, closing = Batch(0), Batch(0)
    records = left.records()
    for index in range(len(records) - 1, -1, -1):
        for _ in range(left.copies(records[index])):
            pending.push_list(DELETE, left.literals(records[index]))
    rules = Rules(left, False, False)
    for _ in range(ROUNDS):
        steps, pending = pending, Batch(0)
        for step in steps.steps():
            rules.clause.load(steps, step)
            record = left.find(rules.clause)
            rules.remove(record)
            if left.copies(record) != 0 or rules.justify_on_any_pivot():
                closing.push_list(DELETE, rules.clause.to_list())
            else:
                rules.add()
                pending.copy_step(steps, step)
    return None if left.count else closing


def _completed(trace: Trace, surplus: dict[int, int], closing: Batch) -> Iterator[Batch]:
    for batch in trace.batches():
        longer = Batch(batch.first_line)
        for step in batch.steps():
            for _ in range(1 + surplus.get(batch.line(step), 0)):
                longer.copy_step(batch, step)
        yield longer
    yield closing
