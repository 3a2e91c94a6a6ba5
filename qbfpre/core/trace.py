"""The store's changes as lines of a QRAT trace, in the user's numbers."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.formats.line_writer import ADD, DELETE, REDUCE, LineWriter
from qbfpre.core.variables import Variables


@final
class Trace:
    """With no writer, every method does nothing. A `plain` trace is for stock qrat-trim.

    An `abridged` trace is no proof: it serves solution reconstruction alone.
    """

    def __init__(
        self, variables: Variables, lines: LineWriter | None, plain: bool, abridged: bool = False
    ) -> None:
        self._abridged = abridged
        self._variables = variables
        self._lines = lines
        self._plain = plain
        self.enabled = lines is not None

    def branch(self, variables: Variables, lines: LineWriter | None) -> "Trace":
        """One of the same kind, for a copy of the store."""
        return Trace(variables, lines, self._plain, self._abridged)

    def step(self, letter: i64, literals: Buffer, pivot: i64) -> None:
        """One line. The pivot, if not 0, is one of the literals and goes first."""
        lines = self._lines
        if lines is None or not self.enabled:
            return
        lines.begin(letter)
        if pivot:
            lines.number(self._variables.external(pivot))
        for k in range(literals.size):
            if literals.at(k) != pivot:
                lines.number(self._variables.external(literals.at(k)))
        lines.end()

    def reduce(self, literals: Buffer, pivot: i64) -> None:
        """Take a universal literal out of a clause."""
        if not self._plain or literals.size == 1:
            self.step(REDUCE, literals, pivot)
            return
        # In a satisfaction proof qrat-trim checks a `u` line as a deletion. A spare copy
        # justifies that, and is then subsumed by the shorter clause.
        self.step(ADD, literals, pivot)
        self.step(REDUCE, literals, pivot)
        self.step(DELETE, literals, pivot)

    def abridge_reduction(self, literals: Buffer, depth: i64) -> bool:
        """Write the removal of all literals deeper than `depth` in linear space, if abridged.

        In a proof each takes a line that restates the clause. A clause that has only universals
        ends an abridged trace, since it is the universal player's move.
        """
        if not self._abridged or not self.enabled:
            return False
        if depth < 0:
            self.enabled = False
            return True
        kept = Buffer()
        universal: i64 = 0
        for k in range(literals.size):
            if i64(self._variables.levels[literals.at(k) >> 1]) <= depth:
                kept.push(literals.at(k))
            else:
                universal = literals.at(k)
        kept.push(universal)
        if kept.size < literals.size:
            self.step(ADD, kept, universal)
            self.step(DELETE, literals, universal)
        self.step(REDUCE, kept, universal)
        return True

    def expect_refutation(self) -> None:
        """A `u` step needs no spare copy from here on."""
        self._plain = False

    def delete_as_written(self, literals: vec[i32], start: i64, end: i64) -> None:
        """Delete an input clause with its repeats, since qrat-trim matches those too."""
        self._line(DELETE, literals, start, end)

    def delete_tautology(
        self, literals: vec[i32], start: i64, end: i64, clash: i64, other: i64
    ) -> None:
        """Delete an input clause that holds both signs of `clash`, and one sign of `other` (or 0).

        qrat-trim makes both signs false without seeing a conflict, and then skips each clause
        that watches either. So four blocked clauses over fresh variables lead from `other` to
        that conflict. It watches the lowest literals, and there those are the fresh ones.
        """
        variables = self._variables
        if not self._plain or other == 0 or not variables.has_free_numbers(3):
            self.delete_as_written(literals, start, end)
            return
        a, b, z = variables.max_name + 1, variables.max_name + 2, variables.max_name + 3
        variables.max_name = z
        trigger, both = variables.external(other), variables.external(clash)
        helpers = [[a, trigger], [b, trigger], [-z, -a, both], [z, -a, -b, -both]]
        for helper in helpers:
            self._line(ADD, vec[i32]([i32(k) for k in helper]), 0, len(helper))
        self.delete_as_written(literals, start, end)
        for helper in reversed(helpers):
            self._line(DELETE, vec[i32]([i32(k) for k in helper]), 0, len(helper))

    def _line(self, letter: i64, literals: vec[i32], start: i64, end: i64) -> None:
        lines = self._lines
        if lines is None or not self.enabled:
            return
        lines.begin(letter)
        for k in range(start, end):
            lines.number(i64(literals[k]))
        lines.end()

    def conclude(self) -> None:
        """Write the empty clause, and nothing after it."""
        self.step(ADD, Buffer(), 0)
        self.enabled = False
