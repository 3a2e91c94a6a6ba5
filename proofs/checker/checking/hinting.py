"""Write a verified trace again as an LRAT-style proof, in the format that `kernel.py` reads.

Nothing here is trusted: a wrong hint only makes the kernel refuse. The lines are made a batch at
a time, so memory grows with the clause database and not with the trace.
"""

from collections.abc import Iterable, Iterator
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from proofs.checker.checking.trace import Trace
from proofs.checker.database.clauses import Clause, ClauseDatabase
from proofs.checker.database.steps import ADD, DELETE, REDUCE, Batch
from proofs.checker.rules.chains import Chains
from proofs.checker.rules.redundancy import BLOCKED, IMPLIED, NO_PATH, QRAT, Rules
from proofs.rejection import Rejected

FORMAT: Final = 2
MOST_CLAUSES: Final = 2**31 - 1
# For stock qrat-trim, a trace wraps a reduction in the addition and deletion of a spare copy.
_WRAPPED: Final = (ADD, REDUCE, DELETE)


def hinted_proof(trace: Trace, batches: Iterable[Batch], claim: str, plus: bool) -> Iterator[bytes]:
    """Pieces of whole lines. A refutation must be trimmed: its other steps need not be valid."""
    writer = HintWriter(trace, claim, plus)
    for batch in batches:
        writer.advance(batch)
        yield writer.take_text()
    writer.finish()
    yield writer.take_text()


