"""The pipeline as a solver: run it again with larger budgets until it decides the formula.

Each attempt starts from the input, so the last one's trace is a whole proof. The budgets grow
geometrically, so the attempts that fail cost a constant share of the last.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.results import Result
from qbfpre.pipeline.technique import MAX_BOUND
from qbfpre.solvers.deadline import Deadline, GaveUp

NAME = "builtin"

#: Preprocess under these options, and stop early when the function says so.
Attempt: TypeAlias = Callable[[Options, Callable[[], bool]], Result]

_GROWTH = 4
# A complete technique's bounds stand for memory, so they stop growing.
_MOST_BOUND_FACTOR = 16


def decide(attempt: Attempt, options: Options, deadline: Deadline) -> bool:
    """Call `attempt` with growing budgets. The last call decided; otherwise raises GaveUp."""
    # An open formula has no truth value to find.
    options = replace(options, freeze=(), freeze_outermost=False)
    factor, ticks = 1, -1
    while True:
        grown = _grown(options, factor)
        result = attempt(grown, lambda: deadline.has_used(1.0))
        if result.verdict is not None:
            return result.verdict
        deadline.left(f"the solver {NAME}")
        before, ticks = ticks, sum(each.steps for each in result.statistics.techniques.values())
        # A budget that is still tiny may grow and yet buy no further tick.
        if ticks == before and factor >= _MOST_BOUND_FACTOR and not 0 < grown.effort < 1:
            raise GaveUp(f"the solver {NAME} gave up: larger budgets change nothing")
        factor *= _GROWTH


def _grown(options: Options, factor: int) -> Options:
    """Bounds that the caller set stay as they are."""
    plan = settings.plan(options)
    raised = {
        f"{name}-{bound}": min(value * min(factor, _MOST_BOUND_FACTOR), MAX_BOUND)
        for name, bounds in plan.bounds.items()
        if plan.known[name].is_complete
        for bound, value in bounds.items()
        if not isinstance(value, bool)
    }
    return replace(options, effort=options.effort * factor, bounds={**raised, **options.bounds})
