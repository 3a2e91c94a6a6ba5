"""A folder for temporary files, which goes away however the process ends."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from qbfpre.solvers import processes

# It wakes at a line, or when our end of the pipe closes because we were killed or aborted.
_JANITOR = ("/bin/sh", "-c", 'read _; [ ! -d "$0" ] || command -p rm -rf -- "$0"')


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with ExitStack() as janitor, TemporaryDirectory(prefix="qbfpre-") as folder:
        with suppress(OSError):  # with no shell or no process to spare, we are our own janitor
            argv = [*_JANITOR, os.path.abspath(folder)]
            janitor.enter_context(processes.companion(argv, subprocess.DEVNULL))
        yield Path(folder)


def require_space(output: Path) -> None:
    """Raise OSError if this file cannot grow. A program that filled the disk seldom says so."""
    with open(output, "ab", buffering=0) as file:
        size = file.tell()
        file.write(b"\n")
        file.truncate(size)
