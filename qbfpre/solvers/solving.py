"""Preprocess, solve, and answer for the original formula: verdict, move, proof and strategy."""

import os
import shutil
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Unpack

from qbfpre.certificates.outputs import EITHER_STRATEGY
from qbfpre.certificates.proof_files import as_formula
from qbfpre.certificates.strategy import Strategy
from qbfpre.certificates.strategy_request import StrategyRequest
from qbfpre.core.monitoring import Monitor, ProgressFunction, StopFunction, taking_progress
from qbfpre.errors import OptionError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File, using_temporary_files
from qbfpre.formats.names import frozen_numbers, own_part, warn_of_universal_unit
from qbfpre.formula import Formula
from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options, Overrides
from qbfpre.pipeline.results import Statistics
from qbfpre.solvers import builtin
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.external import SolverError
from qbfpre.solvers.job import Entrants, Job
from qbfpre.solvers.known import recognized
from qbfpre.solvers.requested import NO_CERTIFICATES, RequestedCertificates
from qbfpre.solvers.scratch import scratch_folder
from qbfpre.solvers.strategies import StrategyJob

__all__ = ["Solution", "SolverError", "solve"]

_INSTALLED = ("depqbf", "depqbf6", "caqe", "rareqs", "qute")


@dataclass(frozen=True, kw_only=True)
class Solution:
    """An answer for the original formula."""

    #: The truth value, or None if the solver gave up or ran out of time.
    verdict: bool | None
    #: With `move=True`, the outermost assignment (partial certificate), if the winner's.
    assignment: tuple[int, ...] = ()
    #: Why there is no verdict, what was left unwritten, and what was switched off.
    notes: tuple[str, ...] = ()
    #: The program that gave the verdict. Empty if preprocessing did, or if there is none.
    solver: str = field(default="", compare=False)
    #: Of preprocessing. With "builtin", of its last attempt.
    statistics: Statistics | None = field(default=None, compare=False, repr=False)
    #: The winner's, if it was asked for. With `partial`, always the existential player's.
    strategy: Strategy | None = field(default=None, compare=False, repr=False)


def solve(
    formula: Formula | File,
    options: Options | None = None,
    *,
    assume: Iterable[int | str] = (),
    solver: str | Sequence[str] | None = None,
    jobs: int | None = None,
    move: bool = False,
    qrat: File | None = None,
    qratplus: File | None = None,
    skolem: File | None = None,
    herbrand: File | None = None,
    strategy: bool = False,
    outputs: Iterable[int | str] | None = None,
    partial: bool = False,
    progress: ProgressFunction | Callable[[float, str], object] | None = None,
    stop: StopFunction | None = None,
    **overrides: Unpack[Overrides],
) -> Solution:
    """Decide a formula. Any field of `Options` may be a keyword; `time_limit` covers the solver.

    `solver` is "builtin" or a command; the default is a known solver that is installed. Several
    race, with our own search, `jobs` at a time. `qrat` or `qratplus` gets a proof, and `skolem` or
    `herbrand` the winner's strategy, each only once it has been checked. With `strategy` the result
    has that too, and `outputs` picks its variables. With `partial`, even a false ∀∃ formula gets
    Skolem functions, which win wherever any could. A solver that is missing or crashes raises
    SolverError. With `assume`, all of it is about `formula.assume(assume)`.
    """
    options = settings.merged(options, overrides)
    settings.plan(options)
    if qrat is not None and qratplus is not None:
        raise OptionError("a run writes one proof: QRAT or QRAT+, not both")
    requested = RequestedCertificates(qrat, qratplus)
    request = StrategyRequest(skolem, herbrand, strategy, partial=partial)
    verdicts = tuple(filter(request.wants, (False, True)))
    monitor = Monitor(taking_progress(progress), stop)
    entrants = chosen_entrants(solver, jobs, replace(requested, verdicts=verdicts))
    files = {"--qrat": qrat, "--qratplus": qratplus, "--skolem": skolem, "--herbrand": herbrand}
    guard({"IN": formula}, files, EITHER_STRATEGY)
    deadline = Deadline(settings.seconds_allowed(options), monitor)
    formula = as_formula(formula)
    frozen_numbers(formula, options.freeze, False)  # not every solver would look at them
    assumed = formula.assume(assume)
    warn_of_universal_unit(formula, assumed)
    request = request.fitted(assumed, outputs)
    return solved(
        assumed, options, entrants, deadline, move, requested, request if verdicts else None
    )


def solved(
    formula: Formula,
    options: Options,
    entrants: Entrants,
    deadline: Deadline,
    move: bool = False,
    requested: RequestedCertificates = NO_CERTIFICATES,
    request: StrategyRequest | None = None,
) -> Solution:
    """`solve`, once its arguments have been checked."""
    with using_temporary_files(), scratch_folder() as scratch:
        arguments = formula, options, move, requested, scratch, deadline
        job = StrategyJob(request, *arguments) if request else Job(*arguments)
        try:
            answer = job.run(entrants)
        except GaveUp as reason:
            notes = (*job.notes, str(reason))
            return Solution(verdict=None, notes=notes, statistics=job.statistics)
    assignment = own_part(formula, answer.assignment)
    return Solution(
        verdict=answer.verdict,
        assignment=assignment,
        notes=tuple(job.notes),
        solver=job.solver,
        statistics=job.statistics,
        strategy=job.strategy if isinstance(job, StrategyJob) else None,
    )


def chosen_entrants(
    solver: object, jobs: object, requested: RequestedCertificates = NO_CERTIFICATES
) -> Entrants:
    commands = (
        [solver] if isinstance(solver, str) else solver or [_default_solver(requested.needs_trace)]
    )
    if not isinstance(commands, list | tuple) or not all(
        isinstance(each, str) and not each.startswith("-") for each in commands
    ):
        raise OptionError("solver takes a command as one string, or a list of such strings")
    if jobs is None:
        cores = min(len(commands) + 1, max(2, os.cpu_count() or 1))
        return Entrants(list(commands), cores if len(commands) > 1 else None)
    if not isinstance(jobs, int) or jobs < 1:
        raise OptionError("--jobs must be 1 or more")
    return Entrants(list(commands), jobs)


def _default_solver(needs_proof: bool) -> str:
    candidates = (name for name in _INSTALLED if recognized(name).proof or not needs_proof)
    return next(filter(shutil.which, candidates), builtin.NAME)
