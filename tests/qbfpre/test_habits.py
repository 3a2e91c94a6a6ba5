"""What holds alike for every function of the library."""

import inspect
import sys
import typing
from io import BytesIO

import pytest

import qbfpre
from tests.support import DATA

FALSE = DATA / "kbkf-5.qdimacs"
QRP = b"p qrp 1 2\ne 1 0\n1 1 0 0\n2 -1 0 0\n3 0 1 2 0\nr UNSAT\n"


def trace():
    file = BytesIO()
    assert qbfpre.preprocess(FALSE, qrat=file).verdict is False
    return BytesIO(file.getvalue())


CALLS = {
    "preprocess": lambda **hooks: qbfpre.preprocess(FALSE, **hooks).verdict,
    "solve": lambda **hooks: qbfpre.solve(FALSE, **hooks).verdict,
    "check": lambda **hooks: qbfpre.check(FALSE, trace(), **hooks).verdict,
    "verify": lambda **hooks: qbfpre.verify(FALSE, trace(), **hooks).verdict,
    "restore": lambda **hooks: qbfpre.restore(FALSE, trace(), **hooks).verdict,
    "translate": lambda **hooks: qbfpre.translate(
        qbfpre.Formula([1], [[1], [-1]]), BytesIO(QRP), BytesIO(), **hooks
    ),
    "Solver": lambda **hooks: qbfpre.Solver(FALSE).solve(**hooks),
    "winning_moves": lambda **hooks: any(qbfpre.winning_moves(FALSE, **hooks)),
    "find_core": lambda **hooks: qbfpre.find_core(FALSE, **hooks) is None,
}
MAY_BE_UNKNOWN = ("preprocess", "solve", "Solver")


@pytest.mark.parametrize("name", CALLS)
def test_progress_and_stop(name):
    seen = []
    assert CALLS[name](progress=seen.append, stop=lambda: False) is False
    assert seen and all(isinstance(s, qbfpre.Progress) and 0 <= s.fraction <= 1 for s in seen)
    assert all(state.phase and state.seconds >= 0 for state in seen)
    if name in MAY_BE_UNKNOWN:
        assert CALLS[name](stop=lambda: True) is None
    else:
        with pytest.raises(qbfpre.Stopped):
            CALLS[name](stop=lambda: True)
    with pytest.raises(qbfpre.OptionError):
        CALLS[name](stop=True)


def test_the_older_forms_of_progress():
    pairs, shares = [], []
    qbfpre.solve(FALSE, progress=lambda fraction, phase: pairs.append((fraction, phase)))
    qbfpre.check(FALSE, trace(), progress=lambda share: shares.append(f"{share + 0:.0%}"))
    assert pairs[0][1] == "preprocessing" and "0%" in shares


def test_stop_ends_another_program(tmp_path):
    started = tmp_path / "started"
    sleeper = f'{sys.executable} -c \'import time; open("{started}", "w"); time.sleep(600)\''
    solution = qbfpre.solve(FALSE, only=[], solver=sleeper, stop=started.exists)
    assert solution.verdict is None and "was stopped" in solution.notes[-1]


def test_write_takes_a_path(tmp_path):
    qbfpre.write(DATA / "majority.qcir", tmp_path / "out")
    assert qbfpre.read(tmp_path / "out") == qbfpre.read(DATA / "majority.qcir")
    with pytest.raises(qbfpre.OptionError):
        qbfpre.write(tmp_path / "out", tmp_path / "out")


def test_the_map_of_a_renumbered_result():
    formula = qbfpre.Formula([-7, 3, 9], [[7, 3], [-7, -3]])
    result = qbfpre.preprocess(formula, only=[], keep=False)
    assert result.numbering == {3: 1, 7: 2} and result.formula.prefix == [("a", [2]), ("e", [1])]
    assert qbfpre.preprocess(formula, only=[]).numbering == {3: 3, 7: 7}


def test_every_returned_type_is_exported():
    def classes(hint):
        yield from [hint] if inspect.isclass(hint) else ()
        for argument in typing.get_args(hint):
            yield from classes(argument)

    exported = [getattr(qbfpre, name) for name in qbfpre.__all__]
    for thing in exported:
        hints = getattr(thing, "__annotations__", {})
        if inspect.isfunction(thing):
            hints = {"return": typing.get_type_hints(thing).get("return")}
        public = (hint for name, hint in hints.items() if not name.startswith("_"))
        for kind in (kind for hint in public for kind in classes(hint)):
            assert not kind.__module__.startswith(("qbfpre", "proofs")) or kind in exported, thing
