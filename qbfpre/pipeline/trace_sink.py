"""Where a run's trace goes: to a file, to the step-by-step checker, to both or nowhere."""

from typing import BinaryIO

from proofs.flat import FlatQbf
from proofs.formats.line_writer import LineWriter
from qbfpre.errors import TechniqueError


class TraceSink:
    def __init__(
        self, formula: FlatQbf, file: BinaryIO | None, paranoid: bool, plus: bool, frozen: set[int]
    ) -> None:
        self._file = file
        self._unchecked: list[bytes] = []
        self._checker = None
        if paranoid:
            from proofs.checker.checking.stepwise import StepChecker

            self._checker = StepChecker(formula, plus, frozen)
        self.lines = LineWriter(self._write) if file or paranoid else None

    def _write(self, data: bytes) -> None:
        if self._file:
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

    def flush(self) -> None:
        if self.lines:
            self.lines.flush()
