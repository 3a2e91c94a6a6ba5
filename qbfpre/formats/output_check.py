"""An output is what its name says, and nothing but a formula is written over a formula."""

import os
import re

from qbfpre.errors import InputError, OptionError
from qbfpre.formats import text
from qbfpre.formats.compression import format_suffix
from qbfpre.formats.files import File, display_name, open_input, packing_of

_QDIMACS, _STRATEGY = "QDIMACS", "AIGER or Verilog"
#: What is written in each role. The other roles have formats that no suffix names.
_FORMAT_BY_ROLE = {
    **dict.fromkeys(("OUT", "--core"), _QDIMACS),
    **dict.fromkeys(
        ("TRACE", "the trace", "--qrat", "--qratplus", "--core-qrat", "--trim"), "QRAT"
    ),
    **dict.fromkeys(("--skolem", "--herbrand", "the strategy"), _STRATEGY),
}
_FORMULAS = {
    **dict.fromkeys((".qdimacs", ".dimacs", ".cnf"), _QDIMACS),
    **{f".{name.lower()}": name for name in ("QCIR", "DQCIR", "DQDIMACS", "WCNF")},
}
_FORMAT_BY_SUFFIX = {
    **_FORMULAS,
    **dict.fromkeys((".qrat", ".drat"), "QRAT"),
    **dict.fromkeys((".aag", ".aig"), "AIGER"),
    **{f".{name.lower()}": name for name in ("QRP", "FERP", "LRAT", "FRAT", "BLIF", "SMT2")},
    ".v": "Verilog",
}
_FIRST_STATEMENT = rb"(?im)^[ \t]*(?:#d?qcir|c\w*[ \t]*=[ \t]*\w+[ \t]*\(|[^\sc#]).*"
_HEADER = rb"p\s+(dq|w)?cnf\b|#d?qcir"
_OPENS_A_FORMULA = rb"(?i)\s*(%b|(exists|forall|free|output|\S+\s*=\s*\w+)\s*\()" % _HEADER


def require_fitting_name(role: str, file: File) -> None:
    """Raises OptionError if the name promises a format or compression that is not written."""
    if not isinstance(file, str | os.PathLike):
        return
    packing_of(file)
    written = _FORMAT_BY_ROLE.get(role)
    named = (_FORMAT_BY_SUFFIX if written else _FORMULAS).get(format_suffix(file), written)
    if named != written and not (written == _STRATEGY and named in ("AIGER", "Verilog")):
        truth = f"is written as {written}" if written else "is no formula"
        raise OptionError(f"{display_name(file)}: the name says {named}, but {role} {truth}")


def spare_formula(role: str, file: File) -> None:
    """Raises OptionError for a slip such as `--qrat IN OUT`, where the trace's name is missing."""
    is_stored = isinstance(file, str | os.PathLike) and file != "-" and os.path.isfile(file)
    if is_stored and _FORMAT_BY_ROLE.get(role) != _QDIMACS and _holds_formula(file):
        advice = "if that is meant, delete it first"
        raise OptionError(f"{role} would overwrite a formula, {display_name(file)}; {advice}")


def _holds_formula(file: File) -> bool:
    """By the first line that is no comment."""
    try:
        with open_input(file, (text.FREE_BYTES, text.MAX_RATIO)) as stream:
            for piece in text.whole_lines(text.chunks(stream, ""), "", at_returns=True):
                # A return may end a line, or lie inside a comment.
                for lines in (piece, piece.replace(b"\r", b"\n")):
                    first = re.search(_FIRST_STATEMENT, lines)
                    if first and re.match(_OPENS_A_FORMULA, first[0][:200]):
                        return True
                if first:
                    break
    except InputError:
        pass
    return False
