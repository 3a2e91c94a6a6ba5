"""Forward marking of a satisfaction proof: section 6.2 of Heule, Seidl and Biere's QRAT paper.

The input clauses are marked from the start. The deletion of a marked clause is checked, and marks
the clauses that its conflicts use. The deletion of any other is skipped: a strategy need not
satisfy a clause on which nothing rests.
"""

from collections.abc import Iterator
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from proofs.checker.checking.replay import ABSENT
from proofs.checker.checking.trace import Progress, Trace
from proofs.checker.checking.trimming import Trimmer
from proofs.checker.database.clauses import USED, ClauseDatabase
from proofs.checker.database.steps import ADD, DELETE, REDUCE, Batch
from proofs.checker.rules.redundancy import IMPLIED, INVALID, QRAT, Rules
from proofs.checker.rules.witness import Witness, witness_of
from proofs.rejection import Rejected
from proofs.strategies.builder import StrategyBuilder
from proofs.strategies.functions import Functions

_WITNESSES_A_POLL: Final = 4096


@final
class Marking:
    """Raises Rejected unless the marked steps prove the formula true."""

    def __init__(self, trace: Trace, plus: bool, progress: Progress | None) -> None:
        self._trace, self._progress = trace, progress
        self._trimmer = Trimmer(trace)
        self._witnesses: list[Witness] = []
        #: By step: whether it took the last copy of a marked clause.
        self._ends_marked = vec[bool]()
        clauses = ClauseDatabase(trace.variables)
        clauses.add_all(trace.inputs)
        for record in clauses.records():
            clauses.flag(record, USED)
        rules = Rules(clauses, plus, True)
        for batch in trace.batches(progress):
            rules.collect_garbage()
            rules.root.grow()
            for index in range(len(batch.starts)):
                self._take(rules, batch, index)
        if clauses.count:
            raise Rejected(0, f"the trace leaves {clauses.count} of the clauses")

    def _take(self, rules: Rules, batch: Batch, index: i64) -> None:
        clauses, clause, step = rules.clauses, rules.clause, i64(batch.starts[index])
        kind, ends_marked = batch.kind(step), False
        clauses.load_in_turn(clause, batch, index)
        if kind != ADD:
            record = clauses.find(clause)
            if record == 0:
                raise batch.rejection(step, clauses.variables, ABSENT)
            rules.remove(record)
            ends_marked = clauses.copies(record) == 0 and clauses.has(record, USED)
        self._ends_marked = append(self._ends_marked, ends_marked)
        if kind == REDUCE:
            clause.load_made(batch, step)
        if kind != DELETE:
            made = rules.add()
            if ends_marked:  # the shorter clause stands in for the marked one
                clauses.flag(made, USED)
        elif ends_marked:
            self._check_deletion(rules, batch, step)

    def _check_deletion(self, rules: Rules, batch: Batch, step: i64) -> None:
        rule = rules.justify(DELETE)
        if rule == INVALID:
            raise batch.rejection(step, rules.variables, rules.explain(DELETE))
        rules.root.propagator.newly_used.size = 0
        if rule == QRAT and rules.needed_plus:
            self._trimmer.hold_level(rules, rules.block_end + 1)
        if rule != IMPLIED:
            self._witnesses.append(witness_of(rules, rule))

    def skolem_functions(self) -> Functions:
        """Call this once."""
        builder = StrategyBuilder(self._trace.variables, False)
        while self._witnesses:
            if self._progress and len(self._witnesses) % _WITNESSES_A_POLL == 0:
                self._progress(1.0)
            builder.undo(self._witnesses.pop())
        return builder.finish()

    def trimmed_lines(self) -> Iterator[str]:
        """The steps on marked clauses. Call this once."""
        copies: dict[frozenset[int], int] = {}  # of the clauses of this moment that end as marked
        position = len(self._ends_marked)
        for batch in self._trace.batches(self._progress, backward=True):
            for step in reversed(batch.steps()):
                position -= 1
                kind, literals = batch.kind(step), batch.literals(step)
                made = [k for k in literals if kind == ADD or k != literals[0]]
                makes = kind != DELETE and _count(copies, frozenset(made), -1)
                if self._ends_marked[position]:
                    copies[frozenset(literals)] = 0
                if kind != ADD and _count(copies, frozenset(literals), 1):
                    self._trimmer.keep(kind if makes else DELETE, literals)
                elif makes:
                    self._trimmer.keep(ADD, made)
        return self._trimmer.lines(Batch(0))


def _count(copies: dict[frozenset[int], int], clause: frozenset[int], change: int) -> bool:
    """Only a clause that is counted already; tell whether it was."""
    if clause not in copies:
        return False
    copies[clause] += change
    if copies[clause] == 0:
        del copies[clause]
    return True
