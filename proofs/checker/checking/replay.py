"""Apply a trace without checking its steps, to see what it leaves."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from proofs.checker.checking.trace import Trace
from proofs.checker.database.clauses import Clause, ClauseDatabase
from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import ADD, DELETE, REDUCE, Batch, Inputs

ABSENT: Final = "the clause is not in the formula"


@final
class Replay:
    """The trace ends at the first empty clause."""

    def __init__(self, variables: Variables, inputs: Inputs) -> None:
        self.clauses = ClauseDatabase(variables)
        self.clauses.add_all(inputs)
        #: That of the last step taken.
        self.last_line: i64 = 0
        self._clause = Clause(variables)

    def advance(self, batch: Batch) -> None:
        clauses, clause = self.clauses, self._clause
        if clauses.is_wasteful():
            clauses.compact()
        for index in range(len(batch.starts)):
            if clauses.has_empty:
                return
            step = i64(batch.starts[index])
            self.last_line = batch.line(step)
            kind = batch.kind(step)
            clauses.load_in_turn(clause, batch, index)
            if kind != ADD:
                record = clauses.find(clause)
                if record == 0:
                    raise batch.rejection(step, clauses.variables, ABSENT)
                clauses.remove(record)
            if kind == REDUCE:
                clause.load_made(batch, step)
            if kind != DELETE:
                clauses.add(clause)

    def taken(self, batch: Batch) -> vec[i64]:
        """The steps of the batch that took effect, last first."""
        steps = vec[i64]()
        for index in range(len(batch.starts) - 1, -1, -1):
            step = i64(batch.starts[index])
            if batch.line(step) <= self.last_line:
                steps = append(steps, step)
        return steps


def replay(trace: Trace) -> Replay:
    end = Replay(trace.variables, trace.inputs)
    for batch in trace.batches():
        end.advance(batch)
    return end
