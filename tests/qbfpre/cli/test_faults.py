"""Full disks, bad paths, closed streams, signals and too little memory."""

import gzip
import io
import os
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

import qbfpre
from qbfpre.formats.files import using_temporary_files
from tests.qbfpre.bench.mocks import wait_until
from tests.support import DATA, run_cli

EXAMPLE = DATA / "example.qdimacs"
TRUE = "p cnf 8 0\n"


def limited(kind, amount):
    return lambda: resource.setrlimit(kind, (amount, amount))


@pytest.fixture
def small_disk(monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # or Python would keep cut-off bytecode
    return limited(resource.RLIMIT_FSIZE, 40)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fails(done, message):
    errors = [line for line in done.stderr.splitlines() if line.startswith("qbfpre: error: ")]
    return done.returncode == 1 and len(errors) == 1 and message in errors[0]


@contextmanager
def started(*arguments, **keywords):
    def heed_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [sys.executable, "-m", "qbfpre", *arguments]
    keywords |= {"stderr": subprocess.PIPE, "text": True, "preexec_fn": heed_ctrl_c}
    with subprocess.Popen(command, **keywords) as child:
        try:
            yield child
        finally:
            child.kill()


def await_the_first_turn(child):
    assert any("subsume" in line for line in child.stderr)


def test_out_may_be_in_and_keeps_its_mode_and_its_links(tmp_path):
    path, link = tmp_path / "formula", tmp_path / "link"
    shutil.copy(EXAMPLE, path)
    path.chmod(0o600)
    link.symlink_to(path)
    assert run_cli(path, link).returncode == 10
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == (TRUE, 0o600, True)


@pytest.mark.parametrize(
    "arguments",
    [
        "--only=unit in in",
        "--qrat trace in in",
        # A compressor holds its bytes back, so these fail when the other file is already whole.
        "--qrat trace.xz in in",
        "--only=unit --qrat trace in out.xz",
        "--only=unit --qrat trace in /dev/full",
        "--stats-json /dev/full in in",
    ],
)
def test_a_full_disk_changes_no_file(tmp_path, small_disk, arguments):
    shutil.copy(EXAMPLE, tmp_path / "in")
    (tmp_path / "trace").write_text("older")
    before = contents(tmp_path)
    done = run_cli(*arguments.split(), cwd=tmp_path, preexec_fn=small_disk)
    assert fails(done, "cannot write")
    assert contents(tmp_path) == before


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_stdout_on_a_disk_that_fills_up(tmp_path, small_disk, unbuffered):
    with open(tmp_path / "out", "wb") as out:
        done = run_cli(
            *("--only=unit", EXAMPLE),
            capture_output=False,
            stdout=out,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=small_disk,
        )
    assert fails(done, "<stdout>: cannot write")


@pytest.mark.parametrize(
    ("raised", "seen"), [(OSError, qbfpre.OutputError), (BrokenPipeError, BrokenPipeError)]
)
def test_a_temporary_file_is_blamed_but_not_for_a_closed_pipe(raised, seen):
    with pytest.raises(seen), using_temporary_files():
        raise raised


def test_a_full_pipe_that_does_not_block():
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with io.FileIO(reading), io.FileIO(writing, "w") as pipe:  # noqa: SIM117
        with pytest.raises(qbfpre.OutputError, match="non-blocking"):
            qbfpre.write(qbfpre.Formula([], [[123456]] * 200_000), pipe)


@pytest.mark.parametrize(
    "command",
    ["- {}", "--qrat {} -", "check - t --core {}", "translate - p {}", "generate bomb 0 {}"],
)
def test_an_unwritable_output_shows_before_the_input_is_read(tmp_path, command):
    done = run_cli(*command.format("no/folder").split(), input="junk", cwd=tmp_path)
    assert fails(done, "no/folder: cannot write: No such file")


@pytest.mark.parametrize("path", ["", ".", "x" * 300, EXAMPLE / "out"], ids=range(4))
def test_a_path_that_cannot_be_a_file(tmp_path, path):
    assert fails(run_cli("--qrat=trace", "-", path, input="junk", cwd=tmp_path), "cannot write")
    assert contents(tmp_path) == {}


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (tmp_path / "out").write_text("older")
    monkeypatch.setattr(os, "access", lambda *_: False)  # no mode would stop root
    with pytest.raises(qbfpre.OutputError, match="Permission denied"):
        qbfpre.write(qbfpre.Formula(), tmp_path / "out")
    assert contents(tmp_path) == {"out": b"older"}


def test_devices_and_named_pipes_are_outputs(tmp_path):
    assert run_cli("--qrat", os.devnull, EXAMPLE, "/dev/stdout").stdout == TRUE
    os.mkfifo(tmp_path / "pipe")
    with started("--qrat", tmp_path / "pipe", EXAMPLE, os.devnull) as child:
        assert qbfpre.check(EXAMPLE, tmp_path / "pipe").verdict is True
        assert child.wait() == 10
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.parametrize("arguments", [["generate", "kbkf", 3], ["techniques"], ["--help"]])
def test_a_closed_pipe_is_quiet_and_a_full_device_is_not(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as closed, open("/dev/full", "wb") as full:
        quiet, loud = (
            run_cli(*arguments, capture_output=False, stdout=stream, stderr=subprocess.PIPE)
            for stream in (closed, full)
        )
    assert (quiet.returncode, quiet.stderr) == (141, "")
    assert fails(loud, "No space left") and loud.stderr.count("\n") == 1


@pytest.mark.parametrize(("arguments", "code"), [(["-v", EXAMPLE], 141), (["--nonsense"], 2)])
def test_a_closed_pipe_for_the_messages(arguments, code):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as closed:
        assert run_cli(*arguments, capture_output=False, stderr=closed).returncode == code


def test_closed_standard_streams(tmp_path):
    assert fails(run_cli(preexec_fn=lambda: os.close(0)), "<stdin>: cannot read")
    assert fails(run_cli(EXAMPLE, preexec_fn=lambda: os.close(1)), "<stdout>: cannot write")
    assert run_cli(EXAMPLE, tmp_path / "out", preexec_fn=lambda: os.close(1)).returncode == 10
    assert run_cli("-v", "--hble", EXAMPLE, preexec_fn=lambda: os.close(2)).stdout == TRUE


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_with_a_formula_and_its_trace(tmp_path, hard, number):
    with started("-v", "--qrat", tmp_path / "trace", *hard) as child:
        await_the_first_turn(child)
        child.send_signal(number)
        assert "stopped early" in child.stderr.read()
        assert child.wait() == 0
    assert qbfpre.check(*(tmp_path / name for name in ("hard", "trace", "out"))).verdict is None


def test_the_echo_of_a_signal_does_not_abort(tmp_path, hard):
    with started("-v", *hard) as child:
        await_the_first_turn(child)
        for _ in range(1000):
            child.terminate()
        assert child.wait() == 0


def test_a_closed_stderr_leaves_the_files_as_they_were(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as closed:
        done = run_cli(
            "-v", "--only=", EXAMPLE, tmp_path / "o", capture_output=False, stderr=closed
        )
    assert (done.returncode, contents(tmp_path)) == (141, {})


def test_a_second_signal_aborts(tmp_path, hard):
    before = contents(tmp_path)
    with started("-v", "--qrat", tmp_path / "trace", *hard) as child:
        await_the_first_turn(child)
        # While it is stopped, so that it cannot finish between the two.
        for number in (signal.SIGSTOP, signal.SIGINT, signal.SIGTERM, signal.SIGCONT):
            child.send_signal(number)
        assert (child.wait(), child.stderr.read()) == (130, "")
    assert contents(tmp_path) == before


def test_a_signal_while_reading_leaves_nothing(tmp_path):
    with started("-", tmp_path / "out", stdin=subprocess.PIPE) as child:
        wait_until(lambda: os.listdir(tmp_path))
        child.terminate()
        assert child.wait() == 130
    assert contents(tmp_path) == {}


def test_a_kill_leaves_only_hidden_files(tmp_path, hard):
    before, source = contents(tmp_path), tmp_path / "hard"
    with started("-v", "--qrat", tmp_path / "trace", *hard[:-1], source) as child:
        await_the_first_turn(child)
    assert {k: v for k, v in contents(tmp_path).items() if not k.startswith(".qbfpre-")} == before


@pytest.fixture
def bomb(tmp_path):
    """Ten gigabytes of blanks."""
    blanks = gzip.compress(b" " * (1 << 20))
    (tmp_path / "in").write_bytes(gzip.compress(b"p cnf 1 0\n") + blanks * 10_000)
    return tmp_path / "in"


def test_running_out_of_memory_changes_no_file(tmp_path):
    bomb = tmp_path / "in"
    bomb.write_bytes(b"p cnf 2 8000000\n" + b"1 2 0\n" * 8_000_000)
    before, little = contents(tmp_path), limited(resource.RLIMIT_AS, 200 << 20)
    assert fails(run_cli("--qrat=t", bomb, bomb, cwd=tmp_path, preexec_fn=little), "out of memory")
    assert contents(tmp_path) == before


def test_a_library_that_does_not_load(tmp_path, hard):
    (tmp_path / "pysat.py").write_text("raise ImportError('failed to map segment')")
    assert fails(run_cli(*hard, cwd=tmp_path), "cannot load a module: failed to map")
    assert not (tmp_path / "out").exists()


def test_a_decompression_bomb_is_refused_in_little_memory(bomb):
    assert fails(
        run_cli(bomb, preexec_fn=limited(resource.RLIMIT_AS, 200 << 20)), "unpacks to over"
    )


def test_memory_follows_the_clauses_not_the_numbers():
    little = limited(resource.RLIMIT_AS, 400 << 20)
    text = "p cnf 2147483647 2\na 7 0\ne 2147483647 0\n7 2147483647 0\n-7 -2147483647 0\n"
    assert run_cli(input=text, preexec_fn=little).stdout == "p cnf 2147483647 0\n"
    for beyond in (text.replace("647 2", "648 2"), text.replace("647 0", "648 0")):
        assert fails(run_cli(input=beyond, preexec_fn=little), "2147483647")
