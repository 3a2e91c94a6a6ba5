"""Whole experiments, through the library."""

import csv
import errno
import lzma
import os
import shlex
import shutil
import sys
from dataclasses import replace
from importlib import invalidate_caches

import psutil
import pytest

from qbfpre import bench
from qbfpre.bench import Limits, configs, corpus, versions
from qbfpre.bench.stages import Stage
from qbfpre.errors import Error, InputError, OptionError
from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options
from qbfpre.solvers.processes import hit_limit
from tests.qbfpre.bench.mocks import OPEN, formulas, gone, lines, script, wait_until
from tests.support import DATA


@pytest.fixture
def says_true(tmp_path):
    return script(tmp_path, "solver", f"echo run >> '{tmp_path}/calls'; exit 10")


def test_each_way_to_end_is_a_row(tmp_path, says_true):
    hog = f"{sys.executable} -c 'bytearray(1 << 30)'"
    specs = {
        "raw": "none",
        "copy": "cat {} /dev/null",
        "decides": script(tmp_path, "decides", "echo p cnf 2 0; exit 10"),
        "spins": script(tmp_path, "spins", "while :; do :; done"),
        "crashes": script(tmp_path, "crashes", "echo oops >&2; kill -SEGV $$"),
        "cut": "head -n 4",
        "silent": "true",
        "hog": hog,
    }
    summary = bench.run(
        formulas(tmp_path / "in", 1),
        specs,
        out=tmp_path / "out",
        solver=says_true,
        limits=Limits(preprocess_seconds=1, memory_mib=256),
    )
    rows = {row.setup.config: row for row in summary.rows}
    assert {name: (row.status, row.verdict) for name, row in rows.items()} == {
        "raw": ("solved", True),
        "copy": ("solved", True),
        "decides": ("decided", True),
        "spins": ("preprocess-timeout", None),
        "crashes": ("preprocess-crash", None),
        "cut": ("preprocess-crash", None),
        "silent": ("preprocess-crash", None),
        "hog": ("preprocess-crash", None),
    }
    assert (rows["spins"].preprocess_stop, rows["copy"].preprocess_stop) == ("cpu-limit", "none")
    assert "signal 11" in rows["crashes"].message and "oops" in rows["crashes"].message
    assert "MemoryError" in rows["hog"].message
    assert (rows["copy"].literals_before, rows["copy"].clauses_after) == (4, 2)
    assert len(lines(tmp_path / "calls")) == 2, "only the undecided reach the solver"
    assert summary.problems == []
    assert sorted(bench.load(tmp_path / "out"), key=repr) == sorted(summary.rows, key=repr)


def test_inputs_are_unpacked_and_a_solver_may_fail(tmp_path):
    folder = tmp_path / "in"
    (folder / "deep").mkdir(parents=True)
    for name in "false", "unknown", "crash":
        packed = lzma.compress(f"c {name}\n{OPEN}".encode())
        (folder / "deep" / f"{name}.qdimacs.xz").write_bytes(packed)
    (folder / "damaged.qdimacs.xz").write_bytes(packed[:-20])
    (folder / "index.tsv").write_text("not a formula")
    (folder / "deep" / "loop").symlink_to(folder)
    body = 'case $(head -n 1 "$1") in *false) exit 20;; *unknown) exit 30;; *) exit 3;; esac'
    solver = script(tmp_path, "solver", body)
    summary = bench.run([folder], {"raw": "none"}, out=tmp_path / "out", solver=solver)
    assert {row.formula: row.status for row in summary.rows} == {
        "damaged.qdimacs.xz": "unreadable",
        "deep/crash.qdimacs.xz": "solve-crash",
        "deep/false.qdimacs.xz": "solved",
        "deep/unknown.qdimacs.xz": "undecided",
    }


