"""Invoking the techniques' passes, each under a budget of ticks.

A technique earns ticks for each literal that enters the formula, its own additions aside,
so the work grows with the formula and no faster. One whose invocations change nothing earns less.

On a large formula, work must also pay as it goes. A search gets its ticks in growing slices, and
a repetition its further rounds, only while they remove enough.
"""

from collections.abc import Callable, Iterator
from time import perf_counter
from warnings import warn

from qbfpre.core.budget import UNLIMITED, Abandoned
from qbfpre.core.invariants import violation
from qbfpre.core.propagator import Propagator
from qbfpre.core.scratch import Marks
from qbfpre.core.store import Store
from qbfpre.errors import TechniqueError
from qbfpre.pipeline.results import TechniqueStatistics
from qbfpre.pipeline.schedule import Attempt, Group
from qbfpre.pipeline.settings import Plan
from qbfpre.pipeline.technique import NO_CEILING, Context, Pass, Technique

_HEAD_START = 50_000  # every formula counts as so many literals larger
_LEAST_SHARE = 1 / 16
_LEAST_ALLOWANCE = 100_000_000
_GROWTH = 4
_LARGE = 1_000_000  # literals
_FIRST_SLICE = 2_000_000
# The most ticks that removing a literal may take in a slice, and changing a clause in a round.
_SLICE_PRICE, _ROUND_PRICE = 1000, 1000


class _Account:
    """One technique's instance, and the ticks that it may still spend."""

    def __init__(self, technique: Technique) -> None:
        self.technique = technique
        self.instance: Pass | None = None
        self.statistics = TechniqueStatistics()
        self.credit = 0.0
        self.share = 1.0
        self.was_abandoned = False
        self.inflow_seen = -_HEAD_START


