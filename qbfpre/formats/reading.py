"""Reading a formula, whose format is told by its content."""

import re
from itertools import chain

from qbfpre.formats import text
from qbfpre.formats.alias_check import stored_identity
from qbfpre.formats.files import File, display_name, open_input
from qbfpre.formats.parse_result import ParseResult
from qbfpre.formats.qdimacs.reader import read_qdimacs
from qbfpre.formula import Formula

_QCIR = re.compile(rb"\s*(#|(exists|forall|free|output|depend)[ \t]*\()", re.IGNORECASE)


def read(file: File, *, force: bool = False) -> Formula:
    """Read QDIMACS or QCIR, plain or compressed, from a path, `-` or a binary file.

    Raises InputError, and issues an InputWarning for each harmless fault. With `force`,
    fewer clauses than the header promises is one of those.
    """
    return parse(file).accepted(force)


def as_formula(formula: Formula | File) -> Formula:
    return formula if isinstance(formula, Formula) else read(formula)


def parse(file: File) -> ParseResult:
    name = display_name(file)
    with open_input(file, (text.FREE_BYTES, text.MAX_RATIO)) as stream:
        chunks = text.chunks(stream, name)
        first = next(chunks, b"")
        if not _QCIR.match(first):
            return read_qdimacs(chain([first], chunks), name, stored_identity(file))
        from qbfpre.formats.qcir.circuit_reader import read_qcir

        return read_qcir(chain([first], chunks), name, stored_identity(file))
