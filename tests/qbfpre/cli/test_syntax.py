"""Reading a command line, `--help`, and the hints after a slip."""

import os
import shlex
from functools import cache
from importlib import import_module
from itertools import groupby

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qbfpre.cli import COMMANDS, app, fast_lane, run
from tests.support import run_cli


@cache
def command(name):
    return app.command(name)


def parsed(name, *arguments):
    """What typer reads, without the defaults."""
    context = command(name).make_context(name, list(arguments))
    defaults = {each.name: each.default for each in command(name).params}
    values = {key: value for key, value in context.params.items() if value != defaults[key]}
    return values, context.obj


@pytest.mark.parametrize(
    ("line", "values"),
    [
        ("run", {}),
        ("run -vn a", {"verbose": True, "no_output": True, "source": "a"}),
        ("run a --qrat=t=1 b", {"source": "a", "qrat": "t=1", "target": "b"}),
        ("run --qrat a --qrat -v", {"qrat": "-v"}),
        ("run --qrat -- -- -v --", {"qrat": "--", "source": "-v", "target": "--"}),
        ("run --qrat= ''", {"qrat": "", "source": ""}),
        ("restore a b --keep=x --keep 0", {"source": "a", "trace": "b", "keep": False}),
        ("generate kbkf 10.0 --seed -1", {"family": "kbkf", "size": 10, "seed": -1}),
        ("bench a -j4 b", {"paths": ["a", "b"], "jobs": 4}),
        ("bench a --config b=-k --config=c=", {"paths": ["a"], "configs": ["b=-k", "c="]}),
    ],
)
def test_a_command_line(line, values):
    found, _ = parsed(*shlex.split(line))
    assert {
        k: list(v) if isinstance(v, tuple) else v for k, v in found.items() if v != ()
    } == values


WORDS = [
    *(spelling for flag in run.FLAGS.values() for spelling in flag.spellings),
    *[
        "a",
        "b",
        "-",
        "--",
        "-vn",
        "-x",
        "-h",
        "--qrat=t",
        "--qrat=",
        "--force=0",
        "--version=1",
        "--ve=0",
        "--no-ve",
        "--ve",
        "--seed",
    ],
    *[
        "3",
        "--preset=light",
        "-m",
        "--keep=0",
        "--bound=7",
        "--verbose=1",
        "--output=0",
        "--verb",
        "--guess",
        "-v=1",
    ],
    "",
]


@settings(max_examples=1000, deadline=None)
@given(st.lists(st.sampled_from(WORDS), max_size=5))
def test_the_fast_lane_agrees_with_typer(arguments):
    if values := fast_lane.parse(arguments):
        request = values.pop("request")
        given = {key: value for key, value in values.items() if value != "-" or key in run.FLAGS}
        assert parsed("run", *arguments) == (given, request)


def test_the_fast_lane_takes_a_script_s_call():
    values = fast_lane.parse(["--keep=0", "in", "--qrat", "t", "-v", "out"])
    assert values.pop("request").options.keep is False
    assert values == {"source": "in", "target": "out", "qrat": "t", "verbose": True}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--verb", "--verbose"),
        ("solve in --time-limt=3", "--time-limit"),
        ("run --version=1", "does not take a value"),
        ("--seed=x", "--seed takes an integer"),
        ("check a b --trim", "requires an argument"),
        ("check a", "Missing argument 'TRACE'"),
        ("techniques a", "unexpected extra argument"),
        ("generate kbkf 2.5", "'2.5' is not an integer"),
        ("restore a b --keep=2", "'2' is neither 0 nor 1"),
        ("techniques '[bold]\x1b[2J'", r"[bold]\x1b[2J"),
        ("'--[bold]\x1b[2J'", r"[bold]\x1b[2J"),
    ],
)
def test_bad_usage(line, message):
    done = run_cli(*shlex.split(line), env=os.environ | {"COLUMNS": "200"})
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr and "\x1b" not in done.stderr


def test_bad_usage_on_a_terminal_gets_typer_s_box():
    ours, theirs = os.openpty()
    done = run_cli("--[bold]\x07", capture_output=False, stderr=theirs)
    shown = os.read(ours, 10_000).decode()
    os.close(ours), os.close(theirs)
    assert done.returncode == 2 and "╭" in shown and "[bold]" in shown and "\x07" not in shown


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_fits_a_terminal_and_its_examples_parse(name):
    done = run_cli(
        name, "--help", "and", "too", "many", "words", env=os.environ | {"COLUMNS": "80"}
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert max(map(len, done.stdout.splitlines())) <= 80 and "…" not in done.stdout
    examples = import_module(f"qbfpre.cli.{name}").EXAMPLES
    calls = (call for line in examples for call in groupby(shlex.split(line), "|".__eq__))
    for program, *words in (words for _, words in calls):
        if program == "qbfpre":
            parsed(*(words if words and words[0] in COMMANDS else ["run", *words]))


def test_the_bare_help_has_the_commands_and_the_default_s_flags():
    shown = run_cli("--help").stdout
    assert all(word in shown for word in (*COMMANDS, "--qrat", "--no-ve", "--show-completion"))


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("tr", "translate"),
        ("--no-viv", "--no-vivify"),
        ("-v in --stat", "--stats-json"),
        ("check --herb", "--herbrand"),
    ],
)
def test_a_shell_gets_completions(line, offered):
    asked = {"COMP_WORDS": f"qbfpre {line}", "COMP_CWORD": str(len(line.split()))}
    done = run_cli(env=os.environ | asked | {"_QBFPRE_COMPLETE": "complete_bash"})
    assert done.stdout.split() == [offered]


@pytest.mark.parametrize(
    ("line", "code", "hint"),
    [
        ("tecniques", 1, "techniques"),
        ("chek in trace --plus", 2, "check"),
        ("help", 1, "--help"),
        ("generate kbfk 3", 2, "kbkf"),
    ],
)
def test_a_slip_gets_a_hint(tmp_path, line, code, hint):
    done = run_cli(*line.split(), cwd=tmp_path)
    assert (done.returncode, list(tmp_path.iterdir())) == (code, [])
    assert f"did you mean {hint}?" in done.stderr


def test_a_file_named_like_a_command_is_a_file(tmp_path):
    (tmp_path / "checks").write_text("1 0\n")
    assert "checks:1: no header" in run_cli("checks", cwd=tmp_path).stderr
