"""QRP and FERP proofs become traces that verify."""

import io
import itertools
import random

import pytest

from proofs.translators.extension import Gates
from proofs.translators.problem import Problem
from qbfpre import preprocess
from qbfpre.certificates.checking import ProofError, check
from qbfpre.certificates.translating import translate
from qbfpre.families import generate
from qbfpre.formula import Formula, flat
from tests.proofs.support import QRP, claim, depqbf, needs_depqbf, qbf, stream
from tests.support import SHARED, random_qbf, truth

FALSE = qbf("e 1|a 2|e 3", "1 2 3|-1 -2 3|-3")
STEPS = "p qrp 3 3|e 1 0|a 2 0|e 3 0|1 1 2 3 0 0|2 -1 -2 3 0 0|3 -3 0 0|"
PLAIN = STEPS + "4 1 2 0 1 3 0|5 1 0 4 0|6 -1 0 2 3 0|7 0 5 6 0|r UNSAT"
LONG_DISTANCE = STEPS + "4 2 -2 3 0 1 2 0|5 0 4 3 0|r UNSAT"
TRUE = qbf("a 1|e 2", "1 -2|-1 2")
CUBES = "p qrp 2 2|a 1 0|e 2 0|3 1 2 0 0|4 1 0 3 0|5 -1 0 0|6 0 4 5 0|r sat"
# Step 3 drops 1 from a cube, and then meets -1 left of its pivot.
INDEPENDENT = qbf("e 1|a 2|e 3", "2 3|-2 -3|1 -1")
EARLY_REDUCTION = "p qrp 3 3|1 1 2 -3 0 0|2 -1 -2 3 0 0|3 2 0 1 0|4 -1 0 3 2 0|5 0 4 0|r SAT"
# The example of Kiesl and Seidl, with a, x, b, y and c as 1 to 5.
EXPANDED = qbf("e 1|a 2|e 3|a 4|e 5", "1 2 3 4 5|1 2 3 4 -5|2 -3|-4 5|-1 -2 3 -5|-2 -3")
FERP = (
    "x 1 0 1 0 0|x 2 0 3 0 -2 0|x 3 0 5 0 -2 -4 0|x 4 5 0 3 5 0 2 4 0|"
    "1 1 2 3 0 1 0|2 1 2 -3 0 2 0|3 -2 0 3 0|4 5 0 4 0|5 -1 4 -5 0 5 0|6 -4 0 6 0|"
    "7 1 2 0 1 2 0|8 1 0 7 3 0|9 -1 4 0 4 5 0|10 0 8 9 6 0"
)


def translated(formula, proof, **options):
    trace = io.BytesIO()
    proof = stream(proof) if isinstance(proof, str) else io.BytesIO(proof)
    return translate(formula, proof, trace, **options), trace.getvalue().decode()


def verdict_with_strategy(formula, trace):
    return check(formula, stream(trace), skolem=io.BytesIO(), herbrand=io.BytesIO()).verdict


def test_a_plain_refutation_becomes_additions_and_reductions():
    verdict, trace = translated(FALSE, PLAIN)
    assert (verdict, trace) == (False, "1 2 0\nu 2 1 0\n-1 -2 0\nu -2 -1 0\n0\n")


@pytest.mark.parametrize(
    ("formula", "proof", "expected"),
    [(FALSE, PLAIN, False), (FALSE, LONG_DISTANCE, False), (TRUE, CUBES, True)],
)
def test_each_kind_of_qrp_verifies_and_gives_a_strategy(formula, proof, expected):
    verdict, trace = translated(formula, proof)
    assert verdict is verdict_with_strategy(formula, trace) is expected


def test_ferp():
    verdict, trace = translated(EXPANDED, FERP)
    assert (verdict, claim(EXPANDED, trace)) == (False, "FALSE")


def test_ferp_antecedents_may_come_in_any_order():
    for order in itertools.permutations("456"):
        proof = FERP.replace("9 -1 4 0 4 5 0|10 0 8 9 6", "10 0 8 " + " ".join(order))
        assert claim(EXPANDED, translated(EXPANDED, proof)[1]) == "FALSE"


