"""Every loop pays: between two polls, a technique passes over the formula a few times at most."""

import json

import pytest

from qbfpre.pipeline.registry import techniques
from tests.qbfpre.pipeline.poll_gaps import SHAPES
from tests.support import run_interpreted

# A loop that is quadratic in one of these shapes reads each literal hundreds of times.
MOST_READS = 50


@pytest.mark.parametrize("shape", SHAPES)
def test_the_work_between_two_polls_is_linear(shape):
    gaps = json.loads(run_interpreted("tests.qbfpre.pipeline.poll_gaps", shape))
    assert set(gaps) == set(techniques())
    assert {name: gap for name, gap in gaps.items() if gap > MOST_READS} == {}
