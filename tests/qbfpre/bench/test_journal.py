"""The stored results. format-1/ was written by version 0.1.0 and must never be edited."""

import errno
import shutil
from pathlib import Path

import pytest

from qbfpre import bench
from qbfpre.bench.journal import open_journal
from qbfpre.errors import InputError, OutputError

FORMAT_1 = Path(__file__).with_name("format-1")


@pytest.fixture
def results(tmp_path):
    return Path(shutil.copy(FORMAT_1 / "results.jsonl", tmp_path))


def test_format_1_opens():
    rows = bench.load(FORMAT_1)
    assert {(row.formula, row.setup.config, row.status, row.verdict) for row in rows} == {
        ("bomb-3.qdimacs", "raw", "solved", True),
        ("kbkf-5.qdimacs", "raw", "solved", False),
        ("bomb-3.qdimacs", "copy", "solved", True),
        ("kbkf-5.qdimacs", "copy", "solved", False),
        ("bomb-3.qdimacs", "broken", "preprocess-crash", None),
        ("kbkf-5.qdimacs", "broken", "preprocess-crash", None),
    }
    assert {row.clauses_before for row in rows} == {96, 21}
    assert {row.setup.preprocess_limit for row in rows} == {None, 10}


@pytest.mark.parametrize(("cut", "lost"), [(0, 0), (1, 0), (2, 1), (200, 1)])
def test_a_line_cut_short_is_dropped_and_no_other(results, cut, lost):
    rows = bench.load(FORMAT_1)
    content = results.read_bytes()
    results.write_bytes(content[: len(content) - cut])
    with open_journal(results.parent) as journal:
        journal.append(rows[0])
    assert bench.load(results.parent) == [*rows[: len(rows) - lost], rows[0]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 3', "results of format 3 need a newer qbfpre"),
        ('"format": 1', '"format": ', "not a row"),
        ('"format": 1, ', "", "not a row"),
        ('"status": "', '"status": "very ', "not a row"),
        ('"solve_limit": 5', '"solve_limit": "5"', "not a row"),
    ],
)
def test_a_strange_line_is_an_error_and_is_kept(results, old, new, message):
    content = results.read_text().replace(old, new, 1)
    results.write_text(content)
    with (
        pytest.raises(InputError, match=f"results.jsonl:1: {message}"),
        open_journal(results.parent),
    ):
        pass
    assert results.read_text() == content


def test_another_program_s_file_is_left_alone(results):
    results.write_text("my notes")
    with pytest.raises(InputError, match="not a row"), open_journal(results.parent):
        pass
    assert results.read_text() == "my notes"


def test_one_experiment_at_a_time(tmp_path):
    busy = pytest.raises(OutputError, match="another experiment")
    with open_journal(tmp_path), busy, open_journal(tmp_path):
        pass


def test_a_file_system_with_no_locks_will_do(results, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", flock)
    with open_journal(results.parent) as journal:
        assert journal.rows == bench.load(FORMAT_1)
