"""An attempt decides the formula with a whole trace, or leaves nothing behind."""

import itertools
from collections import Counter
from io import BytesIO
from random import Random

import pytest
from pysat.examples.genhard import PHP

import qbfpre
from proofs.formats import spool
from qbfpre.pipeline import pass_manager
from qbfpre.pipeline.registry import techniques
from qbfpre.plugin import technique
from tests.support import random_qbf, truth
from tests.techniques.support import certified, qbf

# `unit` removes the first two clauses, and only `ve` or `bce` does more.
SMALL = qbf("e 5, a 1, e 2 3", "5, 5 2, 1 2, -1 -2, 2 3, -2 -3")


def written(formula, **options):
    trace, output = BytesIO(), BytesIO()
    qbfpre.write(qbfpre.preprocess(formula, qratplus=trace, **options).formula, output)
    return trace.getvalue(), output.getvalue()


def test_one_that_decides_follows_its_checkpoint():
    assert certified(SMALL, pipeline="unit,[ve*],eq").verdict is True
    assert written(SMALL, pipeline="unit,[ve*],eq") == written(SMALL, pipeline="unit,ve*")


def test_one_that_does_not_leaves_nothing():
    result = certified(SMALL, pipeline="[unit],subsume")
    assert written(SMALL, pipeline="[unit],subsume") == written(SMALL, pipeline="subsume")
    units = result.statistics.techniques["unit"]
    assert (units.turns, units.changes) == (1, 0)


@pytest.mark.parametrize(
    "options",
    [
        {"pipeline": "[ve*,universals=0]"},
        {"pipeline": "[ve*,ticks=10]"},
        {"pipeline": "[ve*,ve-occurrences=0]"},
        {"pipeline": "[ve*,ve-occurrences=9]", "bounds": {"ve-occurrences": 0}},
        {"pipeline": "[ve*]", "attempts": False},
        {"pipeline": "[ve*,unit]", "techniques": {"ve": False}},
    ],
)
def test_limits_bounds_and_switches_hold_in_an_attempt(options):
    assert certified(SMALL, pipeline="[ve*]").verdict is True
    assert certified(SMALL, **options).formula.num_clauses == SMALL.num_clauses


def test_it_ends_a_long_search_of_the_main_line_at_a_few_times_its_own_cost():
    formula = qbfpre.Formula([], PHP(10).clauses)
    alone = qbfpre.preprocess(formula, pipeline="bdd").statistics.techniques["bdd"].steps
    result = certified(formula, pipeline="[unit,bdd],refine", effort=10)
    assert result.verdict is False and not result.statistics.stopped_early
    assert sum(each.steps for each in result.statistics.techniques.values()) < 4 * alone


def test_a_search_resumes_after_each_pause():
    """It takes the same steps as on its own, in many turns with a main line that never decides."""
    formula = qbfpre.Formula([], PHP(8).clauses)
    alone = qbfpre.preprocess(formula, pipeline="refine").statistics.techniques["refine"]
    pipeline = "[refine,lead=1,pace=100,ticks=1000000000],qrate,vivify"
    beside = certified(formula, pipeline=pipeline).statistics.techniques["refine"]
    assert alone.steps > 10_000_000
    assert (beside.turns, beside.steps, beside.changes) == (1, alone.steps, alone.changes)


def test_a_long_search_waits_for_a_main_line_that_decides_soon():
    formula = qbfpre.Formula([], PHP(10).clauses)
    techniques = certified(formula, pipeline="[refine,pace=100],bdd").statistics.techniques
    assert techniques["bdd"].changes and not techniques["refine"].changes
    assert 0 < techniques["refine"].steps < techniques["bdd"].steps + 10_000_000


def test_a_larger_time_limit_buys_no_more_search_while_a_solver_waits(monkeypatch):
    monkeypatch.setattr(pass_manager, "_LEAST_ALLOWANCE", 4_000_000)
    formula = qbfpre.generate("kbkf", 30)

    def ticks(**limit):
        result = qbfpre.preprocess(formula, only="refine", effort=0.01, **limit)
        assert result.verdict is None
        return result.statistics.techniques["refine"].steps

    assert ticks() == ticks(timeout=1000) < ticks(time_limit=1000) == ticks(time_limit=100_000)


def test_random_schedules_keep_the_truth_and_repeat(monkeypatch):
    """With no head start, the main line has written lines by the time that an attempt wins."""
    monkeypatch.setattr(spool, "RESIDENT_BYTES", 20)
    verdicts = Counter()
    for seed in range(150):
        rng = Random(seed)
        formula = qbfpre.Formula(*random_qbf(rng))
        a, b, c, d, e = rng.sample(list(techniques()), 5)
        options = {"pipeline": f"{a},[({b})*,lead=1],{c},[{d},lead=1],{e}"}
        looks = itertools.count()
        stop = (lambda looks=looks, last=seed % 17: next(looks) > last) if seed % 4 == 0 else None
        result = certified(
            formula, plus=seed % 2 == 0, paranoid=seed % 3 == 0, stop=stop, **options
        )
        left, statistics = result.formula, result.statistics
        assert truth(left.prefix, left.clauses) == truth(formula.prefix, formula.clauses)
        assert written(formula, **options) == written(formula, paranoid=True, **options)
        verdicts[result.verdict, statistics.stopped_early] += 1
    assert min(verdicts[each, False] for each in (True, False, None)) >= 5


def test_paranoid_names_a_plugin_that_errs_in_an_attempt():
    @technique("rash", "Remove any clause")
    def rash(editor):
        editor.remove(editor.clauses()[-1])

    with pytest.raises(qbfpre.TechniqueError, match="the technique rash took an invalid step"):
        qbfpre.preprocess(SMALL, plugins=[rash], pipeline="unit,[rash],ve", paranoid=True)


@pytest.mark.parametrize(
    ("pipeline", "message"),
    [
        ("([ve])*", "inside a group"),
        ("[[ve]]", "inside a group or another attempt"),
        ("[ve]*", "out of place"),
        ("[ve)", "out of place"),
        ("[ticks=5*]", "out of place"),
        ("ve,ticks=5", "out of place"),
        ("[ve", "a `]` is missing"),
        ("[ve,ve-exces=1]", "did you mean ve-excess"),
        ("[ve,ve-excess=0.5]", "must be an integer"),
    ],
)
def test_a_malformed_attempt_is_refused(pipeline, message):
    with pytest.raises(qbfpre.OptionError, match=message):
        qbfpre.preprocess(SMALL, pipeline=pipeline)
