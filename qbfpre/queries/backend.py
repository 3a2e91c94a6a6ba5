"""What the questions of this package are put to: the preprocessor and `solve`, under one limit."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from qbfpre.certificates.strategy_request import StrategyRequest
from qbfpre.core.monitoring import Monitor, Progress
from qbfpre.errors import Stopped
from qbfpre.formula import Formula
from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.preprocessing import preprocess
from qbfpre.pipeline.results import Result
from qbfpre.solvers import builtin
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.external import SolverError
from qbfpre.solvers.job import PREPROCESSING_SHARE, Entrants
from qbfpre.solvers.requested import NO_CERTIFICATES, RequestedCertificates
from qbfpre.solvers.solving import Solution, chosen_entrants, solved


class Incomplete(SolverError):
    """The time ran out or the solver gave up before the answer was whole."""


class Backend:
    """A method that cannot answer raises GaveUp."""

    def __init__(
        self, options: Options, solver: str | Sequence[str] | None, jobs: int | None
    ) -> None:
        settings.plan(options)
        self._seconds = settings.seconds_allowed(options)
        self._solver, self._jobs = solver, jobs
        self._entrants = chosen_entrants(solver, jobs)
        #: If so, that program answers each question that preprocessing leaves.
        self.names_a_program = bool(solver) and self._entrants.commands != [builtin.NAME]
        self.options = replace(
            options,
            keep=True,
            keep_comments=False,
            time_limit=None,
            timeout=None,
            freeze=(),
            freeze_outermost=False,
        )
        self.deadline = Deadline(self._seconds)

    def start(self, monitor: Monitor) -> None:
        """The time limit counts from now."""
        self.deadline = Deadline(self._seconds, monitor)

    def poll(self, phase: str = "solving", fraction: float = 0.0) -> None:
        self.deadline.monitor.report(fraction, phase)
        self.deadline.left("the search")

    @contextmanager
    def completing(self, failure: str) -> Iterator[None]:
        """For a call that has no way to return "unknown"."""
        try:
            yield
        except GaveUp as reason:
            kind = Stopped if self.deadline.monitor.is_stopped() else Incomplete
            raise kind(f"{failure}: {reason}") from None

    @contextmanager
    def trying_for(self, seconds: float) -> Iterator[None]:
        """Leave the block after so long, or when the solver gives up."""
        whole = self.deadline
        try:
            self.deadline = Deadline(
                min(seconds, whole.left("the search") or seconds), whole.monitor
            )
            yield
        except GaveUp:
            pass
        finally:
            self.deadline = whole

    def preprocess(self, formula: Formula, frozen: Collection[int] = ()) -> Result:
        deadline = self.deadline

        def report(state: Progress) -> None:
            deadline.monitor.report(state.fraction, state.phase)

        def stop() -> bool:
            return deadline.has_used(PREPROCESSING_SHARE)

        result = preprocess(formula, self.options, freeze=frozen, progress=report, stop=stop)
        self.poll("preprocessing", 1.0)  # what a stop leaves is not worth keeping
        return result

    def solve(
        self, formula: Formula, *, move: bool = False, is_preprocessed: bool = False
    ) -> Solution:
        """With the caller's techniques; failing that, those of the preset that are not off.

        A program that was named gets a preprocessed formula as it is.
        """
        options, attempts = self.options, self._attempts()
        if self.names_a_program and is_preprocessed:
            off = {name: False for name, is_on in options.techniques.items() if not is_on}
            attempts = [replace(options, only=[], pipeline=None, techniques=off)]
        return self._first_verdict(formula, attempts, self._entrants, move)

    def _attempts(self) -> list[Options]:
        options, preset = self.options, replace(self.options, only=None, pipeline=None)
        return [options] if preset == options or self.names_a_program else [options, preset]

    def _first_verdict(
        self,
        formula: Formula,
        attempts: list[Options],
        entrants: Entrants,
        move: bool,
        requested: RequestedCertificates = NO_CERTIFICATES,
        strategy: StrategyRequest | None = None,
    ) -> Solution:
        for attempt in attempts:
            self.poll()
            solution = solved(formula, attempt, entrants, self.deadline, move, requested, strategy)
            if solution.verdict is not None:
                return solution
        raise GaveUp(solution.notes[-1])

    def certify(
        self,
        formula: Formula,
        verdict: bool | None,
        requested: RequestedCertificates,
        strategy: StrategyRequest | None = None,
    ) -> Solution:
        """Solve again, from the formula itself, for certificates that have been checked.

        If the caller's solver is not known to write a proof, the default one does.
        """
        proving = replace(requested, verdicts=(False, True))
        entrants = chosen_entrants(self._solver, self._jobs, proving)
        if not entrants.can_prove:
            entrants = chosen_entrants(None, None, proving)
        solution = self._first_verdict(
            formula, self._attempts(), entrants, False, requested, strategy
        )
        if verdict not in (None, solution.verdict):
            raise SolverError("the solver's verdict contradicts a proof")
        return solution
