"""Turn a solver's answer for the preprocessed formula into one for the original.

An answer does not say who wrote it. So its move is confirmed, and completed, by solving.
"""

from collections.abc import Sequence

from qbfpre.certificates.proof_files import ProofError
from qbfpre.certificates.restoring import Answer, reconstruct
from qbfpre.core.monitoring import Monitor, ProgressFunction, StopFunction
from qbfpre.errors import OptionError
from qbfpre.formats.files import File
from qbfpre.formula import Formula
from qbfpre.solvers.deadline import Deadline, GaveUp


def restore(
    formula: Formula | File,
    trace: File,
    answer: Answer | File | None = None,
    *,
    keep: bool | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    confirm: bool = True,
    progress: ProgressFunction | None = None,
    stop: StopFunction | None = None,
) -> Answer:
    """The answer for `formula`, given its trace and the answer for what that trace leaves.

    No answer is needed if the trace decides the formula. For a true formula, every variable of
    an outermost existential block gets a value. For a false one, an outermost universal block
    gets values only if the trace tells them. `keep=False` says that the solver saw renumbered
    variables; by default the counts in the answer tell, and without counts the numbers are
    taken as kept. The steps are not verified; `check` does that. Raises ProofError if the trace
    or the answer does not belong to the formula.

    The answer's move is completed and confirmed by calls of `solve` with this `solver`; past
    `time_limit`, that is a SolverError. `confirm=False` takes a move that lacks no value as it is.
    """
    monitor = Monitor(progress, stop)
    complete = Completer(solver, time_limit, monitor)
    return reconstruct(
        formula, trace, answer, complete, is_trusted=not confirm, keep=keep, monitor=monitor
    )


class Completer:
    """A completion that calls `solve`, which is loaded only when there is something to solve."""

    def __init__(
        self, solver: str | None, time_limit: float | None, monitor: Monitor | None = None
    ) -> None:
        if not isinstance(solver, str | None):
            raise OptionError("solver takes a command as one string")
        if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit >= 0):
            raise OptionError(f"the time limit must be a number from 0 up, not {time_limit!r}")
        self._solver, self._monitor = solver, monitor
        self._seconds = None if time_limit == float("inf") else time_limit

    def __call__(self, formula: Formula, values: list[int]) -> Sequence[int]:
        from qbfpre.pipeline.options import Options
        from qbfpre.solvers import outer_assignment
        from qbfpre.solvers.solving import SolverError, chosen_entrants, solved

        # Only now, since the answer may come through a pipe.
        deadline = Deadline(self._seconds, self._monitor)

        def decide(rest: Formula) -> bool:
            deadline.left("the solver")
            solution = solved(rest, Options(), chosen_entrants(self._solver, None), deadline)
            if solution.verdict is None:
                raise GaveUp(solution.notes[-1])
            return solution.verdict

        goal = outer_assignment.outermost(formula).goal
        if not values and not goal:  # nobody asked the solver for them
            return ()
        try:
            return outer_assignment.winning(formula, values, decide, deadline)
        except outer_assignment.NoWinningMove:
            claim = f"the answer says that the preprocessed formula is {str(goal).lower()}"
            raise ProofError(f"{claim}, but no move wins") from None
        except GaveUp as reason:
            deadline.monitor.poll("confirming the move")
            raise SolverError(f"the answer's move could not be confirmed: {reason}") from None
