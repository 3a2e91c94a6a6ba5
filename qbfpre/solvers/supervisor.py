"""Run one command under limits, and print how it ended as a line of JSON.

This file is a program, started in a bare interpreter; its one argument is the request, in JSON.
A process in between is needed for three reasons. Limits can be set safely only in a parent
with no threads. A child's peak memory starts at its parent's, so the parent must be small. And
when stdin has a line or closes, because the caller gave up or was killed, someone must stop the
command.
"""

import json
import os
import resource
import select
import signal
import sys
import time
from contextlib import suppress
from typing import Any, NoReturn

_CANNOT_EXECUTE = 127
_FOREVER = 1e8  # seconds; the longest wait that select takes everywhere
# Python ignores these, and a new program would inherit that.
_IGNORED = (signal.SIGPIPE, signal.SIGXFSZ)


def _cap(kind: int, value: int | None) -> None:
    if value is not None:
        hard = resource.getrlimit(kind)[1]
        value = value if hard == resource.RLIM_INFINITY else min(value, hard)
        resource.setrlimit(kind, (value, value))


def _become_command(request: dict[str, Any]) -> NoReturn:
    try:
        os.setpgid(0, 0)
        for number in _IGNORED:
            signal.signal(number, signal.SIG_DFL)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        for descriptor, path in (1, request["stdout"]), (2, request["stderr"]):
            os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666), descriptor)
        _cap(resource.RLIMIT_CORE, 0)
        _cap(resource.RLIMIT_CPU, request["cpu_seconds"])
        _cap(resource.RLIMIT_AS, request["memory_bytes"])
        os.environ["TMPDIR"] = os.path.dirname(os.path.abspath(request["stdout"]))
        os.execvp(request["argv"][0], request["argv"])
    except OSError as error:
        os.write(2, f"cannot execute: {error.strerror}\n".encode())
    finally:
        os._exit(_CANNOT_EXECUTE)


def _signal_pipe() -> int:
    """A pipe that receives the number of each signal, the child's end among them."""
    readable, writable = os.pipe()
    os.set_blocking(writable, False)
    signal.set_wakeup_fd(writable)
    for number in signal.SIGCHLD, signal.SIGTERM, signal.SIGINT, signal.SIGHUP:
        signal.signal(number, lambda *_: None)
    return readable


def _supervise(request: dict[str, Any]) -> dict[str, object]:
    signals = _signal_pipe()
    deadline = time.monotonic() + min(request["wall_seconds"] or _FOREVER, _FOREVER)
    child = os.fork()
    if not child:
        _become_command(request)
    ended, overdue = 0, False
    try:
        while not ended:  # SIGCHLD also comes when a child is only suspended
            wait = None if overdue else max(0.0, deadline - time.monotonic())
            ready, _, _ = select.select([0, signals], [], [], wait)
            if not ready:
                overdue = True
                os.kill(child, signal.SIGKILL)
            elif 0 in ready or os.read(signals, 1)[0] != signal.SIGCHLD:
                sys.exit("stopped from outside")
            ended, status, usage = os.wait4(child, os.WNOHANG)
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child, signal.SIGKILL)  # whatever the command started, too
        if not ended:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    return {
        "exit_code": os.waitstatus_to_exitcode(status),
        "cpu_seconds": usage.ru_utime + usage.ru_stime,
        "peak_bytes": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024),
        "overdue": overdue,
    }


if __name__ == "__main__":
    print(json.dumps(_supervise(json.loads(sys.argv[1]))))
