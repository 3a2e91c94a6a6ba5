"""A whole trace, read once and then walked in either direction.

Only its beginning stays in memory. The rest waits in a temporary file, so a check needs
memory for the live formula and little else.
"""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, BinaryIO, NamedTuple

from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import Batch, Inputs, Parser, unpack
from proofs.flat import FlatQbf
from proofs.formats import limits
from proofs.formats.lines import whole_lines

#: Called with the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]

RESIDENT_WORDS = 1 << 21


class _Spilled(NamedTuple):
    offset: int
    size: int
    first_line: int


class Trace:
    """The steps of a trace, with the formula that they start from."""

    def __init__(self, formula: FlatQbf, stream: BinaryIO, cleanup: ExitStack) -> None:
        self.formula = formula
        self.variables = Variables(formula)
        self.inputs = Inputs(formula, self.variables)
        self._batches: list[Batch | _Spilled] = []
        self._resident_words = 0
        self._spill: IO[bytes] | None = None
        self._cleanup = cleanup
        parser = Parser(self.variables)
        for text in whole_lines(stream, limits.TRACE_BYTES):
            if len((batch := parser.parse(text)).words):
                self._store(batch)
        self.variables.settle_rest()

    def _store(self, batch: Batch) -> None:
        self._resident_words += len(batch.words)
        if self._resident_words <= RESIDENT_WORDS:
            self._batches.append(batch)
            return
        if self._spill is None:
            self._spill = self._cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        offset = self._spill.tell()
        self._batches.append(_Spilled(offset, self._spill.write(batch.pack()), batch.first_line))

    def batches(
        self, progress: Progress | None = None, *, backward: bool = False
    ) -> Iterator[Batch]:
        for done, batch in enumerate(reversed(self._batches) if backward else self._batches):
            if progress:
                progress(done / len(self._batches))
            if isinstance(batch, Batch):
                yield batch
            elif self._spill:
                self._spill.seek(batch.offset)
                yield unpack(self._spill.read(batch.size), batch.first_line)


@contextmanager
def read_trace(formula: FlatQbf, stream: BinaryIO) -> Iterator[Trace]:
    with ExitStack() as cleanup:
        yield Trace(formula, stream, cleanup)