def test_a_row_is_reused_only_while_nothing_differs(tmp_path, says_true, monkeypatch):
    monkeypatch.setattr("qbfpre.bench.report.write", lambda *_: None)
    folder = formulas(tmp_path / "in", 2)
    copy = script(tmp_path, "copy", 'cat "$1"')

    def new_runs(spec=copy, **keywords):
        before = len(lines(tmp_path / "calls"))
        summary = bench.run(folder, {"a": spec}, out=tmp_path / "out", solver=says_true, **keywords)
        assert [row.formula for row in summary.rows] == sorted(f.name for f in folder.iterdir())
        return len(lines(tmp_path / "calls")) - before

    assert new_runs() == 2
    assert new_runs() == 0
    shutil.copy(folder / "f00.qdimacs", folder / "twin.qdimacs")
    assert new_runs() == 0
    (folder / "f01.qdimacs").write_text(OPEN)
    assert new_runs() == 1
    assert new_runs(f"{copy} {{}} --flag") == 2
    assert new_runs(limits=Limits(solve_seconds=6)) == 2
    assert new_runs() == 0
    script(tmp_path, "copy", 'cat "$1" # a new version')
    assert new_runs() == 2
    script(tmp_path, "solver", f"echo new >> '{tmp_path}/calls'; exit 10")
    assert new_runs() == 2


def test_the_version_of_qbfpre_follows_the_code_of_a_plugin(tmp_path, monkeypatch):
    alone = versions.of_qbfpre()
    info = tmp_path / "plug-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: plug\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[qbfpre.techniques]\nplug = plug_for_bench:Plug\n")
    monkeypatch.syspath_prepend(tmp_path)
    missing = versions.of_qbfpre()
    (tmp_path / "plug_for_bench.py").write_text("# one")
    invalidate_caches()
    first = versions.of_qbfpre()
    (tmp_path / "plug_for_bench.py").write_text("# two")
    assert len({alone, missing, first, versions.of_qbfpre()}) == 4


def test_a_program_that_changes_midway_is_reported(tmp_path, says_true):
    changes = script(tmp_path, "changes", 'cat "$1"; echo "# more" >> "$0"')
    folder = formulas(tmp_path / "in", 2)
    summary = bench.run(folder, {"a": changes}, out=tmp_path / "out", solver=says_true, jobs=1)
    assert len({row.setup.preprocessor_version for row in summary.rows}) == 2
    assert "1 of the runs met another version" in summary.problems[0]


def test_a_run_that_cannot_be_done_leaves_no_row(tmp_path):
    folder = formulas(tmp_path / "in", 2)
    solver = script(tmp_path, "solver", f"rm '{folder}'/*; exit 10")
    summary = bench.run(folder, {"raw": "none"}, out=tmp_path / "out", solver=solver, jobs=1)
    assert len(summary.rows) == len(bench.load(tmp_path / "out")) == 1
    assert "1 of the runs could not be done" in summary.problems[0]


def test_a_fault_in_a_worker_leaves_no_row(tmp_path, monkeypatch):
    monkeypatch.setattr("qbfpre.bench.trial.Trial.run", lambda _: 1 / 0)
    summary = bench.run(formulas(tmp_path / "in", 1), out=tmp_path / "out", solver="none")
    assert summary.rows == []
    assert "ZeroDivisionError" in summary.problems[0]


def test_an_interruption_stops_the_programs_and_keeps_the_rows(tmp_path):
    pids = tmp_path / "pids"
    body = f"""grep -q 'c 0' "$1" && exit 10; echo $$ >> '{pids}'; exec sleep 1000"""

    def interrupt(fraction, _):
        if fraction:
            wait_until(lambda: lines(pids))
            raise KeyboardInterrupt

    folder, solver = formulas(tmp_path / "in", 2), script(tmp_path, "solver", body)
    with pytest.raises(KeyboardInterrupt):
        bench.run(folder, {"a": "none"}, out=tmp_path, solver=solver, jobs=2, progress=interrupt)
    wait_until(lambda: all(map(gone, lines(pids))))
    assert [row.formula for row in bench.load(tmp_path)] == ["f00.qdimacs"]


def test_the_local_cluster_listens_on_loopback_only(tmp_path, says_true):
    hosts = set()

    def look(*_):
        sockets = psutil.Process().net_connections()
        hosts.update(each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN)

    folder = formulas(tmp_path / "in", 1)
    bench.run(folder, {"raw": "none"}, out=tmp_path / "out", solver=says_true, progress=look)
    assert hosts == {"127.0.0.1"}


