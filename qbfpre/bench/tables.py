"""The tables of an experiment, for the terminal, the page and the files."""

import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import geometric_mean
from typing import Self, TypeAlias

from qbfpre.bench.rows import Row, added
from qbfpre.bench.summary import Score, Summary, by_formula
from qbfpre.errors import printable
from qbfpre.pipeline.results import TechniqueStatistics

#: The headings, and then the lines.
Table: TypeAlias = list[list[str]]

_SCORE_COLUMNS = [
    ("Solved", "solved", "d"),
    ("Decided alone", "decided", "d"),
    ("Only this", "only", "d"),
    ("Cut off", "cut_off", "d"),
    ("Stopped early", "stopped_early", "d"),
    ("PAR-2, s", "par2", ".2f"),
    ("Size left", "size_left", ".1%"),
    ("Prep., s", "preprocess_seconds", ".1f"),
    ("Verified", "verified", "d"),
]


class Number(str):
    """A cell as people read it, which keeps its value for programs."""

    value: float

    def __new__(cls, value: float, spec: str = "d") -> Self:
        cell = super().__new__(cls, format(value, spec))
        cell.value = value
        return cell


def all_tables(summary: Summary) -> dict[str, Table]:
    rows, names = summary.rows, [score.config for score in summary.scores]
    return {
        "scores": score_table(summary.scores),
        "families": family_table(rows, names),
        "ablation": ablation_table(rows, names),
        "techniques": technique_table(rows, names),
        "formulas": formula_table(rows, names),
    }


def score_table(scores: Sequence[Score]) -> Table:
    """A line for each configuration. A column with no value is left out."""
    columns = [["Configuration", *(score.config for score in scores)]]
    for heading, name, spec in _SCORE_COLUMNS:
        values = [getattr(score, name) for score in scores]
        if any(value is not None for value in values):
            columns.append([heading, *("" if v is None else Number(v, spec) for v in values)])
    return [list(line) for line in zip(*columns, strict=True)]


def family_table(rows: Sequence[Row], names: Sequence[str]) -> Table:
    """What each configuration solves in each folder."""
    families: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        families[os.path.dirname(row.formula) or "."].append(row)
    table = [["Family", "Formulas", *names, "Any"]]
    for family, runs in sorted(families.items()):
        solved = [row for row in runs if row.verdict is not None]
        counts = [sum(row.setup.config == name for row in solved) for name in names]
        numbers = len(by_formula(runs)), *counts, len(by_formula(solved))
        table.append([printable(family), *map(Number, numbers)])
    return table


def formula_table(rows: Sequence[Row], names: Sequence[str]) -> Table:
    """The CPU seconds of each run that gave a verdict."""
    table = [["Formula", "Verdict", *names]]
    for formula, runs in by_formula(rows).items():
        solved = {row.setup.config: row for row in runs if row.verdict is not None}
        verdicts = " or ".join(sorted({str(row.verdict).lower() for row in solved.values()}))
        times = (Number(solved[name].seconds, ".2f") if name in solved else "" for name in names)
        table.append([printable(formula), verdicts, *times])
    return table


def technique_table(rows: Sequence[Row], names: Sequence[str]) -> Table:
    """What each technique did over all formulas, in each configuration that is no ablation."""
    headings = "Fired on", "Clauses removed", "Literals removed", "CPU s", "Counted"
    table = [["Configuration", "Technique", *headings]]
    for name in (name for name in names if name.rpartition("-no-")[0] not in names):
        runs = [row.techniques or {} for row in rows if row.setup.config == name]
        fired = Counter(key for run in runs for key, each in run.items() if each.changes)
        for key, total in added(runs).items():
            table.append([name, printable(key), Number(fired[key]), *_totals(total)])
    return table


def _totals(total: TechniqueStatistics) -> list[str]:
    return [
        Number(total.clauses_removed, ",d"),
        Number(total.literals_removed, ",d"),
        Number(total.seconds, ".2f"),
        ", ".join(f"{printable(key)}: {number}" for key, number in total.counters.items()),
    ]


def ablation_table(rows: Sequence[Row], names: Sequence[str]) -> Table:
    """Each configuration `BASE-no-TECHNIQUE` against BASE."""
    formulas = [{row.setup.config: row for row in runs} for runs in by_formula(rows).values()]
    table = [["Off", "Lost", "Gained", "No longer decided alone", "Growth", "Over 5% larger"]]
    for name in names:
        base, _, technique = name.rpartition("-no-")
        if base in names:
            pairs = [(runs[base], runs[name]) for runs in formulas if runs.keys() >= {base, name}]
            table.append([technique, *_differences(pairs)])
    return table


def _differences(pairs: list[tuple[Row, Row]]) -> list[str]:
    lost = sum(on.verdict is not None and off.verdict is None for on, off in pairs)
    gained = sum(on.verdict is None and off.verdict is not None for on, off in pairs)
    alone = sum(on.status == "decided" != off.status for on, off in pairs)
    sizes = ((on.literals_after, off.literals_after) for on, off in pairs)
    ratios = [after / before for before, after in sizes if before and after]
    growth = Number(geometric_mean(ratios) - 1, "+.1%") if ratios else ""
    larger = sum(ratio > 1.05 for ratio in ratios)
    return [Number(lost), Number(gained), Number(alone), growth, Number(larger)]
