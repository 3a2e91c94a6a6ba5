"""Chains, the limits on qbfpre, and what its rows tell of the techniques."""

import shlex

import pytest

from qbfpre import bench
from qbfpre.bench import Limits, stages
from qbfpre.bench.tables import technique_table
from tests.qbfpre.bench.mocks import OPEN, formulas, lines, script

PLUGINS = """
import time
from qbfpre.plugin import technique

@technique("census", "Count the clauses")
def census(editor):
    editor.count("clauses", len(editor.clauses()))
    editor.count("=never", 0)

@technique("nap", "Wait, as a process does on a busy machine")
def nap(editor):
    time.sleep(3)

@technique("spin", "Work until the time is up")
def spin(editor):
    start = time.process_time()
    while time.process_time() - start < 2.5:
        pass
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setattr("qbfpre.bench.report.write", lambda *_: None)

    def rows(specs, solver="none", **keywords):
        folder = formulas(tmp_path / "in", 1)
        summary = bench.run(folder, specs, out=tmp_path / "out", solver=solver, **keywords)
        assert summary.problems == []
        assert set(bench.load(tmp_path / "out")) == set(summary.rows)
        return summary

    return rows


@pytest.fixture
def plugins(tmp_path):
    (tmp_path / "plugins.py").write_text(PLUGINS)
    return f"--plugin {shlex.quote(str(tmp_path / 'plugins.py'))}"


@pytest.mark.parametrize(
    ("spec", "commands"),
    [
        ("a -x | qbfpre | --no-ve", ["a -x", "qbfpre", "qbfpre --no-ve"]),
        ("sh -c 'a | b' | c", ["sh -c 'a | b'", "c"]),
        ("tr '|' \\| a|b", ["tr '|' '|' 'a|b'"]),
    ],
)
def test_only_a_bar_on_its_own_makes_a_chain(spec, commands):
    assert [stage.command() for stage in stages.parse(spec)] == commands


def test_each_stage_gets_the_output_of_the_one_before(tmp_path, run):
    shorter = script(tmp_path, "shorter", "printf 'p cnf 2 1\\na 1 0\\ne 2 0\\n1 2 0\\n'")
    spy = script(tmp_path, "spy", f"tee -a '{tmp_path}/seen' < \"$1\"")
    specs = {"open": f"{shorter} | --only=unit | {spy}", "early": f"{spy} | qbfpre | false"}
    opened, early = run(specs, check=True, jobs=1).rows
    assert lines(tmp_path / "seen")[:4] == ["p cnf 2 1", "a 1 0", "e 2 0", "1 2 0"]
    assert (opened.clauses_before, opened.clauses_after, opened.check) == (2, 1, "verified")
    assert (early.status, early.verdict, early.check) == ("decided", True, "verified")


def test_a_chain_shares_the_limit_and_keeps_its_last_whole_output(tmp_path, run):
    burns = f"(ulimit -t 2; while :; do :; done); printf 'c first\\n{OPEN}'"
    fails = script(tmp_path, "fails", f"ulimit -t > '{tmp_path}/left'; echo p cnf; exit 3")
    solver = script(tmp_path, "solver", 'grep -q first "$1" && exit 10')
    specs = {"a": f"{script(tmp_path, 'burns', burns)} | {fails}"}
    (row,) = run(specs, solver, limits=Limits(total_seconds=30)).rows
    assert lines(tmp_path / "left") == ["8"] and round(row.preprocess_seconds) == 2
    assert (row.status, row.verdict, row.literals_after) == ("preprocess-crash", True, None)
    assert "fails: exited with 3" in row.message


def test_our_own_limit_counts_cpu_time_and_is_recorded(run, plugins):
    specs = {name: f"{plugins} --timeout=2.4 --pipeline={name},ve" for name in ("nap", "spin")}
    summary = run(specs)
    found = [(row.status, row.preprocess_stop) for row in summary.rows]
    assert found == [("decided", "none"), ("undecided", "own-limit")]
    assert [score.stopped_early for score in summary.scores] == [0, 1]


def test_the_clock_ends_a_program_that_only_waits(tmp_path, run, monkeypatch):
    monkeypatch.setattr("qbfpre.bench.trial._WALL_FACTOR", 0)
    monkeypatch.setattr("qbfpre.bench.trial._WALL_EXTRA_SECONDS", 0.2)
    (row,) = run({"a": script(tmp_path, "waits", "exec sleep 1000")}).rows
    assert (row.status, row.preprocess_stop) == ("preprocess-timeout", "clock-limit")


def test_rows_keep_the_statistics_added_up_over_a_chain(run, plugins):
    rows = run({"a": f"{plugins} --pipeline=census | {plugins} --pipeline=census,ve"}).rows
    census, ve = rows[0].techniques["census"], rows[0].techniques["ve"]
    assert (census.turns, census.counters) == (2, {"clauses": 4, "=never": 0})
    assert ve.clauses_removed == 2
    assert [(*line[1:3], line[-1]) for line in technique_table(rows, ["a"])[1:]] == [
        ("census", "0", "clauses: 4, =never: 0"),
        ("ve", "1", ""),
    ]
