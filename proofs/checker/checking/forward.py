"""Forward checking: the steps in the order in which they were written.

A step is tested in the formula without its own clause, so that no clause justifies itself. Adding
or deleting a second copy changes nothing, and needs no test.
"""

from typing import final

from mypy_extensions import i64

from proofs.checker.checking.replay import ABSENT
from proofs.checker.database.clauses import ClauseDatabase
from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import ADD, DELETE, REDUCE, Batch, Inputs
from proofs.checker.rules.redundancy import INVALID, Rules


@final
class ForwardChecker:
    def __init__(self, variables: Variables, inputs: Inputs, plus: bool) -> None:
        self.clauses = ClauseDatabase(variables)
        self.clauses.add_all(inputs)
        self.rules = Rules(self.clauses, plus, False)

    def advance(self, batch: Batch, keeps_truth: bool, keeps_falsity: bool) -> None:
        """Take the steps, up to the first empty clause.

        Checking additions and reductions shows that a true formula stays true; checking
        deletions, that a false one stays false.
        """
        rules, clauses, clause = self.rules, self.clauses, self.rules.clause
        rules.collect_garbage()
        rules.root.grow()
        for index in range(len(batch.starts)):
            if clauses.has_empty:
                return
            step = i64(batch.starts[index])
            kind = batch.kind(step)
            clauses.load_in_turn(clause, batch, index)
            record = clauses.find(clause)
            if kind != ADD:
                if record == 0:
                    raise batch.rejection(step, clauses.variables, ABSENT)
                rules.remove(record)
            is_copy = kind != REDUCE and record != 0 and clauses.copies(record) != 0
            if not is_copy and (keeps_falsity if kind == DELETE else keeps_truth):
                self._check(batch, step)
            if kind == REDUCE:
                clause.load_made(batch, step)
            if kind != DELETE:
                rules.add()

    def _check(self, batch: Batch, step: i64) -> None:
        kind = batch.kind(step)
        rule = self.rules.justify(kind)
        if rule == INVALID:
            raise batch.rejection(step, self.clauses.variables, self.rules.explain(kind))
