"""Q(D)-resolution and binary QRP."""

import random
import shutil
import subprocess
from io import BytesIO
from itertools import combinations, product

import pytest

import qbfpre
from proofs.translators.dependencies import Dependencies, ResolutionPaths
from proofs.translators.problem import Problem
from proofs.translators.schemes import SCHEMES, SchemeChecker
from qbfpre import Formula
from qbfpre.formula import flat
from tests.proofs.checker.test_scale import lines_run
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


def reached(problem, start, by_paths):
    """By the definitions, with nothing remembered."""
    levels, found, size = problem.levels, set(), -1
    while len(found) > size:
        size = len(found)
        entries = {start, *(-k for k in found)} | (set() if by_paths else {-start, *found})
        for clause, entry in product(problem.clauses, entries):
            if entry in clause:
                deep = {k for k in clause if levels[k] > levels[start] and levels[k] % 2 == 0}
                found |= deep - {entry}
    return found


def test_the_schemes_agree_with_their_definitions():
    for seed in range(300):
        rng = random.Random(seed)
        prefix, clauses = random_qbf(rng, 12)
        problem = Problem(flat(Formula(prefix, clauses[: rng.randint(2, 12)])), 0, ())
        standard, paths = Dependencies(problem), ResolutionPaths(problem)
        pairs = [(x, y) for x, y in product(problem.levels, repeat=2) if x > 0]
        rng.shuffle(pairs)
        for x, y in pairs:
            if problem.levels[x] % 2 and not problem.levels[y] % 2:
                joined = {y, -y} & reached(problem, x, False)
                assert standard.is_independent(x, [y]) == (not joined), seed
                up, down = reached(problem, x, True), reached(problem, -x, True)
                depends = (y in up and -y in down) or (-y in up and y in down)
                assert paths.is_independent(x, [y]) == (not depends), seed


def ladder(size):
    """Each rung has a universal of its own, which the proof reduces."""
    last = 2 * size + 1
    rungs = [[-v, v + 1, v + 2] for v in range(last - 2, 0, -2)]
    clauses = [[-last], *rungs, [1]]
    lines = [f"{k} {' '.join(map(str, clause))} 0 0" for k, clause in enumerate(clauses, 1)]
    previous = 1
    for k, clause in enumerate(clauses[1:], 2):
        rest = clause[0] if len(clause) > 1 else ""
        lines.append(f"{len(lines) + 1} {rest} 0 {previous} {k} 0")
        previous = len(lines)
    formula = Formula([v if v % 2 else -v for v in range(1, last + 1)], clauses)
    return formula, "\n".join(["p qrp 0 0", *lines, "r UNSAT"]).encode()


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_deep_prefix_costs_no_more_than_its_size(scheme):
    def work(size):
        formula, proof = ladder(size)
        return lines_run(lambda: qbfpre.check(formula, BytesIO(proof), scheme=scheme))

    assert accepted(*ladder(2)) == list(SCHEMES)
    assert work(400) < 5 * work(100)
