"""Giving the techniques their turns, each under a budget of steps.

A technique earns steps for each literal that enters the formula, its own additions aside,
so the work grows with the formula and no faster. One whose turns change nothing earns less.
"""

from collections.abc import Callable
from contextlib import suppress
from time import perf_counter

from qbfpre.core.budget import UNLIMITED, Abandoned
from qbfpre.core.propagator import Propagator
from qbfpre.core.scratch import Marks
from qbfpre.core.store import Store
from qbfpre.pipeline.registry import techniques
from qbfpre.pipeline.results import TechniqueStatistics
from qbfpre.pipeline.schedule import Group
from qbfpre.pipeline.settings import Plan
from qbfpre.pipeline.technique import Context, Worker

_HEAD_START = 50_000  # every formula counts as so many literals larger
_LEAST_SHARE = 1 / 16


class _Account:
    """One technique's worker, and the steps that it may still spend."""

    def __init__(self, name: str) -> None:
        self.technique = techniques()[name]
        self.worker: Worker | None = None
        self.statistics = TechniqueStatistics()
        self.credit = 0.0
        self.share = 1.0
        self.inflow_seen = -_HEAD_START


class Pipeline:
    """`after_turn` hears the name of each technique that has just changed the formula."""

    def __init__(
        self,
        store: Store,
        plan: Plan,
        after_turn: Callable[[str], None],
        *,
        qup: bool,
        timed: bool,
    ) -> None:
        self._store = store
        self._plan = plan
        self._after_turn = after_turn
        self._qup = qup
        self._timed = timed
        self._propagator = Propagator(store)
        self._marks = Marks()
        self._accounts = {name: _Account(name) for name in plan.bounds}
        self.current = ""

    def run(self) -> dict[str, TechniqueStatistics]:
        self._repeat(self._plan.order)
        for account in self._accounts.values():
            account.worker = None  # their memory is free before the output takes its own
        return {name: account.statistics for name, account in self._accounts.items()}

    def _repeat(self, group: Group) -> None:
        rounds = 0
        while group.rounds is None or rounds < group.rounds:
            rounds += 1
            before = self._changes()
            for place, item in enumerate(group.items, 1):
                if self._is_over():
                    return
                if isinstance(item, str):
                    is_last = group is self._plan.order and place == len(group.items)
                    self._turn(self._accounts[item], is_last)
                else:
                    self._repeat(item)
            if self._changes() == before:
                return

    def _changes(self) -> int:
        return self._store.added + self._store.removed

    def _is_over(self) -> bool:
        store = self._store
        return store.refuted or store.clause_count == 0 or store.budget.look_up()

    def _turn(self, account: _Account, is_last: bool) -> None:
        store, technique = self._store, account.technique
        earned = int(store.inflow - account.inflow_seen) * technique.rate * account.share
        account.credit += min(earned, technique.ceiling) * self._plan.effort
        account.inflow_seen = store.inflow
        if is_last and self._timed and technique.open_ended:
            account.credit = UNLIMITED
        if account.credit < 1:
            return
        self.current = technique.name
        store.tidy()
        changes, steps = self._changes(), store.budget.steps
        store.budget.limit = steps + int(min(account.credit, UNLIMITED))
        self._work(account)
        account.credit -= int(store.budget.steps - steps)
        account.inflow_seen = store.inflow
        if self._changes() != changes or store.refuted:
            account.share = min(1.0, account.share * 4)
            self._after_turn(technique.name)
        elif store.budget.steps - steps > store.literal_count:
            account.share = max(_LEAST_SHARE, account.share / 2)

    def _work(self, account: _Account) -> None:
        store, statistics = self._store, account.statistics
        started, steps, changes = perf_counter(), store.budget.steps, self._changes()
        clauses, literals = store.clause_count, store.literal_count
        if account.worker is None:
            bounds = self._plan.bounds[account.technique.name]
            account.worker = account.technique.start(
                Context(store, self._propagator, self._marks, bounds, self._qup)
            )
        with suppress(Abandoned):
            account.worker.run()
        statistics.turns += 1
        statistics.changes += self._changes() - changes + store.refuted
        statistics.clauses_removed += clauses - (1 if store.refuted else store.clause_count)
        statistics.literals_removed += literals - (0 if store.refuted else store.literal_count)
        statistics.steps += store.budget.steps - steps
        statistics.seconds += perf_counter() - started
