"""Dense numbers and levels for the variables of a formula and its trace.

Variable v, counted from 1, has the literals 2v and 2v + 1 (negative). A variable that the
formula lacks is fresh: existential, at the deepest level among the lines that hold it before
its second sign appears, and innermost if that never happens.
"""

from collections.abc import Iterable
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.checker.database.arrays import Stack, padded
from proofs.flat import FlatQbf
from proofs.formats import limits
from proofs.formats.polling import POLL_MASK, poll_signals
from proofs.rejection import Rejected

# Numbers index a table, which may exceed the formula's size by this much for each variable so far.
# Larger ones go through a dictionary, so that no number costs more than the text that names it.
TABLE_SLACK: Final = 16


@final
class Variables:
    def __init__(self, formula: FlatQbf) -> None:
        self._table = vec[i32]([0] * 64)
        self._formula_size: i64 = len(formula.quantified) + len(formula.literals)
        self._most: i64 = limits.VARIABLES
        self._large: dict[int, int] = {}
        #: By variable: the user's number, and the level (0 while a fresh one is unsettled).
        self.names = vec[i64]([0])
        self.levels = vec[i64]([0])
        self.innermost: i64 = 0
        quantified, levels, literals = formula.quantified, formula.levels, formula.literals
        for index in range(len(quantified)):
            if index & POLL_MASK == 0:
                poll_signals()
            variable = self.literal(i64(quantified[index])) >> 1
            self.levels[variable] = i64(levels[index])
            if self.levels[variable] > self.innermost:
                self.innermost = self.levels[variable]
        for index in range(len(literals)):
            if index & POLL_MASK == 0:
                poll_signals()
            if literals[index] != 0:
                self.literal(i64(literals[index]))
        #: The variables below this are the formula's own.
        self.first_fresh: i64 = len(self.names)
        self._known: i64 = self.first_fresh
        self._first_sign = vec[i64]()  # the literal first seen, while unsettled
        self._deepest = vec[i64]()
        self._unsettled: i64 = 0
        self._frozen = vec[bool]()
        self.frozen_names: set[int] = set()
        #: No universal up to this level is reduced while propagating.
        self.abstracted_level: i64 = -1

    def freeze(self, names: Iterable[int]) -> None:
        """From now on, a step must hold under every assignment of these outermost variables.

        One that only the trace has is frozen too, if the trace has been read.
        """
        self.frozen_names = set(names)
        self._frozen = vec[bool]([False] * len(self.names))
        for name in self.frozen_names:
            variable = self.find(name)
            self._frozen[variable] = variable != 0
            if 0 < variable < self.first_fresh:
                self.abstracted_level = max(self.abstracted_level, self.levels[variable])

    def is_frozen(self, literal: i64) -> bool:
        return literal >> 1 < len(self._frozen) and self._frozen[literal >> 1]

    def literal(self, signed: i64) -> i64:
        """The dense literal for one in the user's numbers, which is new if it must be."""
        name = signed if signed > 0 else -signed
        variable: i64 = 0
        if name < len(self._table):
            variable = i64(self._table[name])
        if variable == 0:
            variable = self._find_or_create(name)
        return 2 * variable if signed > 0 else 2 * variable + 1

    def find(self, name: i64) -> i64:
        """The variable that has this number, or 0."""
        if name < len(self._table) and self._table[name] != 0:
            return i64(self._table[name])
        return self._large.get(name, 0)

    def _find_or_create(self, name: i64) -> i64:
        variable = self.find(name)
        if variable != 0:
            return variable
        variable = len(self.names)
        if variable > self._most:
            raise Rejected(0, f"there are more variables than the limit, {self._most}")
        self.names = append(self.names, name)
        self.levels = append(self.levels, 0)
        if name >= self._formula_size + TABLE_SLACK * variable:
            self._large[name] = variable
            return variable
        while len(self._table) <= name:
            self._table = append(self._table, 0)
        self._table[name] = i32(variable)
        return variable

    def signed(self, literal: i64) -> i64:
        name = self.names[literal >> 1]
        return -name if literal & 1 else name

    def level(self, literal: i64) -> i64:
        return self.levels[literal >> 1]

    def is_universal(self, literal: i64) -> bool:
        return self.levels[literal >> 1] & 1 == 1

    def literal_count(self) -> i64:
        """The size of an array indexed by literal."""
        return 2 * len(self.names)

    def place(self, line: Stack) -> None:
        """Take account of the literals of the trace's next line."""
        if self._unsettled == 0 and self._known == len(self.names):
            return
        self._first_sign = padded(self._first_sign, len(self.names))
        self._deepest = padded(self._deepest, len(self.names))
        depth: i64 = 0
        for index in range(line.size):
            if self.level(line.items[index]) > depth:
                depth = self.level(line.items[index])
        depth += depth & 1
        for index in range(line.size):
            literal = line.items[index]
            variable = literal >> 1
            if variable == self._known:
                self._known += 1
                self._unsettled += 1
                self._first_sign[variable] = literal
            if self._first_sign[variable] == literal:
                if depth > self._deepest[variable]:
                    self._deepest[variable] = depth
            elif self._first_sign[variable] != 0:
                self._settle(variable, self._deepest[variable])

    def settle_rest(self) -> None:
        """The trace is over: fresh variables seen in one sign only go innermost."""
        variable = self._known
        while self._unsettled > 0:
            variable -= 1
            if self._first_sign[variable] != 0:
                self._settle(variable, self.innermost + (self.innermost & 1))

    def _settle(self, variable: i64, level: i64) -> None:
        self.levels[variable] = level
        self._first_sign[variable] = 0
        self._unsettled -= 1
