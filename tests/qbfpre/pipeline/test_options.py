"""The one table of options, and the names and bounds that a plugin may have."""

import os
import subprocess
import sys
from typing import get_type_hints

import pytest

import qbfpre
from qbfpre.cli import app
from qbfpre.peers import bloqqer
from qbfpre.peers.arguments import split
from qbfpre.pipeline import registry
from qbfpre.pipeline.options import Options, Overrides
from qbfpre.plugin import Bound, technique
from tests.support import DATA, run_cli

XOR = qbfpre.Formula([], [[1, 2], [-1, -2]])
PLUGIN = """
from qbfpre.plugin import Bound, technique

@technique("show", "Print", bounds=[Bound("on", False, ""), Bound("share", 0.5, "")])
def show(editor, on, share):
    print("c", on, share)
"""


def idle(name, *bounds):
    return technique(name, "Do nothing", bounds=bounds)(lambda editor, **_: None)


def test_the_keywords_are_the_fields():
    assert get_type_hints(Overrides) == get_type_hints(Options)


@pytest.mark.parametrize("command", ["run", "solve", "techniques"])
def test_no_plugin_takes_a_flag(command):
    flags = [flag for each in app.command(command).params for flag in each.opts]
    names = {flag.removeprefix("--") for flag in flags if flag.startswith("--")}
    names -= set(bloqqer.LIMITS)
    assert {"seed", "ve-excess"} < names
    for name in (*names, "help", "output"):
        with pytest.raises(qbfpre.OptionError, match=f"--{name} is taken"):
            qbfpre.preprocess(XOR, plugins=[idle(name)])


def test_no_bound_takes_a_flag():
    with pytest.raises(qbfpre.OptionError, match="--stats-json is taken"):
        qbfpre.preprocess(XOR, plugins=[idle("stats", Bound("json", 1, ""))])


@pytest.mark.parametrize(
    ("line", "seen"),
    [
        ("", "c False 0.5"),
        ("--show-on --show-share 2", "c True 2.0"),
        ("--show-on=1 --no-show-on --show-share=1e-3", "c False 0.001"),
    ],
)
def test_a_bound_has_the_type_of_its_default(tmp_path, capsys, line, seen):
    (tmp_path / "show.py").write_text(PLUGIN)
    request, rest = split(["--plugin", str(tmp_path / "show.py"), "--only=show", *line.split()])
    qbfpre.preprocess(XOR, request.options)
    assert (rest, capsys.readouterr().out.splitlines()[0]) == ([], seen)


@pytest.mark.parametrize(
    ("default", "value"), [(True, 2), (True, "0"), (0.5, -1), (0.5, float("nan")), (1, 0.5)]
)
def test_a_bound_of_another_type_is_refused(default, value):
    with pytest.raises(qbfpre.OptionError, match="idle-x"):
        plugin = idle("idle", Bound("x", default, ""))
        qbfpre.preprocess(XOR, plugins=[plugin], bounds={"idle-x": value})


def test_a_built_in_technique_that_fails_to_import_is_an_error(monkeypatch):
    monkeypatch.setattr(registry, "entry_points", lambda _: [("gone", "techniques.gone:TECHNIQUE")])
    with pytest.raises(qbfpre.TechniqueError, match=r"gone .* failed to load"):
        registry.techniques.__wrapped__()


@pytest.mark.parametrize(
    "line",
    [
        "run --freeze 1-9999999999",
        "run --freeze 3-1",
        "solve --solver builtin --freeze 1-99999999",
        "check --freeze 1-99999999 /dev/null",
    ],
)
@pytest.mark.parametrize("name", ["kbkf-5.qdimacs", "majority.qcir"])
def test_a_bad_range_is_refused_before_it_is_written_out(name, line):
    command, *rest = line.split()
    done = run_cli(command, DATA / name, *rest)
    assert done.returncode == 2 and "freeze" in done.stderr


@pytest.mark.parametrize("count", [2, 2**31 - 1])
def test_the_library_refuses_a_huge_range_too(count):
    with pytest.raises(qbfpre.OptionError, match="cannot freeze"):
        qbfpre.preprocess(qbfpre.Formula([], [[1]], num_variables=count), freeze=range(1, 2**31))


def test_another_platform_is_told_so_in_one_line():
    code = "import os, qbfpre.cli; os.name = 'nt'; qbfpre.cli.main()"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count(os.linesep)) == (1, 1) and "POSIX" in done.stderr
