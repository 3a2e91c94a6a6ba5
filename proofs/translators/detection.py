"""Tell a solver's proof by its first line, and hand it to its translator."""

from collections.abc import Iterable, Iterator, Sequence
from io import BufferedReader
from itertools import chain
from typing import BinaryIO, cast

from proofs.flat import FlatQbf
from proofs.formats import binary_qrp, limits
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
    parsed, problem = recognized(proof), Problem(formula, fresh_above, numbers)
    if isinstance(parsed, QrpProof):
        return parsed.verdict, translate_qrp(problem, parsed)
    return False, translate_ferp(problem, parsed)


def recognized(proof: BinaryIO) -> QrpProof | Iterator[tuple[int, bytes]]:
    """QRP, or else the lines of FERP. The stream is buffered, as `open_input` gives it."""
    if cast(BufferedReader, proof).peek(len(binary_qrp.MAGIC)).startswith(binary_qrp.MAGIC):
        return QrpProof(binary_qrp.text_lines(proof))
    lines = numbered_lines(proof, limits.TRACE_BYTES)
    line, text = next(lines, (0, b""))
    words = text.split(maxsplit=2)
    if words[:2] == [b"p", b"qrp"]:
        return QrpProof(lines)
    if not words:
        raise Rejected(0, "the proof is empty")
    if words[0] != b"x" and not words[0].isdigit():
        raise Rejected(line, "this is neither QRP (`p qrp`) nor FERP (`x` lines)")
    return chain([(line, text)], lines)
