"""Random formulas under random techniques, against brute force and the checkers."""

import itertools
import random
import shutil
import subprocess
import sys
from collections import Counter
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qbfpre
from qbfpre.pipeline.presets import PRESETS
from qbfpre.pipeline.registry import techniques
from tests.support import SHARED, random_qbf, truth
from tests.techniques.support import certified, leaves_alone, solutions

NAMES = list(techniques())
REFERENCE = SHARED / "tools" / "refcheck.py"


def random_case(seed):
    rng = random.Random(seed)
    formula = qbfpre.Formula(*random_qbf(rng, rng.choice([8, 12])))
    chosen = rng.sample(NAMES, rng.choice([1, 1, 2, 3, 4, 6, len(NAMES)]))
    order = {"pipeline": f"({','.join(chosen)})*"} if rng.random() < 0.7 else {"only": chosen}
    return formula, order | {"seed": rng.choice([0, seed]), "keep": rng.random() < 0.8}


def value(formula):
    return truth(formula.prefix, formula.clauses)


def assert_strict(formula):
    quantified = [variable for _, block in formula.prefix for variable in block]
    assert sorted(quantified) == sorted({abs(k) for clause in formula.clauses for k in clause})
    assert max(quantified, default=0) <= formula.num_variables
    assert not formula.prefix or formula.prefix[-1][0] == "e"


def test_truth_is_kept_every_trace_checks_and_every_technique_fires():
    fired, verdicts = Counter(), Counter()
    for seed in range(4000):
        formula, options = random_case(seed)
        result = certified(formula, plus=seed % 2 == 0, paranoid=seed % 3 == 0, **options)
        assert_strict(result.formula)
        if result.statistics.after.variables <= 24:
            assert value(result.formula) == value(formula), seed
        verdicts[result.verdict] += 1
        fired.update(name for name, each in result.statistics.techniques.items() if each.changes)
    assert min(fired[name] for name in NAMES) >= 30, fired
    assert min(verdicts[verdict] for verdict in (True, False, None)) >= 300


@pytest.mark.parametrize(
    "technique", ["sat", "refine", "probe", "qrate", "qratu", "gates", "move", "inward"]
)
def test_larger_formulas_reach_the_deeper_paths(technique):
    changed = 0
    for seed in range(150):
        formula = qbfpre.Formula(*random_qbf(random.Random(seed), 45))
        result = certified(formula, plus=seed % 2 == 0, only=technique, paranoid=seed % 3 == 0)
        changed += result.statistics.techniques[technique].changes > 0
    assert changed >= 15


def test_a_trace_does_not_change_the_output_and_runs_repeat():
    for seed in range(300):
        formula, options = random_case(seed)
        first, second = BytesIO(), BytesIO()
        untraced = qbfpre.preprocess(formula, **options).formula
        traced = qbfpre.preprocess(formula, qratplus=first, **options).formula
        qbfpre.preprocess(formula, qratplus=second, **options)
        assert (traced, traced.num_variables) == (untraced, untraced.num_variables)
        assert first.getvalue() == second.getvalue()


def test_a_run_may_be_stopped_at_any_moment():
    for seed in range(400):
        formula, options = random_case(seed)
        looks = itertools.count()
        stop = lambda looks=looks, last=seed % 13: next(looks) >= last  # noqa: E731
        assert value(certified(formula, plus=True, stop=stop, **options).formula) == value(formula)


def test_a_turn_may_run_out_of_steps_at_any_moment():
    verdicts = Counter()
    for seed in range(100):
        rng = random.Random(seed)
        formula = qbfpre.Formula(*random_qbf(rng, 30))
        options = {
            "pipeline": f"({','.join(rng.sample(NAMES, 8))})*",
            "effort": 10 ** -rng.uniform(3, 5),
        }
        verdicts[certified(formula, plus=seed % 2 == 0, **options).verdict] += 1
    assert verdicts[None] >= 10


@pytest.mark.parametrize(
    ("technique", "prefix", "clauses"),
    [
        *((name, "", "1 2 3, 1 2, 1 2 -3") for name in ("subsume", "strengthen", "vivify")),
        *((name, "", "1 2 3, 1 2") for name in ("bce", "hte", "hbce", "cce", "qrate")),
        *((name, "a 1, e 2", "1 2") for name in ("ble", "qratu")),
    ],
)
def test_a_size_bound_spares_longer_clauses(technique, prefix, clauses):
    assert not leaves_alone(technique, prefix, clauses)
    assert leaves_alone(technique, prefix, clauses, bounds={f"{technique}-size": 1})


