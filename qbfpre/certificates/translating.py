"""Turn a solver's proof into a QRAT trace."""

from collections.abc import Sequence

from proofs.formats.lines import write_lines
from proofs.formats.sniffing import sniffing
from proofs.translators.detection import translation
from qbfpre.certificates.proof_files import as_formula, blaming
from qbfpre.core.monitoring import Monitor, ProgressFunction, StopFunction
from qbfpre.errors import OptionError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File, open_input, open_output
from qbfpre.formula import Formula, flat


def translate(
    formula: Formula | File,
    proof: File,
    trace: File,
    *,
    fresh_above: int = 0,
    progress: ProgressFunction | None = None,
    stop: StopFunction | None = None,
) -> bool:
    """Write a solver's proof (QRP, Qute's trace or FERP) as plain QRAT, and return its verdict.

    A proof that is wrong or cut off raises ProofError, and nothing is written. Fresh variables
    are numbered above both the formula's count and `fresh_above`. So to continue the trace that
    led to `formula`, pass that trace's open file, and its largest variable.
    """
    if not isinstance(fresh_above, int):
        raise OptionError(f"fresh_above takes an integer, not {fresh_above!r}")
    if trace is None:
        raise OptionError("the trace must be a path or a binary file")
    guard({"IN": formula, "PROOF": proof}, {"TRACE": trace})
    return translate_renumbered(
        as_formula(formula), proof, trace, (), fresh_above, Monitor(progress, stop)
    )


def translate_renumbered(
    formula: Formula,
    proof: File,
    trace: File,
    numbers: Sequence[int],
    fresh_above: int = 0,
    monitor: Monitor | None = None,
) -> bool:
    """The same for a solver that saw these variables as 1 to n."""
    monitor = monitor or Monitor()
    with blaming(proof):
        with (
            open_input(proof) as stream,
            sniffing(monitor.watching(stream, "reading the proof")) as sniffed,
        ):
            verdict, lines = translation(flat(formula), sniffed, fresh_above, numbers)
        with open_output(trace) as sink:
            write_lines(lines, monitor.watching(sink, "translating"))
    return verdict
