"""Third parties' techniques: the manual's example, installed with pip, and faulty ones."""

import json
import os
import subprocess
import sys
from io import BytesIO

import pytest

import qbfpre
from qbfpre.pipeline import registry
from qbfpre.plugin import fuzz, technique
from tests.support import ROOT, run_cli
from tests.techniques.support import certified, matrix, qbf
from tests.test_docs import blocks

CHAIN = "p cnf 4 4\ne 1 2 3 4 0\n-1 2 0\n-2 3 0\n-3 4 0\n-1 4 0\n"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """An environment with the example, and with an entry point that leads nowhere."""
    package, site = tmp_path_factory.mktemp("package"), tmp_path_factory.mktemp("site")
    (_, source), (_, project) = blocks(ROOT / "docs" / "plugins.md", "python", "toml")[-2:]
    (package / "transitive.py").write_text(source, encoding="utf-8")
    (package / "pyproject.toml").write_text(project + 'broken = "missing:nothing"\n')
    flags = ["--quiet", "--no-index", "--no-build-isolation", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "install", *flags, package], check=True)
    return os.environ | {"PYTHONPATH": str(site)}


def test_the_example_gets_its_flag_statistics_trace_and_check(installed, tmp_path):
    (tmp_path / "in").write_text(CHAIN)
    flags = ["--only=", "--transitive", "--paranoid", "--qrat=trace", "--stats-json=stats"]
    done = run_cli(*flags, "in", "out", env=installed, cwd=tmp_path)
    assert done.returncode == 0
    assert (tmp_path / "trace").read_text() == "d -1 4 0\n"
    assert qbfpre.check(tmp_path / "in", tmp_path / "trace", tmp_path / "out").verdict is None
    statistics = json.loads((tmp_path / "stats").read_text())
    assert statistics["techniques"]["transitive"]["clauses_removed"] == 1
    shallow = run_cli("--only=transitive", "--transitive-depth=2", input=CHAIN, env=installed)
    assert shallow.stdout == CHAIN


def test_it_is_off_until_asked_for_and_a_broken_one_is_named(installed):
    done = run_cli("techniques", env=installed)
    assert "\ntransitive  off" in done.stdout
    assert done.stderr.startswith("qbfpre: warning: the technique broken (missing:nothing) failed")
    assert run_cli(input=CHAIN, env=installed).returncode == 10


@pytest.fixture
def running(monkeypatch):
    """Run a function as the only technique."""

    def run(function, formula, **options):
        monkeypatch.setitem(registry.techniques(), "mine", technique("mine", "")(function))
        return certified(formula, **{"pipeline": "mine"} | options)

    return run


def test_each_kind_of_change(running):
    def change(editor):
        first, second = editor.clauses()
        assert (editor.level(1), editor.level(-3), editor.is_frozen(2)) == (1, 2, False)
        assert (editor.occurrences(-2), editor.working()) == ([second], True)
        editor.add([2, -2])
        editor.add([3, 2, 3], pivot=3)
        editor.remove_universal(first, 1)
        editor.remove(second, pivot=3)
        assert second not in editor

    result = running(change, qbf("a 1, e 2 3", "1 2, -2 3"), paranoid=True)
    assert matrix(result.formula.clauses) == matrix("2, 2 3")


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda e: e.remove(e.clauses()[0]), "the technique mine took an invalid step"),
        (lambda e: e.add([-2]), "the technique mine took an invalid step"),
        (lambda e: e.remove((1, 2)), "not a clause of the formula"),
        (lambda e: e.remove(e.clauses()[0], pivot=1), "not an existential"),
        (lambda e: e.remove_universal(e.clauses()[0], 2), "not a universal"),
        (lambda e: e.add([9]), "no variable 9"),
        (lambda e: 1 / 0, "mine failed: ZeroDivisionError"),
    ],
)
def test_a_faulty_technique_is_named(running, function, message):
    with pytest.raises(qbfpre.TechniqueError, match=message):
        running(function, qbf("a 1, e 2 3", "1 2, -1 -2, 1 -2 3, -1 2 -3, 2 3"), paranoid=True)


def test_running_out_of_memory_is_not_blamed_on_the_technique(running):
    def greedy(editor):
        raise MemoryError

    with pytest.raises(MemoryError):
        running(greedy, qbf("", "1 2"))