@pytest.mark.parametrize(
    ("prefix", "clauses", "steps"),
    [
        ("a 1|e 2", "1 2|-1 2|-2", "1 1 2 0 0|2 -1 2 0 0|3 -2 0 0|4 2 0 1 2 0|5 0 4 3 0"),
        ("e 2|a 1", "1 2|-1 2|-2", "1 2 1 0 0|2 2 -1 0 0|3 -2 0 0|4 2 0 1 2 0|5 0 4 3 0"),
    ],
    ids=["open", "reduced already"],
)
def test_a_universal_pivot(prefix, clauses, steps):
    formula = qbf(prefix, clauses)
    assert claim(formula, translated(formula, f"p qrp 2 3|{steps}|r UNSAT")[1]) == "FALSE"


def test_a_choice_and_its_negation_share_a_gate():
    gates = Gates(Problem(flat(FALSE), 0, ()))
    assert gates.choice(1, 3, 2) == -gates.choice(1, -3, -2) == 4


def test_fresh_variables_start_above_the_given_number():
    _, trace = translated(EXPANDED, FERP, fresh_above=70)
    variables = {abs(int(word)) for word in trace.split() if word not in "du"}
    assert variables - set(range(6)) == set(range(71, 76))
    with pytest.raises(ProofError, match="no number is left"):
        translated(EXPANDED, FERP, fresh_above=2**31 - 2)


def test_a_reduction_under_the_standard_dependency_scheme():
    formula = qbf("e 3|a 1|e 2", "1 -2|-1 2|3")
    proof = "p qrp 3 3|4 3 1 2 0 0|5 1 0 4 0|6 3 -1 -2 0 0|7 -1 0 6 0|8 0 5 7 0|r SAT"
    assert claim(formula, translated(formula, proof)[1]) == "TRUE"


@pytest.mark.parametrize(
    ("formula", "proof", "line", "message"),
    [
        (FALSE, PLAIN.replace("|r UNSAT", ""), 11, "cut off"),
        (FALSE, PLAIN.replace("|7 0 5 6 0", ""), 11, "does not derive the empty clause"),
        (FALSE, PLAIN.replace("r UNSAT", "r MAYBE"), 12, "neither"),
        (FALSE, PLAIN.replace("3 -3 0 0", "3 -3 -1 0 0"), 7, "not a clause of the formula"),
        (FALSE, PLAIN.replace("4 1 2 0", "4 2 0"), 8, "drops 1"),
        (FALSE, PLAIN.replace("4 1 2 0", "4 1 9 0"), 8, "no variable 9"),
        (FALSE, PLAIN.replace("4 1 2 0", "4 1 z 0"), 8, "'z' is not a number"),
        (FALSE, PLAIN.replace("0 1 3 0", "0 1 6 0"), 8, "no earlier step 6"),
        (FALSE, PLAIN.replace("0 1 3 0", "0 1 3"), 8, "expected `ID"),
        (FALSE, PLAIN.replace("5 1 0 4 0", "4 1 0 4 0"), 9, "already a step 4"),
        (FALSE, PLAIN.replace("7 0 5 6", "7 0 5 3"), 11, "0 pivots"),
        (FALSE, STEPS + "4 1 3 0 1 0|5 0 4 3 0|r UNSAT", 8, "drops 2"),
        (qbf("a 2|e 1 3", "1 2 3|-1 -2 3|-3"), LONG_DISTANCE, 8, "left of the pivot 1"),
        (TRUE, CUBES.replace("3 1 2 0", "3 1 -2 0"), 4, "does not satisfy"),
        (qbf("e 2|a 1", "1 -2|-1 2"), CUBES, 5, "drops 2"),
        (EXPANDED, FERP.replace("|10 0 8 9 6 0", ""), 13, "cut off"),
        (EXPANDED, FERP.replace("0 -2 -4 0", "0 2 -4 0"), 5, "do not fit one assignment"),
        (EXPANDED, FERP.replace("0 2 4 0", "0 2 -4 0"), 8, "not an instance"),
        (EXPANDED, FERP.replace("0 3 0 -2 0", "0 3 0 1 0"), 2, "not an assignment of universals"),
        (EXPANDED, FERP.replace("x 2 0 3", "x 2 0 4"), 2, "4 is universal"),
        (EXPANDED, FERP.replace("8 1 0 7 3", "8 1 0 7 4"), 12, "not a resolvent"),
        (EXPANDED, FERP.replace("8 1 0 7 3", "8 6 0 7 3"), 12, "introduces 6"),
        (EXPANDED, FERP.replace("x 4 5 0", "x 4 0"), 4, "as many copies as originals"),
        (EXPANDED, FERP.replace("x 2 0", "x 1 0"), 2, "already a copy 1"),
        (EXPANDED, FERP.replace("8 1 0 7 3", "7 1 0 7 3"), 12, "already a step 7"),
        (EXPANDED, FERP.replace("8 1 0 7 3", "8 1 0 9 3"), 12, "no earlier step 9"),
        (EXPANDED, FERP.replace("8 1 0 7 3 0", "8 1 0 7 3"), 12, "2 lists, each closed by 0"),
        (EXPANDED, FERP.replace("8 1 0 7 3", "8 1 0 7 " + "3" * 21), 12, "too long for a number"),
        (TRUE, CUBES.replace("3 1 2 0", "3 1 2 -2 0"), 4, "a variable in both signs"),
        (INDEPENDENT, EARLY_REDUCTION, 4, "1 is reduced under a dependency scheme"),
        (FALSE, "p bqrp 3 3", 1, "binary QRP"),
        (FALSE, "what is this", 1, "neither QRP"),
        (FALSE, "c nothing", None, "empty"),
    ],
)
def test_a_wrong_proof_is_refused_at_its_line(formula, proof, line, message):
    trace = io.BytesIO()
    with pytest.raises(ProofError, match=message) as caught:
        translate(formula, stream(proof), trace)
    assert (caught.value.line, trace.getvalue()) == (line, b"")