def test_names_stay_text(tmp_path, says_true):
    names = ['=1+1,"x".cnf', "<img src=x>$\\bad$.cnf", "$(touch made) \x1b[2J\n\udcff.cnf"]
    for i, name in enumerate(names):
        (tmp_path / name).write_text(f"c {i}\n{OPEN}")
    noisy = script(tmp_path, "noisy", "echo '\"><b>bold' >&2; exit 1")
    out = tmp_path / "out"
    bench.run(
        [tmp_path / name for name in names], {"a": "cat", "b": noisy}, out=out, solver=says_true
    )
    with open(out / "results.csv", newline="") as stream:
        cells = {line["formula"] for line in csv.DictReader(stream)}
    assert cells == {f"'{names[0]}", names[1], r"$(touch made) \x1b[2J\n\udcff.cnf"}
    page = (out / "report.html").read_text()
    assert "&lt;img src=x&gt;" in page and "<img src=x" not in page and "<b>bold" not in page
    assert page.count('src="data:image/svg+xml') == page.count('src="') == 2
    assert (out / "cactus.svg").exists() and (out / "scatter-b.svg").exists()


def test_our_own_flags_with_checked_traces(tmp_path):
    paths = [DATA / "kbkf-5.qdimacs", DATA / "phi-c-2.qdimacs"]
    specs = {"plus": "", "plain": "--no-qup", "little": "--only=unit"}
    summary = bench.run(paths, specs, out=tmp_path, solver="none", check=True)
    assert summary.problems == []
    assert [score.verified for score in summary.scores] == [2, 2, 2]
    assert summary.rows[0].setup.preprocessor == "qbfpre --cpu-time --time-limit=8"
    assert summary.rows[2].status == "undecided"


def test_a_trace_that_fails_is_a_problem(tmp_path, monkeypatch):
    body = f"""[ "$1" = check ] && : > "$3"; exec '{sys.executable}' -m qbfpre "$@" """
    monkeypatch.setattr("qbfpre.bench.trial._QBFPRE", shlex.split(script(tmp_path, "loses", body)))
    summary = bench.run(DATA / "kbkf-5.qdimacs", {"a": ""}, out=tmp_path, solver="none", check=True)
    assert [row.check for row in summary.rows] == ["failed"]
    assert summary.problems[0].startswith("TRACE NOT VERIFIED for kbkf-5.qdimacs under a")


def test_a_checker_or_a_solver_out_of_time_is_only_a_row(tmp_path, monkeypatch):
    spins = script(tmp_path, "spins", "while :; do :; done")
    ours = script(tmp_path, "ours", f"""[ "$1" = check ] && exec {spins}; printf '{OPEN}'""")
    monkeypatch.setattr("qbfpre.bench.trial._QBFPRE", shlex.split(ours))
    folder, limits = formulas(tmp_path / "in", 1), Limits(solve_seconds=1, check_seconds=1)
    summary = bench.run(folder, {"a": ""}, out=tmp_path, solver=spins, limits=limits, check=True)
    assert [(row.check, row.status) for row in summary.rows] == [("timeout", "solve-timeout")]
    assert (summary.rows[0].check_stop, summary.rows[0].solve_stop) == ("cpu-limit", "cpu-limit")
    assert summary.problems == []


def build(specs, **keywords):
    defaults = {"solver": "none", "limits": Limits(), "ablate": False, "check": False}
    return configs.build(specs, solvers={}, **defaults | keywords)


def test_ablation_switches_off_each_technique_that_is_on():
    _, base, *rest = build({"raw": "none", "base": "--no-unit --timeout 3"}, ablate=True)
    names = [name for name in settings.plan(Options()).bounds if name != "unit"]
    words = base.stages[0].words
    assert words == ("--no-unit", "--timeout", "3")
    assert rest
    assert rest == [
        replace(base, name=f"base-no-{name}", stages=(Stage(True, (*words, f"--no-{name}")),))
        for name in names
    ]


def test_ablation_of_just_some_techniques():
    found = build({"chain": "cat | qbfpre", "a": ""}, ablate_only="ve, unit,ve")
    assert [each.name for each in found] == ["chain", "a", "a-no-ve", "a-no-unit"]
    _, without = build({"a": "--only=unit | cat | qbfpre"}, ablate_only=["ve"])
    assert without.setup().preprocessor == "qbfpre --only=unit | cat | qbfpre --no-ve"


