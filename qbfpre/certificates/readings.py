"""From a proof of any format to a verified trace."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import NamedTuple

from proofs.checker.checking.comparison import has_empty_clause
from proofs.checker.checking.habits import as_refutation, as_satisfaction
from proofs.checker.checking.trace import Progress, Trace, parse_trace
from proofs.checker.claims import Verified, verify
from proofs.checker.rules.redundancy import TRY_PLUS
from proofs.flat import FlatQbf
from proofs.formats import binary_drat, limits
from proofs.formats.lines import text_pieces, whole_lines
from proofs.formats.sniffing import Format, Sniffed
from proofs.rejection import Rejected
from qbfpre.certificates.outputs import Extraction
from qbfpre.errors import OutputError


class Terms(NamedTuple):
    """What the caller asks of a claim."""

    output: FlatQbf | None
    frozen: Collection[int]
    keep: bool
    plus: bool
    progress: Progress | None


@contextmanager
def opened_trace(formula: FlatQbf, proof: Sniffed, frozen: Collection[int]) -> Iterator[Trace]:
    """The proof as QRAT steps. A solver's own proof is translated on the way."""
    is_translated = proof.format not in (Format.QRAT, Format.BINARY_DRAT)
    if is_translated:
        from proofs.translators.detection import translation

        text = text_pieces(translation(formula, proof, 0)[1])
    elif proof.format is Format.BINARY_DRAT:
        text = binary_drat.text_pieces(proof.stream)
    else:
        text = whole_lines(proof.stream, limits.TRACE_BYTES)
    with parse_trace(formula, text) as trace:
        trace.variables.freeze(frozen)
        try:
            yield trace
        except Rejected as rejected:
            if is_translated and rejected.line:
                raise Rejected(0, f"in its translation to QRAT, {rejected}") from None
            raise


def verified_reading(
    trace: Trace, terms: Terms, gather: Callable[[Trace], Extraction]
) -> tuple[Verified, Extraction]:
    """Check the trace as written and, if that fails, as its writer may have meant it.

    If all fail, the first rejection that names a line is raised, or else the first of all.
    """
    rejections: list[Rejected] = []
    for reading in _readings(trace, terms.output):
        extraction = gather(reading)
        try:
            return _verify(reading, terms, extraction), extraction
        except Rejected as rejected:
            rejections.append(Rejected(rejected.line, rejected.reason))  # without its frames
    raise min(rejections, key=lambda rejected: not rejected.line)


def _readings(trace: Trace, output: FlatQbf | None) -> Iterator[Trace]:
    yield trace
    habits: list[Callable[[], Trace | None]] = []
    if output is None or has_empty_clause(output):
        habits += [partial(as_refutation, trace, keeps_reasons) for keeps_reasons in (True, False)]
    if trace.final_count > 0 and (output is None or output.clause_count == 0):
        habits += [partial(as_satisfaction, trace, early) for early in (True, False)]
    for habit in habits:
        reading = None
        with suppress(Rejected):
            reading = habit()
        if reading is not None:
            yield reading


def _verify(trace: Trace, terms: Terms, wanted: Extraction) -> Verified:
    run = partial(
        verify, trace, terms.output, plus=terms.plus, keep=terms.keep, progress=terms.progress
    )
    try:
        return run(
            plain_refutation=wanted.functions is not None,
            observers=wanted.observers(),
        )
    except Rejected as rejected:
        if not terms.plus and rejected.reason.endswith(TRY_PLUS):
            run(plus=True)  # if another step is invalid even there, that is the fault to name
            advice = ": the whole trace is valid QRAT+, but not plain QRAT"
            raise Rejected(rejected.line, rejected.reason + advice) from None
        if wanted.functions is None:
            raise
        run()
        raise OutputError(
            f"the refutation is valid, but gives no Herbrand functions: line {rejected.line} "
            "needs extended universal reduction or QRAT+"
        ) from None
