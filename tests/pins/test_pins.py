"""The same input and options give the same bytes: in every build, and after every refactoring."""

from functools import cache

import pytest

from qbfpre.pipeline.presets import PRESETS
from qbfpre.pipeline.registry import techniques
from tests.pins import runs

outcomes = cache(runs.outcomes)


@pytest.mark.parametrize("name", runs.FORMULAS)
def test_output_and_trace_are_as_pinned(name):
    assert outcomes(name)[0] == runs.pinned()[name], "if that is intended, run `make pins`"


def test_the_runs_reach_every_preset_and_technique():
    assert set(PRESETS) <= set(runs.RUNS)
    assert set().union(*(outcomes(name)[1] for name in runs.FORMULAS)) == set(techniques())
