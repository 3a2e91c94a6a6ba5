"""The table of scores, for the terminal and the page, and the table of rows, as CSV."""

import csv
import io
import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from statistics import geometric_mean

from qbfpre.bench.rows import Row, Setup
from qbfpre.bench.summary import Score, by_formula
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


def family_table(rows: Sequence[Row], names: Sequence[str]) -> list[list[str]]:
    """What each configuration solves in each folder. Empty if there is only one folder."""
    families: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        families[os.path.dirname(row.formula) or "."].append(row)
    table = [["Family", "Formulas", *names, "Any"]]
    for family, runs in sorted(families.items()):
        solved = [row for row in runs if row.verdict is not None]
        counts = [sum(row.setup.config == name for row in solved) for name in names]
        numbers = len(by_formula(runs)), *counts, len(by_formula(solved))
        table.append([printable(family), *map(str, numbers)])
    return table if len(families) > 1 else []


def ablation_table(rows: Sequence[Row], names: Sequence[str]) -> list[list[str]]:
    """Each configuration `BASE-no-TECHNIQUE` against BASE. Empty if there is none."""
    formulas = [{row.setup.config: row for row in runs} for runs in by_formula(rows).values()]
    table = [["Off", "Lost", "Gained", "No longer decided alone", "Growth", "Over 5% larger"]]
    for name in names:
        base, _, technique = name.rpartition("-no-")
        if base in names:
            pairs = [(runs[base], runs[name]) for runs in formulas if runs.keys() >= {base, name}]
            table.append([technique, *_differences(pairs)])
    return table if len(table) > 1 else []


def _differences(pairs: list[tuple[Row, Row]]) -> list[str]:
    lost = sum(on.verdict is not None and off.verdict is None for on, off in pairs)
    gained = sum(on.verdict is None and off.verdict is not None for on, off in pairs)
    alone = sum(on.status == "decided" != off.status for on, off in pairs)
    sizes = ((on.literals_after, off.literals_after) for on, off in pairs)
    ratios = [after / before for before, after in sizes if before and after]
    growth = f"{geometric_mean(ratios) - 1:+.1%}" if ratios else ""
    return [str(lost), str(gained), str(alone), growth, str(sum(ratio > 1.05 for ratio in ratios))]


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
