"""No output may be an input, or another output."""

import os

import pytest

import qbfpre
from tests.support import run_cli

FALSE = "p cnf 1 2\ne 1 0\n1 0\n-1 0\n"
QRP = "p qrp 1 2\ne 1 0\n1 1 0 0\n2 -1 0 0\n3 0 1 2 0\nr UNSAT\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"in": FALSE, "trace": "0\n", "qrp": QRP}.items():
        (tmp_path / name).write_text(text)
    os.symlink("in", "soft")
    os.link("in", "hard")
    os.symlink(".", "here")
    os.symlink("unborn", "dangling")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "check in trace --trim in",
        "check in trace --core soft",
        "check in trace --herbrand hard",
        "check in trace --trim here/trace",
        "check in trace --trim x --core ./x",
        "check in trace --trim unborn --core dangling",
        "translate in qrp in",
        "translate in qrp here/qrp",
        "solve in --qrat soft",
        "solve in --qrat x --herbrand here/x",
        "--qrat hard in out",
        "--map in in out",
        "--stats-json out in out",
    ],
)
def test_a_command_refuses_before_it_writes(folder, line):
    before = contents(folder)
    done = run_cli(*line.split())
    assert done.returncode == 2 and "would" in done.stderr
    assert contents(folder) == before


def test_the_input_is_known_behind_stdin(folder):
    with open("in") as stdin:
        assert run_cli("--qrat", "in", stdin=stdin).returncode == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: qbfpre.check("in", "trace", trim="soft"),
        lambda: qbfpre.check(qbfpre.read("in"), "trace", core="in"),
        lambda: qbfpre.translate("in", "qrp", "hard"),
        lambda: qbfpre.solve("in", qrat="in"),
        lambda: qbfpre.preprocess(qbfpre.read("in"), qrat="in"),
    ],
)
def test_the_library_refuses_too(folder, call):
    before = contents(folder)
    with pytest.raises(qbfpre.OptionError, match="would overwrite"):
        call()
    assert contents(folder) == before


def test_an_experiment_spares_its_formulas(folder):
    (folder / "report.html").write_text(FALSE)
    assert run_cli("bench", "report.html", "--solver=none", "--out=.").returncode == 2
    assert (folder / "report.html").read_text() == FALSE


def test_a_runs_out_may_be_its_in(folder):
    assert run_cli("in", "in").returncode == 20
    assert (folder / "in").read_text() == "p cnf 1 1\n0\n"
