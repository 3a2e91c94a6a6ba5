"""The scores, on rows small enough to add up by hand."""

import pytest

from qbfpre.bench.rows import Row, Setup
from qbfpre.bench.summary import summarize
from qbfpre.bench.tables import score_table


def row(formula, config, status, verdict=None, **fields):
    setup = Setup(
        config=config,
        formula_sha256=formula,
        preprocessor="p",
        preprocessor_version="1",
        solver="s",
        solver_version="1",
        preprocess_limit=10,
        solve_limit=5,
        check_limit=None,
        memory_limit_mib=1,
    )
    return Row(
        formula=formula, setup=setup, status=status, verdict=verdict, literals_before=100, **fields
    )


def test_scores():
    rows = [
        row("f", "a", "decided", True, preprocess_seconds=1.0, literals_after=0),
        row("f", "b", "preprocess-timeout", preprocess_seconds=10.0),
        row("g", "a", "solved", False, preprocess_seconds=2, solve_seconds=3, literals_after=10),
        row("g", "b", "solved", False, solve_seconds=3.0, literals_after=100),
        row("h", "a", "solve-timeout", solve_seconds=5.0, literals_after=40),
        row("h", "b", "solve-timeout", solve_seconds=5.0, literals_after=400),
    ]
    summary = summarize(rows, ["a", "b"])
    assert summary.scores[0].size_left == pytest.approx(0.2)
    assert summary.scores[0].size_formulas == 2
    assert score_table(summary.scores)[1:] == [
        ["a", "2", "1", "1", "0", "12.00", "20.0%", "3.0"],
        ["b", "1", "0", "0", "1", "21.00", "200.0%", "10.0"],
    ]
    assert summary.problems == []


def test_problems():
    rows = [
        row("f", "a", "decided", True, check="failed", message="line 3"),
        row("f", "b", "solved", False),
        row("f", "c", "solve-timeout", check="timeout"),
    ]
    assert summarize(rows, ["a", "b", "c"]).problems == [
        "VERDICTS DISAGREE on f: true under a; false under b",
        "TRACE NOT VERIFIED for f under a: line 3",
    ]