def test_solve_lets_no_proof_out_that_a_technique_spoiled(monkeypatch, tmp_path):
    spoiler = technique("mine", "")(lambda editor: editor.remove(editor.clauses()[0]))
    monkeypatch.setitem(registry.techniques(), "mine", spoiler)
    options = {"solver": "builtin", "pipeline": "mine*"}
    with pytest.raises(qbfpre.ProofError, match=r"the proof does not verify: trace\.qrat"):
        qbfpre.solve(qbf("", "1 2, 1 -2, -1 2, -1 -2"), qrat=tmp_path / "proof", **options)
    assert not (tmp_path / "proof").exists()


def test_a_technique_that_never_settles_runs_out_of_steps(running):
    def churn(editor):
        for clause in editor.clauses():
            editor.add(clause)
            editor.remove(clause)

    result = running(churn, qbf("", "1 2"), pipeline="mine*", effort=0.001)
    assert result.formula.clauses == [[1, 2]]


def test_a_stop_is_noticed_within_a_turn(running):
    answers = []

    def idle(editor):
        while len(answers) < 100_000 and False not in answers[-1:]:
            editor.clauses()
            answers.append(editor.working())

    formula = qbfpre.Formula([], [range(1, 101)])
    result = running(idle, formula, effort=1e9, stop=lambda: bool(answers))
    assert (answers[-1], result.statistics.stopped_early) == (False, True)


@pytest.mark.parametrize("name", ["bce", "qrat", "no-fun", "ve-excess", "Upper"])
def test_a_name_that_cannot_be_a_flag_is_refused(name):
    with pytest.raises(ValueError, match=name):
        registry._validate(technique(name, "")(print), registry.techniques())


def test_a_file_is_a_plugin(tmp_path):
    (tmp_path / "factor.py").write_text(blocks(ROOT / "docs" / "plugins.md", "python")[0][1])
    grid = "p cnf 5 6\n" + "".join(f"{a} {b} 0\n" for a in (1, 2) for b in (3, 4, 5))

    def clause_count(*flags):
        done = run_cli("--only=", *flags, "--plugin", "factor.py", input=grid, cwd=tmp_path)
        return int(done.stdout.split()[3])

    assert [clause_count(), clause_count("--factor-least=4"), clause_count("--no-factor")] == [
        5,
        6,
        6,
    ]
    assert "failed to load" in run_cli("--plugin=none.py", input=grid, cwd=tmp_path).stderr


def test_a_fresh_variable_has_the_chosen_level_for_the_checker_too():
    @technique("copy", "")
    def copy(editor):
        for level, variables in editor.prefix().items():
            x = editor.new_variable(level)
            editor.add([x, -variables[0]], pivot=x)
            if editor.working():
                editor.add([-x, variables[0]], pivot=-x)

    assert fuzz(copy, 200) > 150


def test_implication_and_lemmas():
    @technique("implied", "")
    def implied(editor):
        for clause in editor.clauses():
            if editor.implies(clause) and editor.working():
                editor.add_lemma(clause)
                editor.remove(clause)
                assert editor.implies(list(clause))
                editor.remove_lemma(reversed(clause))
        for clause in editor.clauses():
            editor.add_lemma(clause)

    assert fuzz(implied, 300) > 100


def test_the_helper_shrinks_a_failure():
    @technique("hasty", "")
    def hasty(editor):
        for clause in editor.clauses():
            if len(clause) == 3:
                editor.remove(clause)

    with pytest.raises(qbfpre.TechniqueError, match="took an invalid step") as failure:
        fuzz(hasty)
    shown = str(failure.value).splitlines()[-1].removeprefix("on ")
    assert eval(shown, {"Formula": qbfpre.Formula}).num_clauses <= 3


@pytest.mark.parametrize("added", [[1], [2, 1]])
def test_a_unit_that_is_there_is_not_added_again(added):
    @technique("again", "Add a unit, and remove its old copy")
    def again(editor):
        old = editor.find([1])
        editor.add(added)
        editor.remove(old)

    formula, trace = qbf("e 1, a 2, e 3", "1, 2 3, -1 -2 -3"), BytesIO()
    result = qbfpre.preprocess(formula, plugins=[again], pipeline="again", qrat=trace)
    assert (matrix(result.formula.clauses), trace.getvalue()) == (matrix(formula.clauses), b"")
