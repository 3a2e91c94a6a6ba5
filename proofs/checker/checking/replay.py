"""Apply a trace without checking its steps, to see what it leaves."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from proofs.checker.database.clauses import Clause, ClauseDatabase
from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import ADD, DELETE, REDUCE, Batch, Inputs

ABSENT: Final = "the clause is not in the formula"


@final
class Replay:
    """The trace ends at the first empty clause."""

    def __init__(self, variables: Variables, inputs: Inputs, keep_units: bool) -> None:
        self.clauses = ClauseDatabase(variables)
        self.clauses.add_all(inputs)
        #: Ignore the deletion of units, as other tools' refutations expect.
        self.keep_units = keep_units
        self._last_line: i64 = 0  # of the last step taken
        self._clause = Clause(variables)

    def advance(self, batch: Batch) -> None:
        clauses, clause = self.clauses, self._clause
        if clauses.is_wasteful():
            clauses.compact()
        for index in range(len(batch.starts)):
            if clauses.has_empty:
                return
            step = i64(batch.starts[index])
            self._last_line = batch.line(step)
            if self._skips(batch, step):
                continue
            kind = batch.kind(step)
            clause.load(batch, step)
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
            if batch.line(step) <= self._last_line and not self._skips(batch, step):
                steps = append(steps, step)
        return steps

    def _skips(self, batch: Batch, step: i64) -> bool:
        return self.keep_units and batch.kind(step) == DELETE and batch.length(step) == 1
