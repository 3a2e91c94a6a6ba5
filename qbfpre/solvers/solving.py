"""Preprocess, solve, and answer for the original formula: verdict, move, proof and strategy."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Unpack

from qbfpre.certificates.checking import EITHER_STRATEGY
from qbfpre.certificates.proof_files import as_formula
from qbfpre.errors import OptionError, require_callable
from qbfpre.formats.files import File, using_temporary_files
from qbfpre.formats.names import own_part
from qbfpre.formats.roles import guard
from qbfpre.formula import Formula
from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.preprocessing import Overrides
from qbfpre.solvers import builtin
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.external import SolverError
from qbfpre.solvers.job import Job
from qbfpre.solvers.known import recognized
from qbfpre.solvers.wanted import Certificates

__all__ = ["Solution", "SolverError", "solve"]

_INSTALLED = ("depqbf", "depqbf6", "caqe", "rareqs", "qute")


@dataclass(frozen=True, kw_only=True)
class Solution:
    """An answer for the original formula."""

    #: The truth value, or None if the solver gave up or ran out of time.
    verdict: bool | None
    #: With `move=True`, signed variables of the outermost block. Empty if it is the loser's.
    assignment: tuple[int, ...] = ()
    #: Why there is no verdict, what was left unwritten, and what was switched off.
    notes: tuple[str, ...] = ()


def solve(
    formula: Formula | File,
    options: Options | None = None,
    *,
    solver: str | None = None,
    move: bool = False,
    qrat: File | None = None,
    qratplus: File | None = None,
    skolem: File | None = None,
    herbrand: File | None = None,
    progress: Callable[[float, str], None] | None = None,
    **overrides: Unpack[Overrides],
) -> Solution:
    """Decide a formula. Any field of `Options` may be a keyword; `time_limit` covers the solver.

    `solver` is "builtin" or a command; the default is a known solver that is installed. `qrat` or
    `qratplus` gets a proof, and `skolem` or `herbrand` the winner's strategy, each only once it
    has been checked. A solver that is missing or crashes raises SolverError.
    """
    options = settings.merged(options, overrides)
    settings.plan(options)
    if qrat is not None and qratplus is not None:
        raise OptionError("a run writes one proof: QRAT or QRAT+, not both")
    wanted = Certificates(qrat, qratplus, skolem, herbrand)
    require_callable(progress=progress)
    if not isinstance(solver, str | None):
        raise OptionError(f"solver takes a command as one string, not {type(solver).__name__}")
    guard({"IN": formula}, wanted.by_role(), EITHER_STRATEGY)
    deadline = Deadline(settings.seconds_allowed(options))
    formula = as_formula(formula)
    options, notes = wanted.restrict(options)
    with using_temporary_files(), TemporaryDirectory(prefix="qbfpre-") as scratch:
        job = Job(formula, options, move, wanted, Path(scratch), deadline, progress)
        try:
            answer = job.run(_default_solver(wanted) if solver is None else solver)
        except GaveUp as reason:
            return Solution(verdict=None, notes=(*notes, str(reason)))
    notes += wanted.unwritten(bool(answer.verdict))
    assignment = own_part(formula, answer.assignment)
    return Solution(verdict=answer.verdict, assignment=assignment, notes=tuple(notes))


def _default_solver(wanted: Certificates) -> str:
    candidates = (name for name in _INSTALLED if recognized(name).proof or not wanted.files())
    return next(filter(shutil.which, candidates), builtin.NAME)
