"""Turn a solver's proof into a QRAT trace."""

from proofs.formats.lines import write_lines
from proofs.translators.detection import translation
from qbfpre.certificates.proof_files import as_formula, blaming, require_one_stdin
from qbfpre.formats.files import File, open_input, open_output
from qbfpre.formula import Formula, flat


def translate(formula: Formula | File, proof: File, trace: File, *, fresh_above: int = 0) -> bool:
    """Write the QRP or FERP proof of `formula` as a plain QRAT trace, and return its verdict.

    A proof that is wrong or cut off raises ProofError, and nothing is written. Fresh variables
    are numbered above both the formula's count and `fresh_above`. So to continue the trace that
    led to `formula`, pass that trace's open file, and its largest variable.
    """
    require_one_stdin(formula, proof)
    arrays = flat(as_formula(formula))
    with blaming(proof):
        with open_input(proof) as stream:
            verdict, lines = translation(arrays, stream, fresh_above)
        with open_output(trace) as sink:
            write_lines(lines, sink)
    return verdict
