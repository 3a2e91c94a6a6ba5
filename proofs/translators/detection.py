"""Tell a solver's proof by its first line, and hand it to its translator."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import BinaryIO

from proofs.flat import FlatQbf
from proofs.formats.lines import numbered_lines
from proofs.formats.qrp import QrpProof
from proofs.rejection import Rejected
from proofs.translators.from_ferp import translate_ferp
from proofs.translators.from_qrp import translate_qrp
from proofs.translators.problem import Problem


def translation(
    formula: FlatQbf, proof: BinaryIO, fresh_above: int, numbers: Sequence[int] = ()
) -> tuple[bool, Iterable[str]]:
    """The verdict that the proof shows, and the lines of the trace. Raises Rejected."""
    lines = numbered_lines(proof)
    line, text = next(lines, (0, b""))
    words, problem = text.split(maxsplit=2), Problem(formula, fresh_above, numbers)
    if words[:2] == [b"p", b"qrp"]:
        steps = QrpProof(lines)
        return steps.verdict, translate_qrp(problem, steps)
    if text.startswith(b"p bqrp"):
        raise Rejected(line, "this is binary QRP; have the solver write text (--trace=qrp)")
    if not words:
        raise Rejected(0, "the proof is empty")
    if words[0] != b"x" and not words[0].isdigit():
        raise Rejected(line, "this is neither QRP (`p qrp`) nor FERP (`x` lines)")
    return False, translate_ferp(problem, chain([(line, text)], lines))
