"""Write a verified trace again as a hinted proof, in the format that `proofs/kernel.py` reads."""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from proofs.checker.database.clauses import ClauseDatabase
from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import ADD, DELETE, REDUCE, Batch, Inputs
from proofs.checker.rules.chains import Chains
from proofs.checker.rules.redundancy import BLOCKED, IMPLIED, INNERMOST, NO_PATH, QRAT, Rules
from proofs.rejection import Rejected

FORMAT: Final = 1
_LINES_A_WRITE: Final = 4096


@final
class Hinter:
    """All copies of a clause share one number, so only the first to come and the last to go show.

    A refutation must be trimmed first, since its other steps need not be valid.
    """

    def __init__(
        self,
        variables: Variables,
        inputs: Inputs,
        claim: str,
        plus: bool,
        frozen: list[int],
        write: Callable[[bytes], object],
    ) -> None:
        self._variables = variables
        self._claim = claim
        self._write = write
        self._lines: list[str] = []
        self._clauses = ClauseDatabase(variables)
        self._clauses.add_all(inputs)
        self._rules = Rules(self._clauses, plus, False)
        self._chains = Chains(self._clauses, self._rules.root)
        self._names: dict[int, int] = {}
        self._last_name: int = inputs.count
        self._declared = set(range(variables.first_fresh))
        self._line(f"p hinted {FORMAT} {claim.lower()}", frozen)
        for number, (batch, step) in enumerate(inputs.steps(), 1):
            self._rules.clause.load(batch, step)
            self._name(self._clauses.find(self._rules.clause), number)

    def advance(self, batch: Batch) -> None:
        rules, clauses = self._rules, self._clauses
        rules.root.grow()
        for index in range(len(batch.starts)):
            if clauses.has_empty:
                return
            step = i64(batch.starts[index])
            rules.clause.load(batch, step)
            record = clauses.find(rules.clause)
            if batch.kind(step) == ADD:
                self._add(record)
            elif batch.kind(step) == DELETE:
                self._delete(record)
            else:
                self._reduce(batch, step, record)

    def finish(self) -> None:
        if self._claim == "FALSE" and not self._clauses.has_empty:
            self._line("a", [self._next_name(), 0, *self._implication([])])
        self._flush()

    def _add(self, record: i64) -> None:
        rules = self._rules
        if record == 0:
            literals = rules.clause.to_list()
            self._introduce(literals, [] if self._claim == "TRUE" else self._redundancy(literals))
            self._names[rules.add()] = self._last_name
        else:
            rules.add()

    def _introduce(self, literals: list[int], grounds: list[int]) -> None:
        variables = self._variables
        for literal in literals:
            if literal >> 1 not in self._declared:
                self._declared.add(literal >> 1)
                self._line("v", [variables.names[literal >> 1], variables.level(literal)])
        self._line("a", [self._next_name(), *[variables.signed(k) for k in literals], 0, *grounds])

    def _delete(self, record: i64) -> None:
        self._rules.remove(record)
        if self._clauses.copies(record) == 0:
            self._chains.forget(record)
            literals = self._rules.clause.to_list()
            grounds = [] if self._claim == "FALSE" else self._redundancy(literals)
            self._line("d", [self._names.pop(record), *grounds])

    def _reduce(self, batch: Batch, step: i64, record: i64) -> None:
        """Add the shorter clause while the longer is there, and then delete that."""
        rules, old = self._rules, self._names[record]
        literals = rules.clause.to_list()
        rule = IMPLIED if self._claim == "TRUE" else rules.justify(REDUCE)
        pivot = self._variables.signed(literals[0])
        if self._claim == "TRUE":
            self._introduce(literals[1:], [])
        elif rule == IMPLIED:
            self._introduce(literals[1:], self._implication(literals[1:]))
        elif rule in (INNERMOST, NO_PATH):
            self._line("x", [self._next_name(), old, pivot])
        else:
            cases = self._cases(literals, rule)
            self._line("u", [self._next_name(), old, pivot, *self._facts(), *cases])
        rules.clause.load_made(batch, step)
        shorter = rules.add()
        self._name(shorter, self._last_name)
        rules.remove(record)
        if self._clauses.copies(record) == 0:
            self._chains.forget(record)
            self._line("d", [self._names.pop(record), 0, 0, self._names[shorter], 0])

    def _name(self, record: i64, name: int) -> None:
        """A clause that has a number already loses this second one."""
        if self._names.setdefault(record, name) != name:
            self._line("d", [name, 0, 0, self._names[record], 0])

    def _redundancy(self, literals: list[int]) -> list[int]:
        rule = self._rules.justify(ADD) if literals else IMPLIED
        if rule == IMPLIED:
            return self._implication(literals)
        cases = self._cases(literals, rule)
        return [*self._facts(), self._variables.signed(literals[0]), *cases]

    def _implication(self, literals: list[int]) -> list[int]:
        hints = self._hints(self._chains.of(literals))
        return [*self._facts(), 0, *hints]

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
            cases.append(self._names[candidate] * (-1 if chain is None else 1))
            cases += self._hints(self._chains.of(literals[1:] + outer) if chain is None else chain)
        return cases

    def _hints(self, chain: list[int] | None) -> list[int]:
        if chain is None:
            raise Rejected(0, "a step that was verified has no hints")
        return [*[self._names[record] for record in chain], 0]

    def _facts(self) -> list[int]:
        names = self._hints(self._chains.new_facts)
        self._chains.new_facts = []
        return names

    def _next_name(self) -> int:
        self._last_name += 1
        return self._last_name

    def _line(self, opening: str, numbers: list[int]) -> None:
        self._lines.append(" ".join([opening, *[str(number) for number in numbers]]))
        if len(self._lines) >= _LINES_A_WRITE:
            self._flush()

    def _flush(self) -> None:
        self._lines.append("")
        self._write("\n".join(self._lines).encode())
        self._lines = []
