"""Tables as CSV and as LaTeX. In both, a name stays text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, fields

from qbfpre.bench.rows import Row, Setup
from qbfpre.bench.tables import Number, Table
from qbfpre.errors import printable
from qbfpre.pipeline.results import TechniqueStatistics

# These came later, and go last so that the other columns keep their places.
_STOPS = ["preprocess_stop", "solve_stop", "check_stop"]
_NOT_IN_ORDER = ("formula", "config", "setup", "techniques", *_STOPS)
_FIELDS = [f.name for f in fields(Row) + fields(Setup) if f.name not in _NOT_IN_ORDER]
_COLUMNS = ["formula", "config", *_FIELDS, *_STOPS]
_STATISTICS = [f.name for f in fields(TechniqueStatistics) if f.name != "counters"]
# A spreadsheet would evaluate a cell that starts with one of these.
_FORMULA_STARTS = ("=", "+", "-", "@")

# Each of these holds under the font encodings OT1 and T1, with no package.
_LATEX = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # which the `\\` before them would take
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "'": r"\textquotesingle{}",
    "`": r"\`{}",
}
# pdfLaTeX stops at a character that its fonts lack. They have these letters of Latin-1.
_BEYOND_THE_FONTS = re.compile("[^ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]")
_LIGATURE = re.compile(r"([-, ])(?=\1)")


def rows_as_csv(rows: Iterable[Row]) -> str:
    records = (vars(row) | asdict(row.setup) for row in rows)
    return as_csv([_COLUMNS, *([record[column] for column in _COLUMNS] for record in records)])


def statistics_as_csv(rows: Iterable[Row]) -> str:
    """A line for each technique in each run. A counter's column is TECHNIQUE.NAME."""

    def records() -> Iterator[dict[str, object]]:
        for row in rows:
            for name, each in (row.techniques or {}).items():
                yield {
                    "formula": row.formula,
                    "config": row.setup.config,
                    "technique": name,
                    **{key: getattr(each, key) for key in _STATISTICS},
                    **{f"{name}.{key}": number for key, number in each.counters.items()},
                }

    found = list(records())
    keys = (key for record in found for key in record)
    columns = list(dict.fromkeys(["formula", "config", "technique", *_STATISTICS, *keys]))
    return as_csv([columns, *([record.get(column) for column in columns] for record in found)])


def as_csv(table: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, line) for line in table)
    return text.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, Number):
        return value.value
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def as_latex(table: Table) -> str:
    """A `tabular` to `\\input`."""
    headings, *lines = (" & ".join(map(_latex_cell, line)) + r" \\" for line in table)
    is_text = (
        any(c and not isinstance(c, Number) for c in cells)
        for _, *cells in zip(*table, strict=True)
    )
    begin = rf"\begin{{tabular}}{{{''.join('l' if text else 'r' for text in is_text)}}}"
    rule = r"\hline"
    return "\n".join([begin, rule, headings, rule, *lines, rule, r"\end{tabular}", ""])


def _latex_cell(cell: str) -> str:
    if isinstance(cell, Number):
        return cell.replace("%", r"\%").replace("-", "$-$")
    text = _BEYOND_THE_FONTS.sub(lambda match: ascii(match[0])[1:-1], cell)
    return _LIGATURE.sub(r"\1{}", "".join(_LATEX.get(char, char) for char in text))
