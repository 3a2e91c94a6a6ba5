"""What a person sees: the commands under a pseudo-terminal."""

import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from qbfpre.cli import COMMANDS
from tests.qbfpre.bench.mocks import script
from tests.support import DATA, run_cli

KBKF = DATA / "kbkf-5.qdimacs"


def on_terminal(*arguments, watch=lambda shown: None, **keywords):
    """The exit code, and the text without its escapes. `watch` sees the text as it grows."""
    terminal, device = pty.openpty()
    streams = {"stdin": subprocess.DEVNULL, "stdout": device, "stderr": device}
    argv = [sys.executable, "-m", "qbfpre", *map(str, arguments)]
    env, raw, shown = os.environ | {"TERM": "xterm", "COLUMNS": "80"}, b"", ""
    with subprocess.Popen(argv, env=env, **streams | keywords) as child:
        os.close(device)
        with suppress(OSError):  # how a terminal ends
            while data := os.read(terminal, 10_000):
                raw += data
                shown = re.sub(r"\x1b\[[\d;?]*[a-zA-Z]", "", raw.decode(errors="replace"))
                watch(shown)
    os.close(terminal)
    shown = re.sub("qbfpre: warning: running interpreted.*\n", "", shown)
    return child.returncode, shown.replace("\r\n", "\n").replace("\r", "\n")


@pytest.mark.parametrize(
    ("flags", "code", "line"),
    [
        ([], 20, r"false after \S+ s: 20 -> 0 variables, 21 -> 1 clauses"),
        (["--only=unit"], 0, r"undecided after \S+ s: 20 -> 20 variables, 21 -> 21 clauses"),
        (["--time-limit=0"], 0, r"undecided after \S+ s, stopped early: 20 -> 20 .*"),
    ],
)
def test_a_run_ends_with_one_line(tmp_path, flags, code, line):
    found, shown = on_terminal(*flags, KBKF, tmp_path / "out")
    assert found == code and re.fullmatch(f"qbfpre: {line}", shown.splitlines()[-1])


def test_pipes_stay_silent(tmp_path):
    assert "after" not in on_terminal("--only=unit", KBKF, stdout=subprocess.PIPE)[1]
    assert run_cli("--only=unit", KBKF, tmp_path / "out").stderr == ""


def test_the_clock_of_solve_goes_on_while_a_solver_runs(tmp_path):
    gate = tmp_path / "gate"
    body = f"for i in $(seq 600); do [ -e '{gate}' ] && exit 20; sleep 0.1; done"

    def watch(shown):
        if len(set(re.findall(r"(\d:\d\d:\d\d) solving with \[b\]slow", shown))) >= 3:
            gate.touch()

    solver = script(tmp_path, "[b]slow", body)
    code, shown = on_terminal("solve", "--only=unit", "--solver", solver, KBKF, watch=watch)
    assert code == 20 and shown.endswith("s cnf 0 20 21\n")


def test_solve_tells_its_phases(tmp_path):
    flags = ["-v", "--stats-json", tmp_path / "s.json", "--only=unit"]
    code, shown = on_terminal("solve", *flags, "--solver", script(tmp_path, "no", "exit 20"), KBKF)
    assert code == 20 and re.search(r"c false after \S+ s, by no\n", shown)
    assert re.search(r"^c +\S+ s  solving with no$", shown, re.M) and "technique" in shown
    stored = json.loads((tmp_path / "s.json").read_text())
    assert (stored["verdict"], stored["solver"], stored["after"]["clauses"]) == (False, "no", 21)
    assert list(stored["phases"]) == ["reading", "preprocessing", "solving with no"]


def test_the_statistics_of_solve_spare_its_input(tmp_path):
    (tmp_path / "in").write_bytes(KBKF.read_bytes())
    assert run_cli("solve", "--stats-json=in", "in", cwd=tmp_path).returncode == 2
    assert (tmp_path / "in").read_bytes() == KBKF.read_bytes()


def test_the_statistics_keep_all_of_format_1():
    """Version 0.3.0 wrote that file, with the same command."""
    old = json.loads(Path(__file__).with_name("stats-format-1.json").read_text())
    done = run_cli("-n", "--only=unit,ve", "--stats-json=-", DATA / "bomb-3.qdimacs")
    new = json.loads(done.stdout)
    assert (old["format"], new["format"], new["before"]) == (1, 2, old["before"])
    assert new.keys() == old.keys()
    assert new["techniques"]["ve"].keys() == {*old["techniques"]["ve"], "counters"}


def test_the_help_leads_with_the_commands_and_three_examples():
    code, shown = on_terminal("--help")
    lead, _, options = shown.partition("─ Options")
    assert code == 0 and all(f"│ {name} " in lead for name in COMMANDS)
    assert len(re.findall(r"^ +qbfpre .*in\.qdimacs", lead, re.M)) == 3
    assert "--no-ve" in options and "<bool>" not in shown + on_terminal("check", "-h")[1]


@pytest.mark.parametrize(
    ("line", "code", "hint"),
    [
        ("--qdo in", 2, "--qdo belongs to `qbfpre solve`, not to `qbfpre run`"),
        ("in --skolem=s.aig", 2, "--skolem belongs to `qbfpre check` and `qbfpre solve`"),
        ("-v solve in", 2, "comes first: qbfpre solve -v ..."),
        ("--time-limit 5 solve in", 2, "comes first: qbfpre solve --time-limit ..."),
        ("--solver caqe solve in", 2, "comes first: qbfpre solve --solver ..."),
        ("--plus check in trace", 2, "comes first: qbfpre check --plus ..."),
        ("-v missing check", 1, "missing: cannot read"),
        ("--qrat check missing", 1, "missing: cannot read"),
        ("solve --solver depqfb missing", 1, "'depqfb'; did you mean depqbf?"),
        ("solve --solver builtin --solver CAQE in", 1, "'CAQE'; did you mean caqe?"),
        ("restore --solver biltin in trace", 1, "did you mean builtin?"),
    ],
)
def test_a_slip_is_pointed_the_right_way(tmp_path, line, code, hint):
    (tmp_path / "in").write_bytes(KBKF.read_bytes())
    found, shown = on_terminal(*line.split(), cwd=tmp_path)
    assert found == code and hint in shown
    assert os.listdir(tmp_path) == ["in"] and (tmp_path / "in").read_bytes() == KBKF.read_bytes()


def test_a_known_solver_that_is_not_needed_is_only_missed(tmp_path):
    done = run_cli("solve", "--solver=caqe", KBKF, env=os.environ | {"PATH": str(tmp_path)})
    assert done.returncode == 20 and "warning: --solver: cannot find" in done.stderr


@pytest.mark.parametrize(
    ("name", "flags", "code", "out", "err"),
    [
        ("qratpre+", ["-fi"], 0, "", ""),
        ("hqspre", ["--pipe", "-fi"], 0, "p cnf 0 1\n0\n", ""),
        ("hqspre", ["-v0", "-fn"], 20, "UNSAT\n", ""),
        ("bloqqer-qdo", ["-fn"], 20, "", "s cnf 0 1 2\n"),
    ],
)
def test_a_link_keeps_its_manner_when_typer_reads_the_line(tmp_path, name, flags, code, out, err):
    (tmp_path / name).write_text("from qbfpre.cli import main\nmain()\n")
    text = "p cnf 1 2\ne 1 0\n1 0\n-1 0\n"
    argv = [sys.executable, tmp_path / name, *flags]
    done = subprocess.run(argv, input=text, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (code, out)
    assert not err or done.stderr == err
