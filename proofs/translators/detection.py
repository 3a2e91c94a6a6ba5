"""Hand a solver's proof to its translator."""

from collections.abc import Iterable, Sequence
from itertools import chain

from proofs.flat import FlatQbf
from proofs.formats import binary_qrp, limits, qute
from proofs.formats.lines import numbered_lines
from proofs.formats.qrp import QrpProof
from proofs.formats.sniffing import Format, Sniffed
from proofs.rejection import Rejected
from proofs.translators.from_ferp import translate_ferp
from proofs.translators.from_qrp import translate_qrp
from proofs.translators.problem import Problem


def translation(
    formula: FlatQbf, proof: Sniffed, fresh_above: int, numbers: Sequence[int] = ()
) -> tuple[bool, Iterable[str]]:
    """The verdict that the proof shows, and the lines of the trace. Raises Rejected."""
    problem = Problem(formula, fresh_above, numbers)
    if (parsed := q_resolution_proof(proof)) is not None:
        return parsed.verdict, translate_qrp(problem, parsed)
    if proof.format in (Format.BINARY_DRAT, Format.HINTED, Format.AIGER):
        raise Rejected(0, f"this is {proof.format.value}, which `check` reads as it is")
    lines = numbered_lines(proof.stream, limits.TRACE_BYTES)
    line, text = next(lines, (0, b""))
    if not text:
        raise Rejected(0, "the proof is empty")
    if proof.format is not Format.FERP and not text[:1].isdigit():
        raise Rejected(line, "this is neither QRP (`p qrp`), Qute's trace nor FERP (`x` lines)")
    return False, translate_ferp(problem, chain([(line, text)], lines))


def q_resolution_proof(proof: Sniffed) -> QrpProof | None:
    """None for any other format, of which nothing is then read."""
    if proof.format is Format.BINARY_QRP:
        return QrpProof(binary_qrp.text_lines(proof.stream))
    lines = numbered_lines(proof.stream, limits.TRACE_BYTES)
    if proof.format is Format.QRP:
        next(lines)  # the header
        return QrpProof(lines)
    return QrpProof(qute.qrp_lines(lines)) if proof.format is Format.QUTE else None
