"""Cut a refutation down to the steps and input clauses that it uses.

A clause is deleted right after its last use. QRAT, QRATU and EUR also rest on what is *not*
in the formula, so an unused input clause that the trace had to delete may matter. It stays
in the core, and the trimmed trace opens by deleting it. That way the trimmed trace refutes
both the core and the whole input.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import Final, final

from mypy_extensions import i64

from proofs.checker.checking.trace import Progress, Trace
from proofs.checker.database.arrays import Stack
from proofs.checker.database.clauses import MUST_BE_ABSENT, USED, Clause, ClauseDatabase
from proofs.checker.database.levels import Levels
from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import ADD, DELETE, PREFIXES, REDUCE, Batch
from proofs.checker.rules.redundancy import BLOCKED, NO_PATH, QRAT, Rules
from proofs.formats.lines import trace_line
from proofs.formats.polling import poll_signals

_WORDS_A_BATCH: Final = 1 << 14


@final
class Trimmer:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._variables = trace.variables
        # The steps that are kept, last first. Like the trace, they wait on disk.
        self._backward = trace.new_store()
        self._latest = Batch(0)
        self._by_level: dict[int, list[int]] = defaultdict(list)
        for variable in range(1, len(self._variables.levels)):
            self._by_level[self._variables.levels[variable]].append(variable)
        self._allowed_levels = Levels(self._variables.innermost)
        for level in self._by_level:
            self._allowed_levels.enter(level)
        # What the steps so far, which are the later ones, need to be absent.
        self._opposite_pivots: set[int] = set()
        self._vanished_levels: set[int] = set()
        self._path_level = self._variables.innermost + 2

    def concluded(self, rules: Rules) -> None:
        if not rules.clauses.has_empty and not rules.root.abstraction.reduced.size:
            self.keep(ADD, [])

    def justified(self, rules: Rules, kind: int, rule: int) -> None:
        clauses, literals = rules.clauses, rules.clause.to_list()
        if literals:
            last_uses = rules.root.propagator.newly_used.to_list()
            if rule == QRAT and rules.needed_plus:
                last_uses += self.hold_level(rules, rules.block_end + 1)
            for record in last_uses:
                self.keep(DELETE, clauses.literals(record))
        self.keep(kind, literals)
        if kind == REDUCE and (copy := clauses.find(rules.clause)) and clauses.has(copy, USED):
            self.keep(ADD, literals)
        if rule in (BLOCKED, QRAT):
            self._opposite_pivots.add(literals[0] ^ 1)
            level = self._variables.level(literals[0])
            self._vanished_levels.update(self._allowed_levels.take_between(level, rules.block_end))
        elif rule == NO_PATH:
            self._path_level = min(self._path_level, self._variables.level(literals[0]))

    def keep(self, kind: i64, literals: list[int]) -> None:
        self._latest.push_list(kind, literals)
        if len(self._latest.words) >= _WORDS_A_BATCH:
            self._backward.append(self._latest)
            self._latest = Batch(0)

    def hold_level(self, rules: Rules, level: int) -> list[int]:
        """Keep a clause of this level: without one, outer resolvents grow and QAT reduces less."""
        for variable in self._by_level[level]:
            for literal in (2 * variable, 2 * variable + 1):
                if record := rules.root.occurrences.at(literal, 0):
                    is_new = not rules.clauses.has(record, USED)
                    rules.clauses.flag(record, USED)
                    return [record] if is_new else []
        return []

    def revived(self, rules: Rules, record: int) -> None:
        if any(self._is_in_the_way(literal) for literal in rules.clauses.literals(record)):
            rules.clauses.flag(record, MUST_BE_ABSENT)

    def _is_in_the_way(self, literal: int) -> bool:
        level = self._variables.level(literal)
        on_a_path = level > self._path_level and level % 2 == 0
        return on_a_path or literal in self._opposite_pivots or level in self._vanished_levels

    def core(self, marked: ClauseDatabase) -> list[list[int]]:
        """The input clauses to keep, as they were written."""
        return [self._signed(clause) for _, clause in self._kept(marked)]

    def opening(self, marked: ClauseDatabase) -> Batch:
        """The deletions of the core's clauses that must be absent, and of its second copies."""
        steps = Batch(0)
        seen: set[int] = set()
        for record, literals in self._kept(marked):
            if record in seen or not marked.has(record, USED):
                steps.push_list(DELETE, literals)
            seen.add(record)
        return steps

    def batches(self, opening: Batch, progress: Progress | None = None) -> Iterator[Batch]:
        """The trimmed trace. Its fresh variables have the levels that they had in the whole one."""
        yield opening
        yield _reversed(self._latest)
        for batch in self._backward.batches(progress, True):
            yield _reversed(batch)

    def lines(self, opening: Batch) -> Iterator[str]:
        """The same as text, which must give each fresh variable its level by itself."""
        for batch in chain([self._anchors(opening)], self.batches(opening)):
            for step in batch.steps():
                yield trace_line(self._signed(batch.literals(step)), PREFIXES[batch.kind(step)])

    def _signed(self, literals: list[int]) -> list[int]:
        return [self._variables.signed(literal) for literal in literals]

    def _kept(self, marked: ClauseDatabase) -> Iterator[tuple[int, list[int]]]:
        clause = Clause(self._variables)
        for batch, step in self._trace.inputs.steps():
            clause.load(batch, step)
            record = marked.find(clause)
            assert record != 0, "undoing every step leaves the input clauses"
            if marked.has(record, USED | MUST_BE_ABSENT):
                yield record, batch.literals(step)

    def _anchors(self, opening: Batch) -> Batch:
        """Dropping lines can move a fresh variable. Pin each such one down before the rest."""
        variables = self._variables
        neighbours = {
            (variables.levels[v] + 1) & ~1: 2 * v for v in range(1, variables.first_fresh)
        }
        anchors = Batch(0)
        while misplaced := self._misplaced(chain([anchors], self.batches(opening))):
            for variable in misplaced:
                level = variables.levels[variable]
                beside = [neighbours[level]] if level else []
                for literal in (2 * variable, 2 * variable + 1):
                    anchors.push_list(ADD, [literal, *beside])
                    anchors.push_list(DELETE, [literal, *beside])
        return anchors

    def _misplaced(self, batches: Iterator[Batch]) -> list[int]:
        old, new, line = self._variables, Variables(self._trace.formula), Stack()
        if old.first_fresh == len(old.names):
            return []
        for batch in batches:
            poll_signals()
            for step in batch.steps():
                line.size = 0
                for literal in batch.literals(step):
                    line.push(new.literal(old.signed(literal)))
                new.place(line)
        new.settle_rest()
        twins = {old.find(new.names[v]): v for v in range(new.first_fresh, len(new.names))}
        return [v for v, twin in twins.items() if old.levels[v] != new.levels[twin]]


def _reversed(batch: Batch) -> Batch:
    turned = Batch(0)
    for index in range(len(batch.starts) - 1, -1, -1):
        turned.copy_step(batch, i64(batch.starts[index]))
    return turned
