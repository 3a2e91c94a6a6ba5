"""Reading a command line, `--help`, and the hints after a slip."""

import inspect
import shlex
from importlib import import_module

import pytest

from qbfpre import OptionError
from qbfpre.cli import COMMANDS, flags
from qbfpre.cli.syntax import parse
from tests.support import run_cli


def command(name):
    return import_module(f"qbfpre.cli.{name}")


def parsed(line):
    name, *arguments = shlex.split(line)
    return parse(command(name).SYNTAX, arguments)


@pytest.mark.parametrize(
    ("line", "values"),
    [
        ("run", {}),
        ("run -vn -", {"verbose": True, "no_output": True, "source": "-"}),
        ("run a --qrat=t=1 b", {"source": "a", "qrat": "t=1", "target": "b"}),
        ("run --qrat a --qrat -v", {"qrat": "-v"}),
        ("run --qrat -- -- -v --", {"qrat": "--", "source": "-v", "target": "--"}),
        ("run --qrat= ''", {"qrat": "", "source": ""}),
        ("check --help too many of them", {"help": True}),
        ("restore a b --keep=x --keep 0", {"source": "a", "trace": "b", "keep": False}),
        ("generate kbkf 10.0 --seed -1", {"family": "kbkf", "size": 10, "seed": -1}),
        ("bench a -j4 b", {"paths": ["a", "b"], "jobs": 4}),
        ("bench a --config b=-k --config=c=", {"paths": ["a"], "configs": ["b=-k", "c="]}),
    ],
)
def test_a_command_line(line, values):
    assert parsed(line) == values


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run --verb", "no such option: --verb; did you mean --verbose?"),
        ("run -qrat t", "no such option: -qrat; did you mean --qrat?"),
        ("run -vx", "no such option: -vx"),
        ("run --version=1", "--version takes no value"),
        ("check a b --trim", "--trim needs a value"),
        ("check a", "TRACE is missing"),
        ("bench", "PATH is missing"),
        ("techniques a", "unexpected extra argument: a"),
        ("generate kbkf 2.5", "N takes an integer, not '2.5'"),
        ("restore a b --keep=2", "--keep takes 0 or 1, not '2'"),
    ],
)
def test_bad_usage(line, message):
    with pytest.raises(OptionError) as caught:
        parsed(line)
    assert str(caught.value) == message


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_fits_a_terminal_and_its_examples_parse(name):
    done = run_cli(name, "--help")
    lines = done.stdout.splitlines()
    assert (done.returncode, done.stderr) == (0, "")
    assert max(map(len, lines)) < 80 and len(lines) < 50
    calls = [call.split() for line in command(name).SYNTAX.examples for call in line.split("|")]
    for arguments in (words for program, *words in calls if program == "qbfpre"):
        called = command(arguments.pop(0) if arguments and arguments[0] in COMMANDS else "run")
        options, arguments = (
            flags.split(arguments) if called.SYNTAX.preprocesses else (0, arguments)
        )
        values = parse(called.SYNTAX, arguments) | ({"options": options} if options else {})
        inspect.signature(called.main).bind(**values)


@pytest.mark.parametrize(
    ("line", "code", "hint"),
    [
        ("tecniques", 1, "techniques"),
        ("chek in trace --plus", 2, "check"),
        ("help", 1, "--help"),
        ("solve in --time-limt=3", 2, "--time-limit"),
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
