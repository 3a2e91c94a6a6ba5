"""The store's changes as lines of a QRAT trace, in the user's numbers."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.writer import ADD, DELETE, REDUCE, LineWriter
from qbfpre.core.scratch import Buffer
from qbfpre.core.variables import Variables


@final
class Trace:
    """With no writer, every method does nothing. A `plain` trace is for stock qrat-trim."""

    def __init__(self, variables: Variables, lines: LineWriter | None, plain: bool) -> None:
        self._variables = variables
        self._lines = lines
        self._plain = plain
        self.enabled = lines is not None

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

    def delete_as_written(self, literals: vec[i32], start: i64, end: i64) -> None:
        """Delete an input clause with its repeats, since qrat-trim matches those too."""
        lines = self._lines
        if lines is None or not self.enabled:
            return
        lines.begin(DELETE)
        for k in range(start, end):
            lines.number(i64(literals[k]))
        lines.end()

    def conclude(self) -> None:
        """Write the empty clause, and nothing after it."""
        self.step(ADD, Buffer(), 0)
        self.enabled = False