@pytest.mark.parametrize(
    ("specs", "keywords", "message"),
    [
        ({"../up": ""}, {}, "cannot name a configuration"),
        ({"a": "'open"}, {}, "no closing quotation"),
        ({"a": "--qrat=x"}, {}, "--qrat=x is not a flag for experiments"),
        ({"a": "--only=nothing-known"}, {}, "configuration a: "),
        ({"a": "--no-such-flag"}, {}, "configuration a: .*--no-such-flag"),
        ({"a": "--no-ve formula.qdimacs"}, {}, "configuration a: .*formula.qdimacs"),
        ({"a": "none"}, {"ablate": True}, "--ablate needs"),
        ({"a": "cat"}, {"check": True}, "--check needs"),
        ({"a": "", "a-no-unit": "none"}, {"ablate": True}, "needs the name 'a-no-unit'"),
        ({"a b": ""}, {}, "cannot name a configuration"),
        ({"a": "cat |"}, {}, "each part of a chain"),
        ({"a": "cat | none"}, {}, "each part of a chain"),
        ({"a": "cat | qbfpre --qrat=x"}, {}, "--qrat=x is not a flag for experiments"),
        ({"a": ""}, {"ablate_only": "ve,subsum"}, "did you mean subsume"),
        ({"a": "--no-ve"}, {"ablate_only": ["ve"]}, "ve is off in a already"),
        ({"a": ""}, {"ablate_only": ""}, "one or more techniques"),
        ({"a": ""}, {"ablate_only": 3}, "one or more techniques"),
        ({"a": ""}, {"solver": " "}, "command is empty"),
    ],
)
def test_bad_configurations(specs, keywords, message):
    with pytest.raises(OptionError, match=message):
        build(specs, **keywords)


def test_configurations_on_a_command_line():
    assert configs.parse_pairs(["a=", "b=--only=ve"]) == {"a": "", "b": "--only=ve"}
    with pytest.raises(OptionError, match="NAME=FLAGS, not 'a'"):
        configs.parse_pairs(["a"])
    with pytest.raises(OptionError, match="two configurations are named 'a'"):
        configs.parse_pairs(["a=", "a=none"])


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"paths": []}, "no formulas were named"),
        ({"paths": os.devnull}, "not a regular file"),
        ({"out": DATA / "example.qdimacs"}, "cannot save results"),
        ({"jobs": 0}, "--jobs must be 1 or more"),
        ({"jobs": 1, "scheduler": "tcp://127.0.0.1:port"}, "--jobs is for the local cluster"),
        ({"scheduler": "tcp://127.0.0.1:port"}, "cannot reach the scheduler"),
    ],
)
def test_bad_arguments(tmp_path, keywords, message):
    with pytest.raises(Error, match=message):
        bench.run(**{"paths": DATA, "out": tmp_path, "solver": "none"} | keywords)


def test_a_folder_that_cannot_be_listed_is_not_passed_over(monkeypatch):
    def refuse(path):
        raise PermissionError(errno.EACCES, "Permission denied", path)

    with monkeypatch.context() as patch, pytest.raises(InputError, match="data: cannot read"):
        patch.setattr(os, "scandir", refuse)
        corpus.collect([DATA])


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "jinja2", None)
    with pytest.raises(Error, match=r"pip install 'qbfpre\[bench\]'"):
        bench.run(DATA, out=tmp_path, solver="none")


def test_mistakes_are_found_before_anything_is_written(tmp_path):
    out = tmp_path / "out"
    with pytest.raises(Error, match="cannot find the program 'no-such-solver'"):
        bench.run(DATA, out=out, solver="no-such-solver")
    with pytest.raises(InputError, match="missing: cannot read"):
        bench.run(tmp_path / "missing", out=out, solver="none")
    with pytest.raises(InputError, match="holds no"):
        bench.run(tmp_path, out=out, solver="none")
    with pytest.raises(OptionError, match="solve-seconds must be"):
        bench.run(DATA, out=out, limits=Limits(solve_seconds=0))
    assert not out.exists()


@pytest.mark.parametrize(
    ("exit_code", "used", "limit", "timeout"),
    [
        (-9, 0.8, 1, True),
        (-9, 0.2, 1, False),
        (-9, 57, 60, True),
        (-11, 0.9, 1, False),
        (0, 2, 1, True),
    ],
)
def test_a_kill_near_the_limit_is_a_time_out_not_a_crash(exit_code, used, limit, timeout):
    assert hit_limit(exit_code, used, limit) is timeout
