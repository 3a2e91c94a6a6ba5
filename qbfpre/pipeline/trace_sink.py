"""Where a run's trace goes: to a file, to the step-by-step checker, to both or nowhere.

While an attempt runs, the lines after its checkpoint are held back, the main line's too: it is not
yet known whose will follow.
"""

from collections.abc import Iterable
from itertools import islice
from typing import BinaryIO

from proofs.flat import FlatQbf
from proofs.formats.line_writer import LineWriter
from proofs.formats.spool import Spool
from qbfpre.errors import OutputError, TechniqueError


class TraceSink:
    def __init__(
        self, formula: FlatQbf, file: BinaryIO | None, paranoid: bool, plus: bool, frozen: set[int]
    ) -> None:
        self._formula, self._file, self._plus, self._frozen = formula, file, plus, frozen
        self._held: Spool | None = None
        self._checkpoint = 0  # of a branch: how many of the main line's held chunks come before it
        self._unchecked: list[bytes] = []
        self._checked = Spool()  # for the checker of a branch
        self._checker = None
        if paranoid:
            from proofs.checker.checking.stepwise import StepChecker

            self._checker = StepChecker(formula, plus, frozen)
        self.lines = LineWriter(self._write) if file or paranoid else None

    def _write(self, data: bytes) -> None:
        if self._file and self._held is not None:
            _keep(data, self._held)
        elif self._file:
            self._file.write(data)
        if self._checker:
            self._unchecked.append(data)

    def check(self, author: str) -> None:
        """If paranoid, check what was written since the last call."""
        if self._checker:
            from proofs.rejection import Rejected

            self.flush()
            data, self._unchecked = b"".join(self._unchecked), []
            try:
                self._checker.feed(data)
            except Rejected as reason:
                raise TechniqueError(f"{author} took an invalid step: {reason}") from None
            _keep(data, self._checked)

    def flush(self) -> None:
        if self.lines:
            self.lines.flush()

    def branch(self) -> "TraceSink":
        """The sink of an attempt that starts here."""
        self.flush()
        if self._held is None:
            self._held = Spool()
        branch = TraceSink(self._formula, self._file, bool(self._checker), self._plus, self._frozen)
        branch._held, branch._checkpoint = Spool(), len(self._held)
        if branch._checker:
            branch._unchecked = [*self._checked, *self._unchecked]
            branch.check("the main line")
        return branch

    def release(self, winner: "TraceSink | None" = None) -> None:
        """Write what is held: the main line's lines, or those that lead to a branch's end."""
        self.flush()
        held, self._held = self._held or (), None
        self._emit(islice(held, winner._checkpoint if winner else None))
        if winner:
            winner.release()

    def _emit(self, chunks: Iterable[bytes]) -> None:
        for chunk in chunks:
            if self._file:
                self._file.write(chunk)


def _keep(data: bytes, spool: Spool) -> None:
    try:
        spool.append(data)
    except OSError as error:
        from proofs.sat.solver import DiskError

        raise OutputError(f"cannot hold the trace back: {DiskError(error)}") from None
