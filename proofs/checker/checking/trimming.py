"""Cut a refutation down to the steps and input clauses that it uses.

A clause is deleted right after its last use. QRAT, QRATU and EUR also rest on what is *not*
in the formula, so an unused input clause that the trace had to delete is an obstacle. It stays
in the core, and the trimmed trace opens by deleting it. That way the trimmed trace refutes
both the core and the whole input.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from proofs.checker.checking.trace import Trace
from proofs.checker.database.arrays import Stack
from proofs.checker.database.clauses import MUST_BE_ABSENT, USED, Clause, ClauseDatabase
from proofs.checker.database.levels import Levels
from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import ADD, DELETE, PREFIXES, REDUCE
from proofs.checker.rules.redundancy import BLOCKED, NO_PATH, QRAT, Rules
from proofs.formats.lines import trace_line

Step = tuple[int, list[int]]


class Trimmer:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._variables = trace.variables
        self._backward: list[Step] = []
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
            self._backward.append((ADD, []))

    def justified(self, rules: Rules, kind: int, rule: int) -> None:
        clauses, literals = rules.clauses, rules.clause.to_list()
        if literals:
            last_uses = rules.root.propagator.newly_used.to_list()
            if rule == QRAT and rules.needed_plus:
                last_uses += self._hold_level(rules, rules.block_end + 1)
            self._backward += ((DELETE, clauses.literals(record)) for record in last_uses)
        self._backward.append((kind, literals))
        if kind == REDUCE and (copy := clauses.find(rules.clause)) and clauses.has(copy, USED):
            self._backward.append((ADD, literals))
        if rule in (BLOCKED, QRAT):
            self._opposite_pivots.add(literals[0] ^ 1)
            level = self._variables.level(literals[0])
            self._vanished_levels.update(self._allowed_levels.take_between(level, rules.block_end))
        elif rule == NO_PATH:
            self._path_level = min(self._path_level, self._variables.level(literals[0]))

    def _hold_level(self, rules: Rules, level: int) -> list[int]:
        """Keep a clause of this level: without one, outer resolvents grow and QAT reduces less."""
        for variable in self._by_level[level]:
            for literal in (2 * variable, 2 * variable + 1):
                if record := rules.root.occurrences.at(literal, 0):
                    is_new = not rules.clauses.has(record, USED)
                    rules.clauses.flag(record, USED)
                    return [record] if is_new else []
        return []

    def revived(self, rules: Rules, record: int) -> None:
        if any(map(self._is_in_the_way, rules.clauses.literals(record))):
            rules.clauses.flag(record, MUST_BE_ABSENT)

    def _is_in_the_way(self, literal: int) -> bool:
        level = self._variables.level(literal)
        on_a_path = level > self._path_level and level % 2 == 0
        return on_a_path or literal in self._opposite_pivots or level in self._vanished_levels

    def core(self, marked: ClauseDatabase) -> list[list[int]]:
        """The input clauses to keep, as they were written."""
        return [list(map(self._variables.signed, clause)) for _, clause in self._kept(marked)]

    def lines(self, marked: ClauseDatabase) -> Iterator[str]:
        """The trimmed trace."""
        steps: list[Step] = []
        seen: Counter[int] = Counter()
        for record, literals in self._kept(marked):
            seen[record] += 1
            if seen[record] > 1 or not marked.has(record, USED):
                steps.append((DELETE, literals))
        steps += reversed(self._backward)
        for kind, literals in self._anchored(steps):
            yield trace_line(map(self._variables.signed, literals), PREFIXES[kind])

    def _kept(self, marked: ClauseDatabase) -> Iterator[tuple[int, list[int]]]:
        clause = Clause(self._variables)
        for batch, step in self._trace.inputs.steps():
            clause.load(batch, step)
            record = marked.find(clause)
            if marked.has(record, USED | MUST_BE_ABSENT):
                yield record, batch.literals(step)

    def _anchored(self, steps: list[Step]) -> list[Step]:
        """Dropping lines can move a fresh variable. Pin each such one down before the rest."""
        variables = self._variables
        neighbours = {
            (variables.levels[v] + 1) & ~1: 2 * v for v in range(1, variables.first_fresh)
        }
        anchors: list[Step] = []
        while misplaced := self._misplaced(anchors + steps):
            for variable in misplaced:
                level = variables.levels[variable]
                beside = [neighbours[level]] if level else []
                for literal in (2 * variable, 2 * variable + 1):
                    anchors += [(ADD, [literal, *beside]), (DELETE, [literal, *beside])]
        return anchors + steps

    def _misplaced(self, steps: list[Step]) -> list[int]:
        old, new, line = self._variables, Variables(self._trace.formula), Stack()
        if old.first_fresh == len(old.names):
            return []
        for _, literals in steps:
            line.size = 0
            for literal in literals:
                line.push(new.literal(old.signed(literal)))
            new.place(line)
        new.settle_rest()
        twins = {old.find(new.names[v]): v for v in range(new.first_fresh, len(new.names))}
        return [v for v, twin in twins.items() if old.levels[v] != new.levels[twin]]