class PassManager:
    """`after_pass` hears the name of each technique that has just changed the formula.

    Under a time limit, `spare_seconds` tells how long an open-ended last pass may still go on.
    If `paranoid`, the invariants are checked after each invocation. All of them together may spend
    `total_ticks`.
    """

    def __init__(
        self,
        store: Store,
        plan: Plan,
        after_pass: Callable[[str], None],
        *,
        qup: bool,
        paranoid: bool,
        spare_seconds: Callable[[], float] | None = None,
        total_ticks: int = UNLIMITED,
        clock: Callable[[], float] = perf_counter,
    ) -> None:
        self.clock = clock
        self._store = store
        self._plan = plan
        self._after_pass = after_pass
        self._qup = qup
        self._paranoid = paranoid
        self._spare_seconds = spare_seconds
        self._propagator = Propagator(store)
        self._marks = Marks()
        self._accounts = {name: _Account(plan.known[name]) for name in plan.bounds}
        self._total_ticks = total_ticks
        self.current = ""
        #: The time that attempts have taken in the middle of its passes.
        self.seconds_away = 0.0

    def open_with(self, name: str) -> None:
        """An extra invocation before all others, which takes nothing from the later ones."""
        if name in self._accounts and not self._is_over():
            account = _Account(self._plan.known[name])
            account.statistics = self._accounts[name].statistics
            self._invoke(account, False)

    def statistics(self) -> dict[str, TechniqueStatistics]:
        return {name: account.statistics for name, account in self._accounts.items()}

    def run(self) -> Iterator[Attempt | str]:
        """Pauses after each invocation, and at each attempt, which is for the caller to start."""
        yield from self._repeat(self._plan.order)
        # Their memory is free before the output takes its own.
        self._propagator = Propagator(self._store)
        for account in self._accounts.values():
            account.instance = None

    def _repeat(self, group: Group) -> Iterator[Attempt | str]:
        rounds = 0
        while group.rounds is None or rounds < group.rounds:
            rounds += 1
            before, ticks = self._changes(), self._store.budget.ticks
            for place, item in enumerate(group.items, 1):
                if self._is_over():
                    return
                if isinstance(item, str):
                    is_last = group is self._plan.order and place == len(group.items)
                    self._invoke(self._accounts[item], is_last)
                yield from self._repeat(item) if isinstance(item, Group) else [item]
            changes, ticks = self._changes() - before, self._store.budget.ticks - ticks
            if not changes or (self._is_large() and ticks > _FIRST_SLICE + _ROUND_PRICE * changes):
                return

    def _is_large(self) -> bool:
        return int(self._store.literal_count) > _LARGE * self._plan.effort

    def _changes(self) -> int:
        return self._store.added + self._store.removed

    def _is_over(self) -> bool:
        store = self._store
        is_spent = store.budget.ticks >= self._total_ticks
        return store.refuted or store.clause_count == 0 or is_spent or store.budget.poll()

    def _invoke(self, account: _Account, is_last: bool) -> None:
        store, technique = self._store, account.technique
        earned = int(store.inflow - account.inflow_seen) * technique.rate * account.share
        account.credit += min(earned, technique.ceiling) * self._plan.effort
        if not technique.resumes:  # it starts over, so saving up only buys a longer failure
            account.credit = min(account.credit, technique.ceiling * self._plan.effort)
        account.inflow_seen = store.inflow
        if is_last and self._spare_seconds and technique.open_ended:
            self._persist(account, self._spare_seconds)
        elif self._is_large() and technique.resumes and technique.ceiling < NO_CEILING:
            self._spend_in_slices(account)
        else:
            self._spend(account)

    def _spend_in_slices(self, account: _Account) -> None:
        store, left, size = self._store, account.credit, _FIRST_SLICE
        while left >= 1 and not self._is_over():
            granted = account.credit = min(left, size)
            literals = store.literal_count
            self._spend(account)
            spent = granted - account.credit
            left, size = left - spent, 2 * size
            if spent < granted:  # it is done
                break
            if spent > _SLICE_PRICE * int(literals - store.literal_count):
                left, account.share = 0, _LEAST_SHARE**2
        account.credit = left

    def _persist(self, account: _Account, spare_seconds: Callable[[], float]) -> None:
        """Search that has not converged in one budget seldom does in the next, and a solver is
        waiting. So it starts over with more only while that should end within the spare time.
        With no universal left, it is the solver, and goes on."""
        self._store.collect_garbage()
        allowance = max(account.credit, _LEAST_ALLOWANCE)
        if len(self._store.variables.universals) == 0:
            allowance = UNLIMITED
        while True:
            account.credit, seconds = allowance, account.statistics.seconds
            self._spend(account)
            if account.was_abandoned:  # as for want of memory, which more ticks do not mend
                return
            allowance *= _GROWTH
            expected = _GROWTH * (account.statistics.seconds - seconds)
            if self._is_over() or allowance >= UNLIMITED or expected > spare_seconds():
                return

    def _spend(self, account: _Account) -> None:
        store, technique = self._store, account.technique
        if account.credit < 1:
            return
        self.current = technique.name
        store.collect_garbage(not technique.resumes)
        changes, ticks = self._changes(), store.budget.ticks
        store.budget.limit = min(ticks + int(min(account.credit, UNLIMITED)), self._total_ticks)
        self._work(account)
        if self._paranoid and (fault := violation(store, self._propagator)):
            raise TechniqueError(f"after the technique {technique.name}, {fault}")
        account.credit -= int(store.budget.ticks - ticks)
        account.inflow_seen = store.inflow
        if self._changes() != changes or store.refuted:
            account.share = min(1.0, account.share * 4)
            self._after_pass(technique.name)
        elif store.budget.ticks - ticks > store.literal_count:
            account.share = max(_LEAST_SHARE, account.share / 2)

    def _work(self, account: _Account) -> None:
        store, statistics = self._store, account.statistics
        started, ticks, changes = self._own_seconds(), store.budget.ticks, self._changes()
        clauses, literals = store.clause_count, store.literal_count
        if account.instance is None:
            bounds = self._plan.bounds[account.technique.name]
            counters = statistics.counters
            account.instance = account.technique.start(
                Context(store, self._propagator, self._marks, bounds, self._qup, counters)
            )
        account.was_abandoned = False
        try:
            account.instance.run()
        except Abandoned as cause:
            account.was_abandoned = True
            if cause.args:
                warn(f"{account.technique.name} gave up: {cause}", RuntimeWarning, stacklevel=1)
        statistics.turns += 1
        statistics.changes += self._changes() - changes + store.refuted
        statistics.clauses_removed += clauses - (1 if store.refuted else store.clause_count)
        statistics.literals_removed += literals - (0 if store.refuted else store.literal_count)
        statistics.steps += store.budget.ticks - ticks
        statistics.seconds += self._own_seconds() - started

    def _own_seconds(self) -> float:
        return self.clock() - self.seconds_away