def test_frozen_variables_keep_exactly_their_solutions():
    mixed = 0
    for seed in range(1500):
        formula, options = random_case(seed)
        bound = {variable for _, block in formula.prefix for variable in block}
        free = sorted({abs(k) for clause in formula.clauses for k in clause} - bound)
        outermost = free or (formula.prefix[0][1] if formula.prefix else [])
        frozen = outermost[: seed % 3 + 1]
        options |= {"keep": True, "freeze": frozen}
        result = certified(formula, plus=seed % 2 == 0, **options)
        if result.statistics.after.variables <= 24:
            expected = solutions(formula, frozen)
            assert solutions(result.formula, frozen) == expected, seed
            mixed += 0 < len(expected) < 2 ** len(frozen)
    assert mixed >= 200


LITERALS = st.integers(1, 6).flatmap(lambda v: st.sampled_from([v, -v]))


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(
    quantifiers=st.lists(st.sampled_from("ae"), max_size=6),
    clauses=st.lists(st.lists(LITERALS, max_size=5), max_size=12),
    preset=st.sampled_from(list(PRESETS)),
    plus=st.booleans(),
)
def test_odd_formulas_under_every_preset(quantifiers, clauses, preset, plus):
    prefix = [(quantifier, [6 - k]) for k, quantifier in enumerate(quantifiers)]
    result = certified(qbfpre.Formula(prefix, clauses), plus=plus, preset=preset, paranoid=True)
    assert_strict(result.formula)
    assert value(result.formula) == truth(prefix, clauses)


@pytest.mark.skipif(not REFERENCE.exists(), reason="needs the reference checker")
def test_the_reference_checker_accepts_the_traces(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(REFERENCE.parent)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    import refcheck

    files = source, trace, output = [str(tmp_path / name) for name in ("in", "trace", "out")]
    for seed in range(400):
        formula, options = random_case(seed)
        plus = seed % 2 == 0
        options |= {"keep": True, "qratplus" if plus else "qrat": trace}
        result = qbfpre.preprocess(formula, **options)
        qbfpre.write(formula, source)
        qbfpre.write(result.formula, output)
        claim = {True: "TRUE", False: "FALSE", None: "EQUIVALENT"}[result.verdict]
        assert refcheck.check(*files, plus) == claim


@pytest.mark.skipif(not shutil.which("qrat-trim"), reason="needs qrat-trim")
def test_stock_qrat_trim_accepts_the_deciding_traces(tmp_path):
    source, trace = tmp_path / "in", tmp_path / "trace"
    verified = 0
    for seed in range(150):
        formula, _ = random_case(seed)
        if any(-k in clause for clause in formula.clauses for k in clause):
            continue  # the next test has those that qrat-trim can be led through
        verdict = qbfpre.preprocess(formula, preset="bloqqer", qrat=trace).verdict
        qbfpre.write(formula, source)
        command = ["stdbuf", "-oL", "qrat-trim", source, trace, *(["-S"] if verdict else [])]
        assert "s VERIFIED" in subprocess.run(command, capture_output=True, text=True).stdout
        verified += 1
    assert verified >= 100


@pytest.mark.parametrize("tautology", [[1, -1, 3], [-3, 2, -2], [1, 2, -2, 1]])
def test_a_tautology_is_deleted_so_that_qrat_trim_follows(tmp_path, tautology):
    formula = qbfpre.Formula(
        [("a", [1]), ("e", [2, 3])], [tautology, [1, 2, 3], [-1, -2, -3], [2, -3]]
    )
    source, trace = tmp_path / "in", tmp_path / "trace"
    qbfpre.write(formula, source)
    assert qbfpre.preprocess(formula, qrat=trace, paranoid=True).verdict is True
    assert qbfpre.check(source, trace).verdict is True
    if shutil.which("qrat-trim"):
        command = ["stdbuf", "-oL", "qrat-trim", source, trace, "-S"]
        assert "s VERIFIED" in subprocess.run(command, capture_output=True, text=True).stdout
