"""Writing QDIMACS."""

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.formats.line_writer import LineWriter
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File, open_output, require_file
from qbfpre.formats.output_check import require_fitting_name
from qbfpre.formats.reading import as_formula
from qbfpre.formula import Formula, flat


def write(formula: Formula | File, file: File) -> None:
    """Write QDIMACS to a path (compressed if its suffix says so), `-` or a binary file.

    A file appears whole or not at all. Raises OutputError, or OptionError for a name such as
    `out.qcir`.
    """
    require_file(file, "the file", "write")
    require_fitting_name("OUT", file)
    if not isinstance(formula, Formula):
        guard({"IN": formula}, {"OUT": file})
    formula = as_formula(formula)
    arrays = flat(formula)
    head = [f"c {comment}".rstrip() for comment in formula.comments]
    head.append(f"p cnf {arrays.max_variable} {arrays.clause_count}\n")
    with open_output(file) as stream:
        stream.write("\n".join(head).encode("utf-8", "surrogateescape"))
        lines = LineWriter(stream.write)
        _write_prefix(lines, arrays.quantified, arrays.levels)
        _write_clauses(lines, arrays.literals)
        lines.flush()


def _write_prefix(lines: LineWriter, quantified: vec[i32], levels: vec[i32]) -> None:
    count: i64 = len(quantified)
    for k in range(count):
        if k == 0 or levels[k] != levels[k - 1]:
            lines.begin(ord("a") if levels[k] & 1 else ord("e"))
        lines.number(i64(quantified[k]))
        if k + 1 == count or levels[k] != levels[k + 1]:
            lines.end()


def _write_clauses(lines: LineWriter, literals: vec[i32]) -> None:
    for literal in literals:
        if literal:
            lines.number(i64(literal))
        else:
            lines.end()
