"""The table of scores, for the terminal and the page, and the table of rows, as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields

from qbfpre.bench.rows import Row, Setup
from qbfpre.bench.summary import Score
from qbfpre.errors import printable

_SCORE_COLUMNS = [
    ("Configuration", "config", ""),
    ("Solved", "solved", "d"),
    ("Decided alone", "decided", "d"),
    ("Only this", "only", "d"),
    ("Cut off", "cut_off", "d"),
    ("PAR-2, s", "par2", ".2f"),
    ("Size left", "size_left", ".1%"),
    ("Prep., s", "preprocess_seconds", ".1f"),
    ("Verified", "verified", "d"),
]
_CSV_COLUMNS = list(
    dict.fromkeys(
        ["formula", "config", *(f.name for f in fields(Row) + fields(Setup) if f.name != "setup")]
    )
)
# A spreadsheet would evaluate a cell that starts with one of these.
_FORMULA_STARTS = ("=", "+", "-", "@")


def score_table(scores: Sequence[Score]) -> list[list[str]]:
    """The headings, then a line for each configuration. A column with no value is left out."""
    columns = []
    for heading, name, spec in _SCORE_COLUMNS:
        values = [getattr(score, name) for score in scores]
        if any(value is not None for value in values):
            columns.append([heading, *("" if v is None else format(v, spec) for v in values)])
    return [list(line) for line in zip(*columns, strict=True)]


def to_csv(rows: Iterable[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_CSV_COLUMNS)
    for row in rows:
        values = asdict(row) | asdict(row.setup)
        writer.writerow(_cell(values[column]) for column in _CSV_COLUMNS)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
