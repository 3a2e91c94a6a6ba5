"""A look at `--solver` before any work. In a race, the others would hide a misspelt name."""

import shutil
from collections.abc import Iterable

from qbfpre.cli import say
from qbfpre.errors import printable, suggestion
from qbfpre.solvers import builtin, known, processes
from qbfpre.solvers.external import SolverError


def require_installed(commands: Iterable[str]) -> None:
    """A known solver that this machine lacks is only a warning, since it may not be needed."""
    for command in commands:
        program = (processes.split(command) or [""])[0]
        if command == builtin.NAME or program[:1] in ("", "-") or shutil.which(program):
            continue  # `solve` refuses what is no command at all
        message = f"cannot find the program '{printable(program)}'"
        if program not in known.NAMES:
            hint = suggestion(program.lower(), [*known.NAMES, builtin.NAME])
            raise SolverError(f"--solver: {message}{hint}")
        say(f"warning: --solver: {message}")
