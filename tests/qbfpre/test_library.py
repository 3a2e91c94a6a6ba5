"""The library as its users call it."""

import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from enum import IntEnum
from io import BytesIO

import pytest
from pysat.formula import CNF, CNFPlus

import qbfpre
from qbfpre.pipeline import schedule

PREFIX, CLAUSES = [("a", [1]), ("e", [2, 3])], [[1, 2], [-1, -2], [2, 3]]


def test_every_public_name_is_there():
    assert all(getattr(qbfpre, name) for name in qbfpre.__all__)
    assert dir(qbfpre) == sorted(qbfpre.__all__)
    assert not hasattr(qbfpre, "Store")


def test_a_formula_goes_from_and_to_pysat():
    formula = qbfpre.Formula.from_cnf(CNF(from_string="c hi\np cnf 3 1\n1 -3 0\n"), PREFIX)
    cnf = formula.to_cnf()
    assert (formula.prefix, cnf.clauses, cnf.nv, cnf.comments) == (PREFIX, [[1, -3]], 3, ["c hi"])


def test_cardinality_constraints_are_not_dropped_silently():
    cnf = CNFPlus()
    cnf.append([[1, 2], 1], is_atmost=True)
    with pytest.raises(qbfpre.InputError, match="cardinality"):
        qbfpre.Formula.from_cnf(cnf)


def test_a_formula_is_a_value():
    formula = qbfpre.Formula([("a", [1]), ("e", []), ("a", [4]), ("e", [2, 3])], CLAUSES)
    formula.clauses.clear()
    assert (formula.prefix, formula.clauses) == ([("a", [1, 4]), ("e", [2, 3])], CLAUSES)
    assert (formula.num_variables, formula.num_clauses, formula.num_literals) == (4, 3, 6)
    assert len({formula, pickle.loads(pickle.dumps(formula)), qbfpre.Formula()}) == 2


def test_a_literal_may_be_any_kind_of_integer_and_a_block_may_repeat_it():
    one = IntEnum("Variable", "ONE").ONE
    assert qbfpre.Formula([("e", [1, one])], [[one]]) == qbfpre.Formula([("e", [1])], [[1]])


@pytest.mark.parametrize(
    ("prefix", "clauses", "message"),
    [
        ([], [[1, 0]], "0 is no literal"),
        ([], [[2**31]], "no literal"),
        ([], [[1.0]], "an integer"),
        ([], [[True]], "an integer"),
        ([], [1, 2], "not a prefix and a list of clauses"),
        ([("x", [1])], [], "'a' or 'e'"),
        ([("a", [-1])], [], "takes variables"),
        ([("a", 1, 2)], [], "a block is"),
        ([("a", [1]), ("e", [1])], [], "two different blocks"),
    ],
)
def test_a_bad_formula_is_refused(prefix, clauses, message):
    with pytest.raises(qbfpre.InputError, match=message):
        qbfpre.Formula(prefix, clauses)


def test_a_run_prints_nothing_and_leaves_its_input(capfd):
    formula = qbfpre.Formula(PREFIX, CLAUSES)
    result = qbfpre.preprocess(formula, only=["pure"])
    assert (formula.clauses, result.verdict) == (CLAUSES, None)
    assert (result.statistics.before.clauses, result.statistics.after.clauses) == (3, 2)
    assert result.statistics.techniques["pure"].literals_removed == 2
    assert qbfpre.preprocess(qbfpre.generate("bomb", 4), only="sat,refine").verdict is True
    assert capfd.readouterr() == ("", "")


def test_keywords_override_options():
    options = qbfpre.Options(only=["pure"], keep=False)
    result = qbfpre.preprocess(qbfpre.Formula([], [[5, 9]]), options, only=[])
    assert (result.formula.clauses, result.formula.num_variables) == ([[1, 2]], 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only": ["gate"]}, "did you mean gates"),
        ({"preset": "fast"}, "choose from default"),
        ({"techniques": {"vee": True}}, "did you mean ve"),
        ({"bounds": {"ve-exces": 1}}, "did you mean ve-excess"),
        ({"bounds": {"ve-excess": -1}}, "from 0 to"),
        ({"timelimit": 1}, "did you mean time_limit"),
        ({"time_limit": float("nan")}, "from 0 up"),
        ({"effort": -1}, "from 0 up"),
        ({"pipeline": "unit", "techniques": {"ve": True}}, "gives it no turn"),
        ({"freeze": [2]}, "not in the outermost block"),
        ({"freeze": [7]}, "no such variable"),
        ({"qrat": BytesIO(), "qratplus": BytesIO()}, "one trace"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(qbfpre.OptionError, match=message):
        qbfpre.preprocess(qbfpre.Formula(PREFIX, CLAUSES), **options)


@pytest.mark.parametrize("text", ["", "unit,", "(unit", "unit)", "unit ve", "*", "ve**", "(" * 99])
def test_a_malformed_pipeline_is_refused(text):
    with pytest.raises(qbfpre.OptionError, match=re.escape(repr(text))):
        schedule.parse(text)


@pytest.mark.parametrize(("pipeline", "turns"), [("exp", 1), ("(exp)*2", 2), ("exp, (exp,exp)", 3)])
def test_a_pipeline_gives_the_turns_that_it_names(pipeline, turns):
    result = qbfpre.preprocess(qbfpre.generate("kbkf", 8), pipeline=pipeline)
    assert result.statistics.techniques["exp"].turns == turns


def test_the_seed_shuffles_the_clauses():
    formula = qbfpre.generate("kbkf", 8)
    plain, one, again, two = (
        qbfpre.preprocess(formula, only=[], seed=seed).formula.clauses for seed in (0, 1, 1, 2)
    )
    assert one == again != two != plain
    assert sorted(one) == sorted(plain)


def test_no_time_leaves_a_valid_formula():
    result = qbfpre.preprocess(qbfpre.Formula(PREFIX, CLAUSES), time_limit=0)
    assert (result.formula.clauses, result.statistics.stopped_early) == (CLAUSES, True)


def test_progress_hears_of_each_turn_that_changed_something():
    heard = []
    qbfpre.preprocess(
        qbfpre.Formula(PREFIX, CLAUSES), pipeline="unit,pure,bce", progress=heard.append
    )
    assert [(p.technique, p.clauses) for p in heard if p.turn_ended] == [("pure", 2), ("bce", 0)]


def test_threads_do_not_disturb_each_other():
    def run(k):
        trace = BytesIO()
        only = None if k % 2 else "sat,refine"
        qbfpre.preprocess(qbfpre.generate("bomb", 3 + k % 4), qratplus=trace, only=only)
        return trace.getvalue()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(24))) == list(map(run, range(24)))
