import shutil
import subprocess

import pytest
from pysat.examples.genhard import PHP

import qbfpre
from tests.techniques.support import certified, leaves_alone, run

CHAIN = "1 2, -1 -2, 3 4 2, -3 -4 2, 3 -4 -2, -3 4 -2"


def test_both_verdicts_are_proved():
    assert run("bdd", "a 1, e 2, a 3, e 4", CHAIN).verdict is True
    assert run("bdd", "a 1, e 2 4, a 3", CHAIN).verdict is False


def test_crossing_orders_refute_the_pigeonhole_principle():
    assert certified(qbfpre.Formula([], PHP(12).clauses), only="bdd").verdict is False


def test_it_leaves_alone_what_it_cannot_decide():
    assert leaves_alone("bdd", "a 1, e 2, a 3, e 4", CHAIN, bounds={"bdd-nodes": 1})
    assert leaves_alone("bdd", "a 1, e 2, a 3, e 4", CHAIN, bounds={"bdd-variables": 3})
    assert leaves_alone("bdd", "a 1, e 2, a 3, e 4", CHAIN, freeze=[1])


def test_a_diagram_may_be_deeper_than_any_stack():
    formula = qbfpre.Formula([], [range(1, 1301), range(-1, -1301, -1)])
    assert certified(formula, only="bdd", effort=100).verdict is True


def test_more_effort_does_not_switch_it_off():
    formula = qbfpre.generate("kbkf", 5)
    for effort in (1, 100, 1e9):
        assert certified(formula, only="bdd", effort=effort).verdict is False


def test_it_needs_a_free_number_for_each_node():
    for spare, verdict in [(100, True), (5, None)]:
        last = 2**31 - 1 - spare
        assert (
            certified(qbfpre.Formula([], [[1, last], [-1, -last]]), only="bdd").verdict is verdict
        )


@pytest.mark.skipif(not shutil.which("qrat-trim"), reason="needs qrat-trim")
@pytest.mark.parametrize(("prefix", "mode"), [([-1, 2, -3], ["-S"]), ([2, -1, 4, -3], [])])
def test_qrat_trim_follows_it_under_a_last_universal_block(tmp_path, prefix, mode):
    clauses = [[1, 2, 3], [-1, -2]] if mode else [[1, 2, 4, 3], [-1, -2, 4], [-4, 1], [-4, -1]]
    formula, files = qbfpre.Formula(prefix, clauses), [tmp_path / "in", tmp_path / "trace"]
    qbfpre.write(formula, files[0])
    assert qbfpre.preprocess(formula, only=["bdd"], qrat=files[1]).verdict is bool(mode)
    assert b"s VERIFIED" in subprocess.run(["qrat-trim", *files, *mode], capture_output=True).stdout
