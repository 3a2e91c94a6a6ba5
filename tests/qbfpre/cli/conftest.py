import pytest
from pysat.examples.genhard import PHP

import qbfpre


@pytest.fixture
def hard(tmp_path):
    """Subsumption has one step to take, and then a SAT solver has work for hours."""
    clauses = PHP(14).clauses
    qbfpre.write(qbfpre.Formula([], [*clauses, clauses[0]]), tmp_path / "hard")
    return ["--pipeline=subsume,refine", "--time-limit=600", tmp_path / "hard", tmp_path / "out"]
