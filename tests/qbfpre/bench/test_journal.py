"""The stored results. Versions 0.1.0 and 0.3.0 wrote format-1/ and format-2/: never edit them."""

import errno
import json
import shutil
from dataclasses import asdict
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


@pytest.mark.parametrize("version", [1, 2])
def test_an_old_format_loads_whole_and_can_be_added_to(tmp_path, version):
    path = Path(shutil.copy(FORMAT_1.with_name(f"format-{version}") / "results.jsonl", tmp_path))
    content, rows = path.read_text(), bench.load(tmp_path)
    assert len(set(rows)) == 6
    for line, row in zip(content.splitlines(), rows, strict=True):
        stored = json.loads(line)
        assert stored.pop("format") == version
        assert stored.pop("setup").items() <= asdict(row.setup).items()
        assert stored.items() <= asdict(row).items()
        assert (row.preprocess_stop, row.techniques) == (None, None)
    with open_journal(tmp_path) as journal:
        journal.append(rows[0])
    assert path.read_text().startswith(content + '{"format": 3')
    assert bench.load(tmp_path) == [*rows, rows[0]]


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
        ('"format": 1', '"format": 4', "results of format 4 need a newer qbfpre"),
        ('"format": 1', '"format": ', "not a row"),
        ('"format": 1, ', "", "not a row"),
        ('"status": "', '"status": "very ', "not a row"),
        ('"message"', '"solve_stop": "soon", "message"', "not a row"),
        ('"message"', '"techniques": [], "message"', "not a row"),
        ('"message"', '"techniques": {"ve": {"turns": "1"}}, "message"', "not a row"),
        ('"message"', '"techniques": {"ve": {"counters": {"a": []}}}, "message"', "not a row"),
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


@pytest.mark.parametrize("ending", [b"\r\n", b"\r"])
def test_other_line_endings_lose_no_row(results, ending):
    results.write_bytes(results.read_bytes().replace(b"\n", ending))
    with open_journal(results.parent) as journal:
        assert journal.rows == bench.load(results.parent) == bench.load(FORMAT_1)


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
