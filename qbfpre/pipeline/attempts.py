"""Attempts: pipelines that run beside the main line, each on a copy of the store.

The rules are not confluent, so a step that helps one attack can spoil another. An attempt that
decides the formula ends the run, and its lines follow those before its checkpoint. Any other leaves
nothing: the main line's output and trace are what they would be without it.

The main line hands over whenever it polls by its ticks, and each attempt then goes on from where it
was, from pause to pause, until it has had its share. No clock takes part in that.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from warnings import warn

from qbfpre.core.budget import UNLIMITED, Budget
from qbfpre.core.checkpoint import copy_of
from qbfpre.core.store import Store
from qbfpre.pipeline.pass_manager import PassManager
from qbfpre.pipeline.results import TechniqueStatistics
from qbfpre.pipeline.schedule import Attempt
from qbfpre.pipeline.settings import Plan
from qbfpre.pipeline.trace_sink import TraceSink

_LATE_TURN = 1_000_000  # ticks, once the main line has ended
_LEAST_TICKS = 100  # for each literal; with fewer, an attempt is not worth its copy

Statistics = dict[str, TechniqueStatistics]


@dataclass
class _Branch:
    attempt: Attempt
    store: Store
    sink: TraceSink
    passes: PassManager
    invocations: Iterator[object]
    #: The main line's ticks and statistics at the checkpoint.
    start: int
    before: Statistics


class Attempts:
    """`store` and `sink` are the main line's."""

    def __init__(
        self, store: Store, sink: TraceSink, plan: Plan, *, qup: bool, paranoid: bool
    ) -> None:
        self._store, self._sink, self._plan = store, sink, plan
        self._qup, self._paranoid = qup, paranoid
        self._running: list[_Branch] = []
        self._spent: list[Statistics] = []
        self._winner: _Branch | None = None

    def start(self, attempt: Attempt, main: PassManager) -> None:
        store, ticks = self._store, int(min(attempt.ticks * self._plan.effort, UNLIMITED))
        if store.literal_count * _LEAST_TICKS > ticks or _universals(store) > attempt.universals:
            return
        sink = self._sink.branch()
        copy = copy_of(store, Budget(store.budget.poll), sink.lines)
        passes = PassManager(
            copy,
            self._plan.of_attempt(attempt),
            lambda name: sink.check(f"the technique {name}"),
            qup=self._qup,
            paranoid=self._paranoid,
            total_ticks=ticks,
            clock=main.clock,
        )
        before = {name: replace(each) for name, each in main.statistics().items()}
        start = store.budget.ticks
        self._running.append(_Branch(attempt, copy, sink, passes, passes.run(), start, before))
        self._spent.append(passes.statistics())
        store.budget.hand_over = self._hand_over(main)
        store.budget.hand_over()

    def _hand_over(self, main: PassManager) -> Callable[[], None]:
        def catch_up() -> None:
            started = main.clock()
            for branch in list(self._running):
                attempt, ticks = branch.attempt, int(self._store.budget.ticks) - branch.start
                self._advance(branch, attempt.lead + ticks * attempt.pace / 100)
            main.seconds_away += main.clock() - started

        return catch_up

    def _advance(self, branch: _Branch, share: float) -> None:
        while int(branch.store.budget.ticks) < share:
            if self._is_over():
                return
            try:
                has_ended = next(branch.invocations, None) is None
            except MemoryError:
                warn("an attempt gave up: out of memory", RuntimeWarning, stacklevel=1)
                break
            if _is_decided(branch.store):
                self._winner, self._store.budget.stopped = branch, True
            elif has_ended:
                break
        else:
            return
        self._running.remove(branch)
        if not self._running:
            self._sink.release()

    def _is_over(self) -> bool:
        return self._store.budget.stopped or _is_decided(self._store)

    def finish(self, main: Statistics) -> tuple[Store, Statistics]:
        """After the main line's end: the store that is the result, with its trace written.

        All work counts in the statistics, but only the changes that led to that store.
        """
        self._store.budget.hand_over = None
        while self._running and not self._is_over():
            for branch in list(self._running):
                self._advance(branch, int(branch.store.budget.ticks) + _LATE_TURN)
        winner = None if _is_decided(self._store) else self._winner
        self._sink.release(winner.sink if winner else None)
        kept = [winner.before, winner.passes.statistics()] if winner else [main]
        totals = {name: _total(name, [main, *self._spent], kept) for name in main}
        self._running, self._winner = [], None
        return winner.store if winner else self._store, totals


def _is_decided(store: Store) -> bool:
    return store.refuted or store.clause_count == 0


def _universals(store: Store) -> int:
    return sum(store.occurs(2 * int(variable)) for variable in store.variables.universals)


def _total(name: str, worked: list[Statistics], kept: list[Statistics]) -> TechniqueStatistics:
    work = [each[name] for each in worked if name in each]
    effects = [each[name] for each in kept if name in each]
    counters = Counter[str]()
    for each in work:
        counters.update(each.counters)
    return TechniqueStatistics(
        turns=sum(each.turns for each in work),
        steps=sum(each.steps for each in work),
        seconds=sum(each.seconds for each in work),
        counters=dict(counters),
        changes=sum(each.changes for each in effects),
        clauses_removed=sum(each.clauses_removed for each in effects),
        literals_removed=sum(each.literals_removed for each in effects),
    )
