"""Other programs: finding them, and running them under limits, with no shell and no survivors."""

import json
import os
import selectors
import shlex
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile
from threading import RLock

from qbfpre.errors import Error, OptionError, printable

_SUPERVISOR = Path(__file__).with_name("supervisor.py")
_PLACEHOLDER = "{}"
_POLL_SECONDS = 0.1
_STDERR_BYTES = 4096
_MESSAGE_LENGTH = 300
# The kernel enforces the limit of CPU time by another clock than it reports. On a busy machine
# the two differ by a share of the limit, and for a short limit by more than that.
_CLOCK_SLACK = 0.1
_LEAST_SLACK_SECONDS = 0.3

# While a child starts, we hold its ends of its pipes. A copy in a fork would never close.
_STARTING = RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_STARTING.acquire,
        after_in_parent=_STARTING.release,
        after_in_child=_STARTING.release,
    )


class ProcessError(Error):
    """A program could not be run to its end, for a reason that lies outside it."""


@dataclass(frozen=True)
class Outcome:
    exit_code: int  # negative for a signal
    cpu_seconds: float
    peak_bytes: int
    timed_out: bool
    stderr: str  # only its end

    def describe(self) -> str:
        """How the program ended, if in time, to follow its name in a message."""
        if self.exit_code < 0:
            how = f"was ended by signal {-self.exit_code} ({signal.strsignal(-self.exit_code)})"
        else:
            how = f"exited with {self.exit_code}"
        last_line = printable(_last_line(self.stderr)[:_MESSAGE_LENGTH])
        return f"{how}: {last_line}" if last_line else how


def split(command: str) -> list[str]:
    """Split words as a shell does. Nothing is expanded."""
    try:
        return shlex.split(command)
    except ValueError as error:
        raise OptionError(f"cannot split '{printable(command)}': {str(error).lower()}") from None


def locate(program: str) -> str:
    """The absolute path of an executable."""
    path = shutil.which(program)
    if path is None:
        raise ProcessError(f"cannot find the program '{printable(program)}'")
    return os.path.abspath(path)


def with_input(argv: Sequence[str], path: Path) -> list[str]:
    """Put the path where a word is `{}`, or else last."""
    words = argv if _PLACEHOLDER in argv else [*argv, _PLACEHOLDER]
    return [str(path) if word == _PLACEHOLDER else word for word in words]


def without_folder(message: object, scratch: Path) -> str:
    """Leave out a program's scratch folder, which will be gone when the message is read."""
    return str(message).replace(printable(f"{scratch}/"), "")


def run(
    argv: Sequence[str],
    stdout: Path,
    *,
    cpu_seconds: int | None = None,
    wall_seconds: float | None = None,
    memory_bytes: int | None = None,
    cancelled: Callable[[], bool] = lambda: False,
) -> Outcome:
    """Run to the end or to a limit. However this call ends, the program's process group is gone.

    The program is in a session of its own, so Ctrl-C reaches it only through the caller. Its
    TMPDIR is the folder of `stdout`, so that what it leaves there goes with that folder.
    """
    with NamedTemporaryFile(dir=stdout.parent) as stderr:
        request = {
            "argv": list(argv),
            "stdout": str(stdout),
            "stderr": stderr.name,
            "cpu_seconds": cpu_seconds,
            "wall_seconds": wall_seconds,
            "memory_bytes": memory_bytes,
        }
        report = json.loads(_supervised(json.dumps(request), cancelled))
        stderr.seek(max(0, os.fstat(stderr.fileno()).st_size - _STDERR_BYTES))
        complaints = stderr.read().decode(errors="replace")
    timed_out = report.pop("overdue")
    if cpu_seconds is not None:
        timed_out |= hit_limit(report["exit_code"], report["cpu_seconds"], cpu_seconds)
    return Outcome(**report, timed_out=timed_out, stderr=complaints)


def hit_limit(exit_code: int, used: float, limit: int) -> bool:
    if exit_code in (-signal.SIGKILL, -signal.SIGXCPU):
        return used > limit - max(limit * _CLOCK_SLACK, _LEAST_SLACK_SECONDS)
    # A wrapper script outlives the limit, which each of its children has afresh.
    return used > limit * (1 + _CLOCK_SLACK)


@contextmanager
def companion(argv: Sequence[str], output: int) -> Iterator[subprocess.Popen[bytes]]:
    """A child in its own session that ends at a line on its stdin, or at the end of it.

    Closing the pipe is not enough: a process that another thread forks holds it open.
    """
    readable, writable = os.pipe()  # with the reading end held, the line cannot raise SIGPIPE
    with open(readable, "rb", 0) as stdin, open(writable, "wb", 0) as pipe:
        with _STARTING:
            child = subprocess.Popen(
                argv, stdin=stdin, stdout=output, stderr=output, start_new_session=True
            )
        with child:
            try:
                yield child
            finally:
                pipe.write(b"\n")
                child.wait()


def _supervised(request: str, cancelled: Callable[[], bool]) -> bytes:
    argv = [sys.executable, "-I", "-S", str(_SUPERVISOR), request]
    with companion(argv, subprocess.PIPE) as child, selectors.DefaultSelector() as selector:
        assert child.stdout and child.stderr
        selector.register(child.stdout, selectors.EVENT_READ)
        while not selector.select(_POLL_SECONDS):
            if cancelled():
                raise ProcessError("the run was cancelled")
        report, complaint = child.stdout.read(), child.stderr.read()
    if child.returncode:
        cause = _last_line(complaint.decode(errors="replace")) or "killed"
        raise ProcessError(f"the run broke off: {printable(cause)}")
    return report


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2]
