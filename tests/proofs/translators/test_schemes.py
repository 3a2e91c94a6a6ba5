"""Q(D)-resolution and binary QRP."""

import random
import shutil
import subprocess
from io import BytesIO
from itertools import combinations

import pytest

import qbfpre
from proofs.translators.problem import Problem
from proofs.translators.schemes import SCHEMES, SchemeChecker
from qbfpre import Formula
from qbfpre.formula import flat
from tests.support import random_qbf, truth

needs_depqbf = pytest.mark.skipif(not shutil.which("depqbf"), reason="needs DepQBF")


def accepted(formula, proof):
    def passes(scheme):
        try:
            return qbfpre.check(formula, BytesIO(proof), scheme=scheme).verdict is False
        except qbfpre.ProofError:
            return False

    return list(filter(passes, SCHEMES))


def test_each_scheme_reduces_more_than_the_one_before():
    proof = b"p qrp 3 3\n1 1 2 0 0\n2 2 0 1 0\n3 -2 0 0\n4 0 2 3 0\nr UNSAT\n"
    assert accepted(Formula([2, -1], [[1, 2], [-2]]), proof) == list(SCHEMES)
    assert accepted(Formula([-1, 2], [[1, 2], [-2]]), proof) == ["paths"]
    assert accepted(Formula([-1, 2], [[1, 2], [-2], [-1, -2]]), proof) == []
    proof = b"p qrp 3 3\n1 1 2 0 0\n2 -2 3 0 0\n3 3 0 1 2 0\n4 -3 0 0\n5 0 3 4 0\nr UNSAT\n"
    assert accepted(Formula([2, -1, 3], [[1, 2], [-2, 3], [-3]]), proof) == list(SCHEMES)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_saturation_refutes_exactly_the_false_formulas(scheme):
    """Whatever the checker could accept is among these clauses."""
    for seed in range(400):
        rng = random.Random(seed)
        prefix, clauses = random_qbf(rng, 6)
        clauses = [c for c in clauses[: rng.randint(2, 8)] if not any(-k in c for k in c)]
        problem = Problem(flat(Formula(prefix, clauses)), 0, ())
        reduced = SchemeChecker(problem, scheme)._reduced
        known, size = {frozenset(reduced(clause)) for clause in clauses}, -1
        while len(known) > size and frozenset() not in known:
            size = len(known)
            for one, other in combinations(list(known), 2):
                clashes = [k for k in one if -k in other]
                if len(clashes) == 1 and problem.levels[clashes[0]] % 2 == 0:
                    known.add(frozenset(reduced((one | other) - {clashes[0], -clashes[0]})))
        assert (frozenset() not in known) == truth(prefix, clauses), seed


def solved(formula, folder, *flags):
    qbfpre.write(formula, folder / "in")
    argv = ["depqbf", *flags, "--no-qbce-dynamic", "--traditional-qcdcl", folder / "in"]
    return subprocess.run(argv, capture_output=True).stdout


@needs_depqbf
@pytest.mark.parametrize("family", ["kbkf", "bomb"])
def test_binary_qrp_gives_the_same_trace(tmp_path, family):
    formula, traces = qbfpre.generate(family, 4), []
    for flag in ("--trace=qrp", "--trace=bqrp"):
        traces.append(BytesIO())
        proof = solved(formula, tmp_path, flag, "--dep-man=simple")
        qbfpre.translate(formula, BytesIO(proof), traces[-1])
    assert traces[0].getvalue() == traces[1].getvalue() != b""
    with pytest.raises(qbfpre.ProofError, match="cut off"):
        qbfpre.translate(formula, BytesIO(proof[:-20]), BytesIO())


@needs_depqbf
def test_depqbfs_refutations_pass(tmp_path):
    for seed in range(150):
        prefix, clauses = random_qbf(random.Random(seed))
        formula = qbfpre.preprocess(Formula(prefix, clauses), only=[]).formula
        if formula.num_literals and not truth(prefix, clauses):
            assert accepted(
                formula, solved(formula, tmp_path, "--trace", "--dep-man=simple")
            ) == list(SCHEMES)
