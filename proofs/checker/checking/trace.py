"""A whole trace, read once and then walked in either direction.

Only its beginning stays in memory. The rest waits in a temporary file, so a check needs
memory for the live formula and little else.
"""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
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


class Steps:
    """Batches that are stored once, and then read in either direction."""

    def __init__(self, cleanup: ExitStack) -> None:
        self._batches: list[Batch | _Spilled] = []
        self._words = 0
        self._spill: IO[bytes] | None = None
        self._cleanup = cleanup

    def append(self, batch: Batch) -> None:
        self._words += len(batch.words)
        if self._words <= RESIDENT_WORDS:
            self._batches.append(batch)
            return
        if self._spill is None:
            self._spill = self._cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        offset = self._spill.tell()
        self._batches.append(_Spilled(offset, self._spill.write(batch.pack()), batch.first_line))

    def batches(self, progress: Progress | None, backward: bool) -> Iterator[Batch]:
        for done, batch in enumerate(reversed(self._batches) if backward else self._batches):
            if progress:
                progress(done / len(self._batches))
            if isinstance(batch, Batch):
                yield batch
            elif self._spill:
                self._spill.seek(batch.offset)
                yield unpack(self._spill.read(batch.size), batch.first_line)


class Trace:
    """The steps of a trace, with the formula that they start from."""

    def __init__(self, formula: FlatQbf, variables: Variables, cleanup: ExitStack) -> None:
        self.formula, self.variables = formula, variables
        self.inputs = Inputs(formula, variables)
        #: How many clauses are left if every step can be taken.
        self.final_count: int = self.inputs.count
        self.makes_empty_clause = False
        self._cleanup = cleanup
        self._steps = self.new_store()

    def new_store(self) -> Steps:
        """It lasts as long as the trace."""
        return Steps(self._cleanup)

    def extend(self, batches: Iterable[Batch]) -> None:
        for batch in batches:
            if len(batch.words):
                self.final_count += batch.growth()
                self.makes_empty_clause = self.makes_empty_clause or batch.makes_empty_clause()
                self._steps.append(batch)

    def with_steps(self, batches: Iterable[Batch]) -> "Trace":
        """Another trace of the same formula, whose variables have the same levels."""
        other = Trace(self.formula, self.variables, self._cleanup)
        other.extend(batches)
        return other

    def batches(
        self, progress: Progress | None = None, *, backward: bool = False
    ) -> Iterator[Batch]:
        return self._steps.batches(progress, backward)


def read_trace(formula: FlatQbf, stream: BinaryIO) -> AbstractContextManager[Trace]:
    return parse_trace(formula, whole_lines(stream, limits.TRACE_BYTES))


@contextmanager
def parse_trace(formula: FlatQbf, text: Iterable[bytes]) -> Iterator[Trace]:
    """Each piece of the text ends where a line does."""
    with ExitStack() as cleanup:
        trace = Trace(formula, Variables(formula), cleanup)
        trace.extend(map(Parser(trace.variables).parse, text))
        trace.variables.settle_rest()
        yield trace