def layered(rng):
    """Universals in every clause, which makes DepQBF learn and merge."""
    count = rng.choice((3, 5))
    prefix = [("ea"[k % 2], list(range(3 * k + 1, 3 * k + 4))) for k in range(count)]
    existential, universal = ([v for _, block in prefix[k::2] for v in block] for k in (0, 1))
    picks = (rng.sample(existential, 3) + rng.sample(universal, 1) for _ in range(8 * count))
    return Formula(prefix, [[v * rng.choice((1, -1)) for v in pick] for pick in picks])


@needs_depqbf
def test_depqbfs_proofs_of_random_formulas():
    verdicts = []
    for seed in range(120):
        rng = random.Random(seed)
        formula = layered(rng) if seed % 2 else Formula(*random_qbf(rng))
        _, proof = depqbf(formula, *QRP, *["--long-dist-res"] * (seed % 3 > 0))
        verdict, trace = translated(formula, proof)
        assert verdict is verdict_with_strategy(formula, trace), seed
        assert verdict is truth(formula.prefix, formula.clauses), seed
        verdicts.append(verdict)
    assert 20 < sum(verdicts) < 100


@needs_depqbf
@pytest.mark.parametrize(("family", "size"), [("kbkf", 20), ("quparity", 5), ("lqparity", 5)])
def test_long_distance_proofs_give_herbrand_functions(family, size):
    formula = generate(family, size)
    verdict, trace = translated(formula, depqbf(formula, *QRP, "--long-dist-res")[1])
    assert verdict is verdict_with_strategy(formula, trace) is False


def equality_with_its_cubes(n):
    """∀x ∃y. x = y, and the proof that lists all 2ⁿ cubes and resolves them in a tree."""
    xs = range(1, n + 1)
    formula = Formula(
        [("a", xs), ("e", [x + n for x in xs])],
        [[s * x, -s * (x + n)] for x in xs for s in (1, -1)],
    )
    lines, numbers = [f"p qrp {2 * n} {2 * n}"], itertools.count(2 * n + 1)

    def step(literals, *antecedents):
        lines.append(" ".join(map(str, [number := next(numbers), *literals, 0, *antecedents, 0])))
        return number

    def derive(path):
        if len(path) == n:
            return step(path, step([*path, *(k + n if k > 0 else k - n for k in path)]))
        return step(path, *(derive([*path, s * (len(path) + 1)]) for s in (1, -1)))

    derive([])
    return formula, "|".join([*lines, "r SAT"])