@final
class HintWriter:
    """All copies of a clause share one number, so only the first to come and the last to go show.

    A run of universal reductions on one clause becomes one line. While it lasts, the database
    still has the clause that it began with, and none of those in between.
    """

    def __init__(self, trace: Trace, claim: str, plus: bool) -> None:
        self._variables = variables = trace.variables
        self._claim = claim
        self._lines: list[str] = []
        self._clauses = ClauseDatabase(variables)
        self._clauses.add_all(trace.inputs)
        self._rules = Rules(self._clauses, plus, False)
        self._chains = Chains(self._rules)
        self._last_number: i64 = 0
        self._is_declared = vec[bool]([False] * len(variables.names))
        self._held: list[tuple[Batch, int]] = []
        # The run: its first record, the literals that went, what is left, and its last step.
        self._run_source: i64 = 0
        self._run_literals: list[int] = []
        self._run_rest = Clause(variables)
        self._run_batch = Batch(0)
        self._run_step: i64 = 0
        self._line(f"p hinted {FORMAT} {claim.lower()}", sorted(variables.frozen_names))
        for batch in trace.inputs.batches():
            for index in range(len(batch.starts)):
                self._clauses.load_in_turn(self._rules.clause, batch, index)
                self._next_number()
                self._give_number(self._clauses.find(self._rules.clause))

    def advance(self, batch: Batch) -> None:
        if self._run_source == 0:
            self._rules.collect_garbage()
        for index in range(len(batch.starts)):
            self._unwrap(batch, i64(batch.starts[index]))

    def finish(self) -> None:
        self._release()
        self._end_run()
        if self._claim == "FALSE" and not self._clauses.has_empty:
            self._line("a", [self._next_number(), 0, *self._implication([])])

    def take_text(self) -> bytes:
        text, self._lines = "\n".join([*self._lines, ""]), []
        return text.encode()

    def _unwrap(self, batch: Batch, step: i64) -> None:
        """Hold steps back while they may be a wrapped reduction, which is just that reduction."""
        held, kind = self._held, batch.kind(step)
        if held and not (kind == _WRAPPED[len(held)] and batch.repeats(step, *held[0])):
            self._release()
        if kind != _WRAPPED[len(held)]:
            self._take(batch, step)
        elif kind != DELETE:
            held.append((batch, step))
        else:
            del held[0]
            self._release()

    def _release(self) -> None:
        for batch, step in self._held:
            self._take(batch, step)
        self._held.clear()

    def _take(self, batch: Batch, step: i64) -> None:
        rules, clause, kind = self._rules, self._rules.clause, batch.kind(step)
        clause.load(batch, step)
        is_reduction = kind == REDUCE and rules.is_universal_reduction()
        if self._run_source != 0 and not (is_reduction and clause.equals(self._run_rest)):
            self._end_run()
            clause.load(batch, step)
        if self._clauses.has_empty:
            return
        if is_reduction:
            self._extend_run(batch, step)
        elif kind == ADD:
            self._add()
        elif kind == DELETE:
            self._delete(self._clauses.find(clause))
        else:
            self._reduce(batch, step)

    def _extend_run(self, batch: Batch, step: i64) -> None:
        clause = self._rules.clause
        if self._run_source == 0:
            self._run_source = self._clauses.find(clause)
        self._run_literals.append(self._variables.signed(clause.literals[0]))
        self._run_rest.load_made(batch, step)
        self._run_batch, self._run_step = batch, step

    def _end_run(self) -> None:
        if (source := self._run_source) != 0:
            numbers = [self._next_number(), self._clauses.number(source)]
            self._line("r", [*numbers, *self._run_literals, 0])
            self._run_source, self._run_literals = 0, []
            self._replace(source, self._run_batch, self._run_step)

    def _add(self) -> None:
        rules = self._rules
        if self._clauses.find(rules.clause) == 0:
            literals = rules.clause.to_list()
            self._introduce(literals, [] if self._claim == "TRUE" else self._redundancy(literals))
            self._give_number(rules.add())
        else:
            rules.add()

    def _introduce(self, literals: list[int], justification: list[int]) -> None:
        variables = self._variables
        for literal in literals:
            variable: i64 = literal >> 1
            if variable >= variables.first_fresh and not self._is_declared[variable]:
                self._is_declared[variable] = True
                self._line("v", [variables.names[variable], variables.levels[variable]])
        signed = [variables.signed(literal) for literal in literals]
        self._line("a", [self._next_number(), *signed, 0, *justification])

    def _delete(self, record: i64) -> None:
        self._rules.remove(record)
        if self._clauses.copies(record) == 0:
            self._chains.forget(record)
            literals = self._rules.clause.to_list()
            justification = [] if self._claim == "FALSE" else self._redundancy(literals)
            self._line("d", [self._clauses.number(record), *justification])

    def _reduce(self, batch: Batch, step: i64) -> None:
        """QRATU or EUR. The shorter clause is added while the longer is there."""
        rules = self._rules
        record, literals = self._clauses.find(rules.clause), rules.clause.to_list()
        old, pivot = self._clauses.number(record), self._variables.signed(literals[0])
        if self._claim == "TRUE":
            self._introduce(literals[1:], [])
        elif (rule := rules.justify(REDUCE)) == IMPLIED:
            self._introduce(literals[1:], self._implication(literals[1:]))
        elif rule == NO_PATH:
            self._line("x", [self._next_number(), old, pivot])
        else:
            cases = self._cases(literals, rule)
            self._line("u", [self._next_number(), old, pivot, *self._new_units(), *cases])
        self._replace(record, batch, step)

    def _replace(self, record: i64, batch: Batch, step: i64) -> None:
        """The last line has added the clause that this step makes, which subsumes the record."""
        rules, clauses = self._rules, self._clauses
        rules.clause.load_made(batch, step)
        shorter = rules.add()
        self._give_number(shorter)
        rules.remove(record)
        if clauses.copies(record) == 0:
            self._chains.forget(record)
            self._line("d", [clauses.number(record), 0, 0, clauses.number(shorter), 0])

    def _give_number(self, record: i64) -> None:
        """The last one. A clause that has a number already loses this second one."""
        if self._clauses.number(record) == 0:
            self._clauses.set_number(record, self._last_number)
        else:
            self._line("d", [self._last_number, 0, 0, self._clauses.number(record), 0])

    def _redundancy(self, literals: list[int]) -> list[int]:
        if not literals or (rule := self._rules.justify(ADD)) == IMPLIED:
            return self._implication(literals)
        cases = self._cases(literals, rule)
        return [*self._new_units(), self._variables.signed(literals[0]), *cases]

    def _implication(self, literals: list[int]) -> list[int]:
        hints = _closed(self._chains.of(literals))
        return [*self._new_units(), 0, *hints]

    def _cases(self, literals: list[int], rule: i64) -> list[int]:
        if rule == BLOCKED:
            return []
        if rule != QRAT:
            raise Rejected(0, "a step that was verified has no hints")
        rules, occurrences, pivot = self._rules, self._rules.root.occurrences, literals[0]
        candidates: list[int] = []
        while candidate := occurrences.at(pivot ^ 1, len(candidates)):
            candidates.append(candidate)
        cases: list[int] = []
        for candidate in candidates:
            if occurrences.clash(rules.clause, candidate, rules.block_end):
                continue
            outer = occurrences.outer_clause(candidate, pivot ^ 1, rules.block_end)
            is_universal = self._variables.is_universal(pivot)
            chain = None if is_universal else self._chains.of(literals + outer)
            number = int(self._clauses.number(candidate))
            cases.append(-number if chain is None else number)
            cases += _closed(self._chains.of(literals[1:] + outer) if chain is None else chain)
        return cases

    def _new_units(self) -> list[int]:
        reasons, self._chains.new_units = self._chains.new_units, []
        return _closed(reasons)

    def _next_number(self) -> i64:
        if self._last_number == MOST_CLAUSES:
            raise Rejected(0, f"the hinted proof has more clauses than the limit, {MOST_CLAUSES}")
        self._last_number += 1
        return self._last_number

    def _line(self, opening: str, numbers: list[int]) -> None:
        self._lines.append(" ".join([opening, *[str(number) for number in numbers]]))


def _closed(numbers: list[int] | None) -> list[int]:
    if numbers is None:
        raise Rejected(0, "a step that was verified has no hints")
    return [*numbers, 0]
