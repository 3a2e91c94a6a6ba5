"""Imports run one way: techniques, then qbfpre, then proofs."""

import ast

import pytest

from tests.support import ROOT


def imports(package):
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module


@pytest.mark.parametrize(
    ("package", "forbidden"), [("proofs", {"qbfpre", "techniques"}), ("qbfpre", {"techniques"})]
)
def test_no_package_imports_one_above_it(package, forbidden):
    assert not {module.split(".")[0] for module in imports(package)} & forbidden


def test_techniques_see_only_the_engine_and_their_interface():
    used = {module.split(".")[1] for module in imports("techniques") if module.startswith("qbfpre")}
    assert used == {"core", "technique"}
