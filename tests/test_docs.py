"""Every `python` and `console` sample of the manual runs, and prints what it shows."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import qbfpre
from qbfpre import bench, plugin
from tests.support import DATA, ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    return [(language, text) for language, text in found if language in languages]


def joined(samples):
    """A sample that opens with `# continued` is the rest of the one before."""
    whole = []
    for language, text in samples:
        whole.append((language, whole.pop()[1] + text if text.startswith("# continued") else text))
    return whole


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python", "console")], ids=lambda p: p.name
)
def test_the_samples_run(page, tmp_path):
    if "depqbf" in page.read_text(encoding="utf-8").lower() and not shutil.which("depqbf"):
        pytest.skip("needs DepQBF")
    shutil.copytree(DATA, tmp_path / "data")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert done.returncode == 0, (command, done.stdout, done.stderr)
        return done.stdout

    for language, text in joined(blocks(page, "python", "console")):
        if language == "python":
            (tmp_path / "sample.py").write_text(text, encoding="utf-8")
            run(sys.executable, "sample.py")
            continue
        for sample in re.split(r"^\$ ", text, flags=re.M)[1:]:
            command, _, shown = sample.partition("\n")
            printed = run("bash", "-c", command)
            assert not shown or printed == shown, command


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_the_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_is_current():
    pytest.importorskip("griffe2md")
    made = runpy.run_path(str(ROOT / "docs" / "reference.py"))["page"]()
    kept = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert re.findall(r"\w+", made) == re.findall(r"\w+", kept), "run `make reference`"
    for module in qbfpre, bench, plugin:
        assert {*module.__all__} - {"__version__"} <= {*re.findall(r"^### `(\w+)`", made, re.M)}
