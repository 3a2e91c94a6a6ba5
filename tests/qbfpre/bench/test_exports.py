"""The tables and plots as files for a paper."""

import csv
import shutil
import string
import subprocess

import pytest

from qbfpre.bench import report
from qbfpre.bench.exports import as_latex
from qbfpre.bench.summary import summarize
from qbfpre.bench.tables import Number
from qbfpre.pipeline.results import TechniqueStatistics
from tests.qbfpre.bench.test_summary import row

CONFIG = r"a_b%c\d$\bad{$"
FORMULAS = [r"=x_1%\input", "[a]/*b--c", string.punctuation, "é 中\x1b\udcff"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out, names = tmp_path_factory.mktemp("files"), [CONFIG, f"{CONFIG}-no-ve"]
    ve = TechniqueStatistics(changes=1, clauses_removed=-1200, counters={"=a&b": 3})
    rows = [
        row(formula, name, "solved", True, literals_after=left, techniques={"ve": ve})
        for formula in FORMULAS
        for name, left in zip(names, (50, 25), strict=True)
    ]
    report.write(summarize(rows, names), out)
    assert sorted(path.name for path in out.iterdir()) == sorted(report.file_names(names))
    return out


def records(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_in_csv_numbers_are_numbers_and_names_are_text(folder):
    shares = [float(line["Size left"]) for line in records(folder / "results-scores.csv")]
    assert shares == pytest.approx([0.5, 0.25])
    assert float(records(folder / "results-ablation.csv")[0]["Growth"]) == pytest.approx(-0.5)
    (line,) = records(folder / "results-techniques.csv")
    assert (line["Clauses removed"], line["Counted"]) == ("-4800", "'=a&b: 12")
    assert records(folder / "results-formulas.csv")[0]["Formula"] == f"'{FORMULAS[0]}"
    line = records(folder / "results-statistics.csv")[0]
    assert (line["formula"], line["ve.=a&b"]) == (f"'{FORMULAS[0]}", "3")


def test_latex():
    assert as_latex([["A", "B"], ["[x_1%\\--中", Number(-0.5, ".0%")]]).splitlines() == [
        r"\begin{tabular}{lr}",
        r"\hline",
        r"A & B \\",
        r"\hline",
        r"{[}x\_1\%\textbackslash{}-{}-\textbackslash{}u4e2d & $-$50\% \\",
        r"\hline",
        r"\end{tabular}",
    ]


def test_the_plots_are_pdf_with_no_type_3_font(folder):
    for name in "cactus", f"scatter-{CONFIG}-no-ve":
        content = (folder / f"{name}.pdf").read_bytes()
        assert content.startswith(b"%PDF") and b"/Type3" not in content
    assert f"{CONFIG} (4)" in (folder / "cactus.svg").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
@pytest.mark.parametrize("encoding", ["OT1", "T1"])
def test_a_paper_compiles(folder, tmp_path, encoding):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    tables = "\n\n".join(rf"\input{{{path.name}}}" for path in sorted(folder.glob("*.tex")))
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage[{encoding}]{{fontenc}}"
        rf"\begin{{document}}{tables}\end{{document}}"
    )
    argv = ["pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex"]
    done = subprocess.run(argv, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0, done.stdout[-1000:]
    assert b"Missing character" not in (tmp_path / "paper.log").read_bytes()
