"""Solvers and budgets for each configuration, and the page as a browser shows it."""

import os
import re
import shutil
import subprocess

import pytest

from qbfpre import bench
from qbfpre.bench.tables import ablation_table, family_table
from tests.qbfpre.bench.mocks import formulas, script


def test_own_solvers_and_a_shared_budget(tmp_path):
    limit = script(tmp_path, "limit", f"ulimit -t > {tmp_path}/seconds; exit 10")
    summary = bench.run(
        formulas(tmp_path / "in", 1),
        {"broken": "false", "raw": "none"},
        out=tmp_path / "out",
        solver="true",
        solvers={"broken": limit},
        limits=bench.Limits(total_seconds=30),
    )
    found = [(row.status, row.verdict) for row in summary.rows]
    assert found == [("preprocess-crash", True), ("undecided", None)]
    assert (tmp_path / "seconds").read_text() == "30\n"
    assert [row.setup.total_limit for row in bench.load(tmp_path / "out")] == [30, 30]


@pytest.fixture(scope="module")
def experiment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("experiment")
    formulas(folder / "<b>one", 1)
    formulas(folder / "two", 2)
    configs = {"base": "--only=bce"}
    return bench.run(
        folder, configs, out=folder / "out", solver="none", ablate=True
    ), folder / "out"


def test_the_tables(experiment):
    rows, names = experiment[0].rows, ["base", "base-no-bce"]
    assert family_table(rows, names)[1:] == [["<b>one", *"1101"], ["two", *"2202"]]
    assert ablation_table(rows, names)[1:] == [["bce", "3", "0", "3", "", "0"]]
    assert "virtual best (3)" in (experiment[1] / "cactus.svg").read_text()


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_page_in_a_browser(experiment, tmp_path):
    """The page allows no script, so one that frames it does the looking."""
    shutil.copy(experiment[1] / "report.html", tmp_path)
    (tmp_path / "look.html").write_text("""<iframe src="report.html" width="1100" onload="
        const page = this.contentDocument, all = (tag) => [...page.querySelectorAll(tag)];
        document.title = [
            all('img').filter((image) => image.naturalWidth > 0).length,
            page.documentElement.scrollWidth <= 1100,
            all('td').some((cell) => cell.textContent == '<b>one'),
            ...all('h2').map((heading) => heading.textContent).slice(0, 4),
        ].join('|')"></iframe>""")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync allow-file-access-from-files dump-dom"
    flags += " no-sandbox" * (os.geteuid() == 0)
    argv = ["chromium", *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path}/p"]
    page = (tmp_path / "look.html").as_uri()
    shown = subprocess.run([*argv, page], capture_output=True, text=True, timeout=120).stdout
    seen = re.search("<title>(.*)</title>", shown)[1]
    assert seen == "2|true|true|Scores|Solved within a time|Solved, by family|Ablation"
