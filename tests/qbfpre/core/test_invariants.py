"""Under `--paranoid`, a pass that damages the store is named at once."""

from io import BytesIO
from random import Random
from types import SimpleNamespace

import pytest

import qbfpre
from qbfpre.core.propagator import PLAIN
from qbfpre.core.store import FIRST
from qbfpre.pipeline.technique import Technique
from tests.support import random_qbf
from tests.techniques.support import qbf


def leave_a_tag(store, _):
    store.set_tag(FIRST, 1)


def miscount(store, _):
    store.literal_count += 1


def lose_an_occurrence(store, _):
    store._lists.cut(4, store._lists.start(4))


def swap_an_occurrence(store, _):
    store._lists.put(store._lists.start(4), store.end(FIRST))


def move_a_variable_inward(store, _):
    store.variables.levels[1] = 3


def forget_the_universals(store, _):
    store.variables.universals = store.variables.universals[:0]


def lose_a_watch(_, propagator):
    propagator.synchronize()
    propagator.begin(0, PLAIN, 0)
    propagator._watches.cut(2, propagator._watches.start(2))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (leave_a_tag, r"the clause \[1, 2, 3\] still has a tag"),
        (miscount, "the totals of clauses and literals are wrong"),
        (lose_an_occurrence, "the occurrence list or count of 2 is wrong"),
        (swap_an_occurrence, "the occurrence list or count of 2 is wrong"),
        (move_a_variable_inward, r"the clause \[1, 2, 3\] does not end in its deepest literal"),
        (forget_the_universals, "1 is missing from the universals"),
        (lose_a_watch, r"the clause \[1, 2, 3\] lacks a watch"),
    ],
)
def test_damage_is_found(damage, message):
    def start(context):
        return SimpleNamespace(run=lambda: damage(context.store, context.propagator))

    formula, vandal = qbf("a 1, e 2 3", "1 2 3, -1 -2 3"), Technique("vandal", "", start)
    with pytest.raises(qbfpre.TechniqueError, match=f"after the technique vandal, {message}"):
        qbfpre.preprocess(formula, plugins=[vandal], pipeline="vandal", paranoid=True)


def test_the_checks_change_no_tick_and_no_byte():
    def run(formula, paranoid):
        trace = BytesIO()
        result = qbfpre.preprocess(
            formula, qratplus=trace, techniques={"refine": False, "sat": False}, paranoid=paranoid
        )
        return trace.getvalue(), [each.steps for each in result.statistics.techniques.values()]

    for seed in range(30):
        formula = qbfpre.Formula(*random_qbf(Random(seed), 60))
        assert run(formula, True) == run(formula, False)
