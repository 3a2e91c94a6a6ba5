"""A portfolio: solvers side by side. The first answer wins, and the rest are stopped.

Every entrant gets the same formula, so any answer continues the same trace. A race returns only
when all its threads and processes have ended.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path
from threading import Event
from time import monotonic

from qbfpre.certificates.restoring import reconstruct
from qbfpre.formula import Formula
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.preprocessing import preprocess, preprocess_abridged
from qbfpre.pipeline.registry import with_plugins
from qbfpre.pipeline.results import Result
from qbfpre.solvers import builtin, known
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.external import External, Reply, SolverError

_POLL_SECONDS = 0.1


class Own:
    """Our own search, as an entrant. It runs on a thread, and its SAT solver frees the GIL."""

    kind = known.Known(builtin.NAME, proof=(), trusted=(True, False))
    name = f"the solver {builtin.NAME}"

    def __init__(self, options: Options, plain: bool, scratch: Path, deadline: Deadline) -> None:
        self.cancelled: Callable[[], bool] = lambda: False
        racers = [name for name, each in with_plugins(options.plugins).items() if each.races]
        self._options = replace(options, only=None, techniques={}, pipeline=",".join(racers))
        self._plain, self._trace, self._deadline = plain, scratch / "own.qrat", deadline

    def ask(self, formula: Formula, *, values: bool = False, proof: bool = False) -> Reply:
        trace = self._trace if proof else None
        qrat, qratplus = (trace, None) if self._plain else (None, trace)

        def attempt(options: Options, stop: Callable[[], bool]) -> Result:
            if self.cancelled():
                raise GaveUp(f"{self.name} ran out of time")

            def is_over() -> bool:
                return stop() or self.cancelled()

            if values and not proof:
                return preprocess_abridged(formula, options, self._trace, None, is_over)
            return preprocess(formula, options, qrat=qrat, qratplus=qratplus, stop=is_over)

        verdict = builtin.decide(attempt, self._options, self._deadline)
        move = reconstruct(formula, self._trace).assignment if values else ()
        return Reply(verdict, move, self._trace, [], is_trace=True)


class Race:
    """At most `jobs` entrants run at a time, in their order. They share a time limit evenly.

    Once one has won, it alone answers the questions that follow.
    """

    def __init__(self, entrants: Sequence[External | Own], jobs: int, deadline: Deadline) -> None:
        assert entrants and jobs >= 1
        self._entrants, self._jobs, self._deadline = list(entrants), jobs, deadline

    @property
    def kind(self) -> known.Known:
        return self._entrants[0].kind

    @property
    def name(self) -> str:
        return self._entrants[0].name if len(self._entrants) == 1 else "the solvers"

    @property
    def programs(self) -> str:
        """Those that are still in the race, for a person to read."""
        return ", ".join(each.name.removeprefix("the solver ") for each in self._entrants)

    def ask(self, formula: Formula, *, values: bool = False, proof: bool = False) -> Reply:
        able = [each for each in self._entrants if not proof or each.kind.proof is not None]
        if len(able) < 2:
            self._entrants = able or self._entrants[:1]
            return self._entrants[0].ask(formula, values=values, proof=proof)
        over, seconds = Event(), self._deadline.left(self.name)
        share = float("inf") if seconds is None else seconds / -(-len(able) // self._jobs)

        def enter(entrant: External | Own) -> Reply:
            due = monotonic() + share
            entrant.cancelled = lambda: over.is_set() or monotonic() > due
            try:
                return entrant.ask(formula, values=values, proof=proof)
            except SolverError:
                if entrant.cancelled():
                    raise GaveUp(f"{entrant.name} ran out of time") from None
                raise
            finally:
                entrant.cancelled = lambda: False

        with ThreadPoolExecutor(self._jobs) as pool:
            runs = {pool.submit(enter, entrant): entrant for entrant in able}
            try:
                waiting = set(runs)
                while waiting:
                    ended, waiting = wait(waiting, _POLL_SECONDS, FIRST_COMPLETED)
                    for run in ended:
                        if not isinstance(run.exception(), GaveUp | SolverError):
                            self._entrants = [runs[run]]
                            return run.result()
            finally:
                over.set()
                pool.shutdown(cancel_futures=True)
        failures = [failure for run in runs if (failure := run.exception())]
        raise next((each for each in failures if isinstance(each, SolverError)), failures[0])