def test_a_cube_proof_translates_in_near_linear_size():
    growth = []
    for n in (6, 10):
        formula, proof = equality_with_its_cubes(n)
        trace = translated(formula, proof)[1]
        assert claim(formula, trace) == "TRUE"
        growth.append(len(trace.split()) / len(proof.split()))
        # The clauses that each check may have to visit are far fewer than the cubes.
        changes = (-1 if line.startswith("d") else 1 for line in trace.splitlines())
        assert max(itertools.accumulate(changes)) < 30 * n
    assert growth[1] < 1.2 * growth[0]


@needs_depqbf
def test_a_translation_continues_the_trace_of_preprocessing():
    continued = 0
    for seed in range(60):
        rng, trace = random.Random(seed), io.BytesIO()
        formula = layered(rng)
        only = rng.sample(["unit", "pure", "bce", "ble", "ve", "exp", "strengthen"], 2)
        result = preprocess(formula, qrat=trace, only=only)
        if result.verdict is None:
            _, proof = depqbf(result.formula, *QRP, "--long-dist-res")
            verdict = translate(result.formula, io.BytesIO(proof), trace)
            assert check(formula, io.BytesIO(trace.getvalue())).verdict is verdict, seed
            continued += 1
    assert continued > 15


def full_expansion(formula):
    """A FERP refutation by Davis-Putnam resolution over all instances, or None."""
    order = [v for _, block in formula.prefix for v in block]
    universals = [v for quantifier, block in formula.prefix if quantifier == "a" for v in block]
    lines, copies, names = [], {}, {}
    for values in itertools.product(*[(v, -v) for v in universals]):
        for number, clause in enumerate(formula.clauses, 1):
            if set(values).isdisjoint(clause):
                instance = set()
                for k in (k for k in clause if abs(k) not in universals):
                    left = [u for u in values if order.index(abs(u)) < order.index(abs(k))]
                    key = f"{abs(k)} 0 {' '.join(map(str, left))} 0"
                    instance.add(copies.setdefault(key, len(copies) + 1) * (1 if k > 0 else -1))
                lines.append((instance, [number]))
                names[frozenset(instance)] = len(lines)
    for pivot in reversed(copies.values()):
        sides = [[clause for clause in names if k in clause] for k in (pivot, -pivot)]
        for left, right in itertools.product(*sides):
            resolvent = (left | right) - {pivot, -pivot}
            if resolvent not in names and not any(-k in resolvent for k in resolvent):
                lines.append((resolvent, [names[left], names[right]]))
                names[resolvent] = len(lines)
        names = {c: name for c, name in names.items() if pivot not in c and -pivot not in c}
    text = [f"x {copy} 0 {key}" for key, copy in copies.items()]
    text += [" ".join(map(str, [n, *c, 0, *why, 0])) for n, (c, why) in enumerate(lines, 1)]
    return "|".join(text) if names else None


def test_ferp_refutations_of_random_formulas():
    refuted = 0
    prefix = [("e", [1]), ("a", [2]), ("e", [3]), ("a", [4, 5]), ("e", [6, 7])]
    for seed in range(100):
        rng = random.Random(seed)
        picks = (rng.sample([1, 3, 6, 7], 2) + rng.sample([2, 4, 5], seed % 3) for _ in range(12))
        formula = Formula(prefix, [[v * rng.choice((1, -1)) for v in pick] for pick in picks])
        if proof := full_expansion(formula):
            assert claim(formula, translated(formula, proof)[1]) == "FALSE", seed
            refuted += 1
    assert refuted > 30


@pytest.mark.parametrize("proof", sorted(SHARED.glob("qrp/*.qrp")), ids=lambda path: path.stem)
def test_proofs_that_others_wrote(proof):
    formula = proof.with_suffix(".qdimacs")
    verdict, trace = translated(formula, proof.read_bytes())
    assert verdict is verdict_with_strategy(formula, trace) is True
