"""The shape of the source. import-linter, in `make lint`, holds the direction of imports."""

import ast

import pytest

from qbfpre.pipeline.registry import techniques
from tests.support import ROOT


def modules(package, pattern):
    return [path for path in (ROOT / package).glob(pattern) if path.stem != "__init__"]


def test_techniques_see_only_the_engine_and_their_interface():
    trees = [ast.parse(path.read_bytes()) for path in modules("techniques", "**/*.py")]
    used = {n.module for tree in trees for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)}
    beyond = {name for name in used if name.startswith("qbfpre") and ".core" not in name}
    assert beyond == {"qbfpre.pipeline.technique"}


def test_every_file_at_the_top_of_techniques_is_one():
    assert {path.stem for path in modules("techniques", "*.py")} == set(techniques())


@pytest.mark.parametrize("package", ["qbfpre", "proofs"])
def test_few_files_lie_loose(package):
    assert len(list((ROOT / package).glob("*.py"))) <= 8
