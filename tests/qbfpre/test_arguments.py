"""What users of pysat and pyqbf pass: it works, or an Error says what is wanted."""

import subprocess
import sys
from io import BytesIO, StringIO

import pytest
from pysat.card import CardEnc
from pysat.formula import CNF, WCNF, CNFPlus

import qbfpre
from qbfpre import Answer, Formula, Options, preprocess

CLAUSES = [[1, 2], [-1, -2]]
XOR = Formula([("e", [1, 2])], CLAUSES)


def test_pyqbfs_prefix_is_kept():
    cnf = CNF(from_clauses=CLAUSES)
    assert preprocess(Formula.from_cnf(cnf, [-1, 2])).verdict is True
    cnf.prefix = [1, -2]
    for formula in (Formula.from_cnf(cnf), Formula([1, -2], CLAUSES), Formula(clauses=cnf)):
        assert formula.prefix == [("e", [1]), ("a", [2])]
        assert preprocess(formula).verdict is False


def test_auxiliary_variables_are_named_or_placed():
    cnf, prefix = CardEnc.equals([1, 2, 3], 1), [("a", [1]), ("e", [2, 3])]
    with pytest.warns(qbfpre.InputWarning, match="variables 4 5"):
        assert preprocess(Formula.from_cnf(cnf, prefix)).verdict is False
    assert preprocess(Formula.from_cnf(cnf, prefix, free="innermost")).verdict is True


def test_iterators_in_options_are_not_used_up():
    options = Options(freeze=iter([1, 2]), only=iter(["bce"]))
    assert [preprocess(XOR, options).formula for _ in range(2)] == [XOR, XOR]


def with_cardinality():
    cnf = CNFPlus()
    cnf.append([[1, 2], 1], is_atmost=True)
    return cnf


def written_and_not_rewound():
    trace = BytesIO()
    preprocess(XOR, qrat=trace)
    return trace


@pytest.mark.parametrize(
    ("call", "wanted"),
    [
        (lambda: qbfpre.solve(CNF(from_clauses=CLAUSES)), "from_cnf"),
        (lambda: preprocess(CNF(from_clauses=CLAUSES)), "from_cnf"),
        (lambda: Formula(CNF(from_clauses=CLAUSES)), "from_cnf"),
        (lambda: Formula.from_cnf(WCNF()), "unweighted"),
        (lambda: Formula.from_cnf(with_cardinality()), "cardinality"),
        (lambda: Formula({1, -2}, CLAUSES), "order"),
        (lambda: qbfpre.restore(XOR, BytesIO(), [1, -2]), "Answer"),
        (lambda: qbfpre.restore(XOR, BytesIO(), Answer("SAT")), "verdict"),
        (lambda: qbfpre.write(XOR, StringIO()), "binary"),
        (lambda: qbfpre.read(StringIO("p cnf 0 0")), "binary"),
        (lambda: qbfpre.check(XOR, written_and_not_rewound()), "seek"),
        (lambda: preprocess(XOR, keep="0"), "True or False"),
        (lambda: preprocess(XOR, freeze=1), "list"),
        (lambda: preprocess(XOR, {"keep": False}), "Options"),
        (lambda: qbfpre.solve(XOR, solver=["depqbf", "--qdo"]), "string"),
    ],
)
def test_an_error_says_what_is_wanted(call, wanted):
    with pytest.raises(qbfpre.Error, match=wanted):
        call()


@pytest.mark.parametrize("name", ["techniques", "proofs"])
@pytest.mark.parametrize("use", ["qbfpre.preprocess", "import qbfpre.plugin"])
def test_a_module_that_hides_a_package_is_named(tmp_path, name, use):
    (tmp_path / f"{name}.py").write_text("")
    (tmp_path / "script.py").write_text(f"import qbfpre\n{use}\n")
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert f"{name}.py hides qbfpre's own package" in done.stderr and "Warning" not in done.stderr
