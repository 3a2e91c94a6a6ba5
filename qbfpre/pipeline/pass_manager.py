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
        self.inflow_seen = -_HEAD_START


class PassManager:
    """`after_pass` hears the name of each technique that has just changed the formula.

    If `has_time_limit`, an open-ended last pass gets more ticks. If `paranoid`, the invariants are
    checked after each invocation. All of them together may spend `total_ticks`.
    """

    def __init__(
        self,
        store: Store,
        plan: Plan,
        after_pass: Callable[[str], None],
        *,
        qup: bool,
        paranoid: bool,
        has_time_limit: bool = False,
        total_ticks: int = UNLIMITED,
        clock: Callable[[], float] = perf_counter,
    ) -> None:
        self.clock = clock
        self._store = store
        self._plan = plan
        self._after_pass = after_pass
        self._qup = qup
        self._paranoid = paranoid
        self._has_time_limit = has_time_limit
        self._propagator = Propagator(store)
        self._marks = Marks()
        self._accounts = {name: _Account(plan.known[name]) for name in plan.bounds}
        self._total_ticks = total_ticks
        self.current = ""
        #: The time that attempts have taken in the middle of its passes.
        self.seconds_away = 0.0

    def statistics(self) -> dict[str, TechniqueStatistics]:
        return {name: account.statistics for name, account in self._accounts.items()}

    def run(self) -> Iterator[Attempt | str]:
        """Pauses in and after invocations, and at each attempt, which is the caller's to start."""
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
                    yield from self._invoke(self._accounts[item], is_last)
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

    def _invoke(self, account: _Account, is_last: bool) -> Iterator[str]:
        store, technique = self._store, account.technique
        earned = int(store.inflow - account.inflow_seen) * technique.rate * account.share
        account.credit += min(earned, technique.ceiling) * self._plan.effort
        if not technique.resumes:  # it starts over, so saving up only buys a longer failure
            account.credit = min(account.credit, technique.ceiling * self._plan.effort)
        account.inflow_seen = store.inflow
        if is_last and self._has_time_limit and technique.open_ended:
            account.credit = max(account.credit, self._last_allowance())
        if self._is_large() and technique.resumes and technique.ceiling < NO_CEILING:
            yield from self._spend_in_slices(account)
        else:
            yield from self._spend(account)

    def _spend_in_slices(self, account: _Account) -> Iterator[str]:
        store, left, size = self._store, account.credit, _FIRST_SLICE
        while left >= 1 and not self._is_over():
            granted = account.credit = min(left, size)
            literals = store.literal_count
            yield from self._spend(account)
            spent = granted - account.credit
            left, size = left - spent, 2 * size
            if spent < granted:  # it is done
                break
            if spent > _SLICE_PRICE * int(literals - store.literal_count):
                left, account.share = 0, _LEAST_SHARE**2
        account.credit = left

    def _last_allowance(self) -> int:
        """A solver is waiting, so this does not grow with the limit: more time must not make the
        answer later. With no universal left, the search is the solver, and goes on."""
        self._store.collect_garbage()
        return _LEAST_ALLOWANCE if len(self._store.variables.universals) else UNLIMITED

    def _spend(self, account: _Account) -> Iterator[str]:
        store, technique = self._store, account.technique
        if account.credit < 1:
            return
        self.current = technique.name
        store.collect_garbage(not technique.resumes)
        changes, ticks = self._changes(), store.budget.ticks
        store.budget.limit = min(ticks + int(min(account.credit, UNLIMITED)), self._total_ticks)
        for _ in self._work(account):
            if self._changes() == changes and not store.refuted:  # else it has yet to be checked
                yield technique.name
        if self._paranoid and (fault := violation(store, self._propagator)):
            raise TechniqueError(f"after the technique {technique.name}, {fault}")
        account.credit -= int(store.budget.ticks - ticks)
        account.inflow_seen = store.inflow
        if self._changes() != changes or store.refuted:
            account.share = min(1.0, account.share * 4)
            self._after_pass(technique.name)
        elif store.budget.ticks - ticks > store.literal_count:
            account.share = max(_LEAST_SHARE, account.share / 2)

    def _work(self, account: _Account) -> Iterator[None]:
        """The statistics are current at each pause, since there may be no further stretch."""
        store, statistics, stretches = self._store, account.statistics, self._stretches(account)
        statistics.turns += 1
        has_ended = False
        while not has_ended:
            started, ticks = self._own_seconds(), store.budget.ticks
            changes, clauses, literals = self._effects()
            has_ended = next(stretches, True) is not None
            all_changes, clauses_left, literals_left = self._effects()
            statistics.changes += all_changes - changes
            statistics.clauses_removed += clauses - clauses_left
            statistics.literals_removed += literals - literals_left
            statistics.steps += store.budget.ticks - ticks
            statistics.seconds += self._own_seconds() - started
            if not has_ended:
                yield

    def _stretches(self, account: _Account) -> Iterator[None]:
        technique = account.technique
        if account.instance is None:
            bounds, counters = self._plan.bounds[technique.name], account.statistics.counters
            account.instance = technique.start(
                Context(self._store, self._propagator, self._marks, bounds, self._qup, counters)
            )
        try:
            yield from account.instance.run() or ()
        except Abandoned as cause:
            if cause.args:
                warn(f"{technique.name} gave up: {cause}", RuntimeWarning, stacklevel=1)

    def _effects(self) -> tuple[int, int, int]:
        """The changes so far, and the clauses and literals that OUT would have."""
        store = self._store
        if store.refuted:
            return self._changes() + 1, 1, 0
        return self._changes(), store.clause_count, store.literal_count

    def _own_seconds(self) -> float:
        return self.clock() - self.seconds_away
