"""The CPU time and peak memory of one process."""

import sys
from pathlib import Path

from qbfpre.cli import EXIT_CODES
from qbfpre.solvers import processes
from qbfpre.solvers.processes import Outcome

QBFPRE = str(Path(sys.executable).with_name("qbfpre"))

_MEMORY = 16 << 30


def finished(outcome: Outcome) -> bool:
    return not outcome.timed_out and outcome.exit_code in EXIT_CODES.values()


def timed(scratch: Path, seconds: int, *argv: str | Path) -> Outcome:
    """Run a command under a limit of CPU time, with its output in `scratch / "out"`."""
    words = [str(word) for word in argv]
    outcome = processes.run(words, scratch / "out", cpu_seconds=seconds, memory_bytes=_MEMORY)
    if not outcome.timed_out and not finished(outcome):
        print(f"{' '.join(words)!r} {outcome.describe()}", file=sys.stderr)
    return outcome
