"""The pipeline as a solver: run it again with larger budgets until it decides the formula."""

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
# Expansion decides any formula if it is given room. Room is memory, so it stops growing.
_EXPANSION, _MOST_ROOM = "exp", 16


def decide(attempt: Attempt, options: Options, deadline: Deadline) -> bool:
    """Call `attempt` with growing budgets. The last call decided; otherwise raises GaveUp."""
    # An open formula has no truth value to find.
    options = replace(options, freeze=(), freeze_outermost=False)
    factor, steps = 1, -1
    while True:
        grown = _grown(options, factor)
        result = attempt(grown, lambda: deadline.has_used(1.0))
        if result.verdict is not None:
            return result.verdict
        deadline.left(f"the solver {NAME}")
        before, steps = steps, sum(each.steps for each in result.statistics.techniques.values())
        # A budget that is still tiny may grow and yet buy no further step.
        if steps == before and factor >= _MOST_ROOM and not 0 < grown.effort < 1:
            raise GaveUp(f"the solver {NAME} gave up: larger budgets change nothing")
        factor *= _GROWTH


def _grown(options: Options, factor: int) -> Options:
    """Bounds that the caller set stay as they are."""
    room = {
        f"{_EXPANSION}-{name}": min(value * min(factor, _MOST_ROOM), MAX_BOUND)
        for name, value in settings.plan(options).bounds.get(_EXPANSION, {}).items()
    }
    return replace(options, effort=options.effort * factor, bounds={**room, **options.bounds})
