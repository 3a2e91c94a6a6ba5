"""An order of existential variables in which as many as possible follow from earlier ones.

A clause is a *rule* for the last of its variables in the order, unless it reaches deeper than that
variable. Each variable gets a *default* literal, which is true unless a rule forces it false.
"""

from collections import Counter
from collections.abc import Iterator
from enum import Enum
from typing import Final, NamedTuple, final

from mypy_extensions import i64

from proofs.circuit import Circuit
from proofs.sat.solver import Poll
from proofs.strategies import aig
from proofs.strategies.functions import Game

_TABLE_INPUTS: Final = 5
_TABLE_RULES: Final = 32  # the latest short ones
_ALL_ROWS: Final = (1 << (1 << _TABLE_INPUTS)) - 1
_COLUMNS: Final = [_ALL_ROWS // ((1 << (1 << k)) + 1) for k in range(_TABLE_INPUTS)]
_STEPS_A_POLL: Final = 4096


class Kind(Enum):
    #: The clauses imply that the variable is this function.
    GATE = "gate"
    #: Every clause with the default's negation is a rule, as for a gate in the encoding of
    #: Plaisted and Greenbaum. No other function satisfies more clauses.
    HALF_GATE = "half gate"
    FREE = "free"


class Definition(NamedTuple):
    kind: Kind
    default: int
    #: Clauses with the default's negation.
    rules: list[list[int]]


def follow(definition: Definition, circuit: Circuit, signals: dict[int, int]) -> None:
    """Enter the variable's function in `signals`, which has those of the earlier variables."""
    default = definition.default
    bodies = [
        aig.some(circuit, [signals[k >> 1] ^ (k & 1) for k in rule if k != default ^ 1])
        for rule in definition.rules
    ]
    signals[default >> 1] = aig.every(circuit, bodies) ^ (default & 1)


def definitions(game: Game, variables: list[int], halves: bool, poll: Poll) -> list[Definition]:
    """One for each of these variables, in order. All others count as earlier."""
    return _Ordering(game, variables, halves, poll).run()


def open_clauses(game: Game, order: list[Definition], poll: Poll) -> Iterator[list[int]]:
    """All but those that gates satisfy by themselves."""
    gates = [each for each in order if each.kind is not Kind.FREE]
    rules = {id(rule) for each in gates for rule in each.rules}
    rule_sets = {g.default: [set(rule) for rule in g.rules] for g in gates if g.kind is Kind.GATE}
    for count, clause in enumerate(game.clauses):
        if count % _STEPS_A_POLL == 0:
            poll()
        # The default is true unless a rule fires, and then the rule's literals are false.
        if id(clause) not in rules and not any(
            _clash(clause, k, rule_sets[k]) for k in clause if k in rule_sets
        ):
            yield clause


def _clash(clause: list[int], pivot: int, rules: list[set[int]]) -> bool:
    return all(any(k != pivot and k ^ 1 in rule for k in clause) for rule in rules)


@final
class _Ordering:
    def __init__(self, game: Game, variables: list[int], halves: bool, poll: Poll) -> None:
        self._game, self._variables, self._halves, self._poll = game, variables, halves, poll
        self._steps: i64 = 0
        self._open = set(variables)
        literals = range(game.variables.literal_count())
        self._occurrences: list[list[int]] = [[] for _ in literals]
        self._rules: list[list[list[int]]] = [[] for _ in literals]
        #: By clause, how many of its variables are open.
        self._waiting = [0] * len(game.clauses)
        self._binary: set[tuple[int, int]] = set()
        self._changed: dict[int, None] = {}
        self._conjunctions: dict[int, Definition] = {}
        self._order: list[Definition] = []

    def run(self) -> list[Definition]:
        for index, clause in enumerate(self._game.clauses):
            self._step()
            if len(clause) == 2:
                self._binary.add((clause[0], clause[1]))
            for literal in clause:
                if literal >> 1 in self._open:
                    self._occurrences[literal].append(index)
                    self._waiting[index] += 1
        for index, waiting in enumerate(self._waiting):
            if waiting == 1:
                self._make_rule(index)
        if self._halves:
            self._changed.update(dict.fromkeys(self._variables))
        self._place_defined()
        for variable in self._inputs_first() if self._open else []:
            if variable in self._open:
                rules = self._rules
                default = 2 * variable + (len(rules[2 * variable]) >= len(rules[2 * variable + 1]))
                self._place(Definition(Kind.FREE, default, rules[default ^ 1]))
                self._place_defined()
        return self._order

    def _step(self) -> None:
        self._steps += 1
        if self._steps % _STEPS_A_POLL == 0:
            self._poll()

    def _inputs_first(self) -> list[int]:
        """By level; then those that look least like a gate's output; then by number."""
        likeness: Counter[int] = Counter()
        for clause in self._game.clauses:
            self._step()
            for literal in clause if len(clause) > 2 else []:
                if literal >> 1 in self._open and self._is_conjunction(literal, clause):
                    likeness[literal >> 1] = 1
        table = self._game.variables
        return sorted(self._open, key=lambda v: (table.levels[v], likeness[v], table.names[v]))

    def _is_conjunction(self, output: int, clause: list[int]) -> bool:
        """Do binary clauses say that the output implies the negation of every other literal?"""
        for literal in clause:
            pair = min(output, literal) ^ 1, max(output, literal) ^ 1
            if literal != output and pair not in self._binary:
                return False
        return True

    def _make_rule(self, index: int) -> None:
        self._step()
        clause, table = self._game.clauses[index], self._game.variables
        literal = next(k for k in clause if k >> 1 in self._open)
        if max([table.level(k) for k in clause]) == table.level(literal):
            self._rules[literal].append(clause)
            self._changed[literal >> 1] = None
            if (len(clause) == 1 or literal >> 1 not in self._conjunctions) and (
                self._is_conjunction(literal, clause)
            ):
                self._conjunctions[literal >> 1] = Definition(Kind.GATE, literal ^ 1, [clause])

    def _place(self, definition: Definition) -> None:
        self._order.append(definition)
        self._open.remove(definition.default >> 1)
        for sign in range(2):
            for index in self._occurrences[definition.default ^ sign]:
                self._waiting[index] -= 1
                if self._waiting[index] == 1:
                    self._make_rule(index)

    def _place_defined(self) -> None:
        while self._changed:
            batch, self._changed = self._changed, {}
            for variable in batch:
                self._step()
                if variable in self._open and (definition := self._definition(variable)):
                    self._place(definition)

    def _definition(self, variable: int) -> Definition | None:
        if gate := self._conjunctions.get(variable) or self._by_truth_table(variable):
            return gate
        for literal in (2 * variable, 2 * variable + 1):
            if self._halves and len(self._rules[literal]) == len(self._occurrences[literal]):
                return Definition(Kind.HALF_GATE, literal ^ 1, self._rules[literal])
        return None

    def _by_truth_table(self, variable: int) -> Definition | None:
        """A gate, if some rules over a few inputs force a value in every row."""
        sides = self._rules[2 * variable], self._rules[2 * variable + 1]
        if not sides[0] or not sides[1]:
            return None
        columns: dict[int, int] = {}
        used: tuple[list[list[int]], list[list[int]]] = [], []
        unforced = _ALL_ROWS
        for sign in range(2):
            for rule in sides[sign][-_TABLE_RULES:]:
                new = [k >> 1 for k in rule if k >> 1 != variable and k >> 1 not in columns]
                if len(columns) + len(new) > _TABLE_INPUTS:
                    continue
                for other in new:
                    columns[other] = _COLUMNS[len(columns)]
                satisfied = 0
                for k in rule:
                    if k >> 1 != variable:
                        satisfied |= columns[k >> 1] ^ (_ALL_ROWS if k & 1 else 0)
                if unforced & ~satisfied:
                    unforced &= satisfied
                    used[sign].append(rule)
        if unforced:
            return None
        sign = int(sum(map(len, used[1])) < sum(map(len, used[0])))
        return Definition(Kind.GATE, 2 * variable + 1 - sign, used[sign])
