"""No 32-bit index wraps round: each array refuses to pass its limit, here a lowered one."""

import importlib.util

import pytest
from librt.vecs import vec
from mypy_extensions import i32

from proofs.buffer import Buffer
from proofs.rejection import Rejected
from qbfpre import InputError
from qbfpre.core.budget import Budget
from qbfpre.core.trace import Trace
from qbfpre.core.variables import Variables
from tests.support import ROOT


def interpreted(name, **constants):
    """A module of the engine from its source, since the compiled one has its constants built in."""
    spec = importlib.util.spec_from_file_location(name, ROOT / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    vars(module).update(constants)
    return module


def test_the_items_of_a_buffer():
    buffer = interpreted("proofs/buffer", MAX_ITEMS=2).Buffer().holding(7, 8)
    with pytest.raises(Rejected, match="limit of 2 words"):
        buffer.push(9)


def test_the_distinct_variables():
    variables = interpreted("qbfpre/core/variables", MAX_COUNT=2).Variables(100)
    assert [variables.declare(name, 0, False) for name in (50, 100)] == [1, 2]
    with pytest.raises(InputError, match="limit of 2 distinct variables"):
        variables.declare(70, 0, False)


def test_the_words_of_the_store():
    variables = Variables(1)
    literal = 2 * variables.declare(1, 0, False)
    trace, budget = Trace(variables, None, False), Budget(lambda: False)
    store = interpreted("qbfpre/core/store", MAX_WORDS=8).Store(
        variables, trace, budget, vec[i32]([0] * 4), 0
    )
    assert store.add(Buffer().holding(literal)) == 1
    with pytest.raises(InputError, match="limit of 8 words"):
        store.add(Buffer().holding(literal ^ 1))


def test_the_places_of_the_lists():
    lists = interpreted("qbfpre/core/lists", MAX_PLACES=4).Lists(vec[i32]([1]))
    lists.push(0, 7)
    with pytest.raises(InputError, match="limit of 4 words"):
        lists.push(0, 8)
