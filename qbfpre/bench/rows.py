"""What a run was asked to do, and what came of it. The stored format is these fields."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Literal, TypeAlias

from qbfpre.errors import OptionError
from qbfpre.pipeline.results import TechniqueStatistics

Status: TypeAlias = Literal[
    "decided",  # by the preprocessor alone
    "solved",
    "undecided",  # the solver exited with no verdict, or there is no solver
    "preprocess-timeout",
    "preprocess-crash",
    "solve-timeout",
    "solve-crash",
    "unreadable",
]
Check: TypeAlias = Literal["verified", "failed", "timeout"]
#: What ended a stage early: a time limit that the program keeps itself, the limit on CPU time, or
#: the far larger one on the clock.
Stop: TypeAlias = Literal["none", "own-limit", "cpu-limit", "clock-limit"]

_LARGEST_LIMIT = 10**8


@dataclass(frozen=True, kw_only=True)
class Limits:
    """CPU seconds for each stage of a run, and the address space of each process."""

    preprocess_seconds: int = 10
    solve_seconds: int = 5
    check_seconds: int = 100
    memory_mib: int = 4096
    #: In place of `solve_seconds`: the solver gets what preprocessing leaves of these.
    total_seconds: int | None = None

    def for_preprocessing(self) -> int:
        """The CPU seconds that all preprocessors of a configuration share."""
        return min(self.preprocess_seconds, self.total_seconds or _LARGEST_LIMIT)

    def __post_init__(self) -> None:
        for limit in fields(self):
            value = getattr(self, limit.name)
            if value is None and limit.default is None:
                continue
            if not isinstance(value, int) or not 1 <= value <= _LARGEST_LIMIT:
                name = limit.name.replace("_", "-")
                raise OptionError(f"{name} must be a whole number from 1 to {_LARGEST_LIMIT:,}")


@dataclass(frozen=True, kw_only=True)
class Setup:
    """All that decides whether a stored row may stand in for a run."""

    config: str
    formula_sha256: str
    preprocessor: str  # a command line; empty for none
    preprocessor_version: str
    solver: str
    solver_version: str
    preprocess_limit: int | None  # None for a stage that is not part of the run
    solve_limit: int | None
    check_limit: int | None
    memory_limit_mib: int
    total_limit: int | None = None  # shared by both stages; then there is no solve_limit


@dataclass(frozen=True, kw_only=True)
class Row:
    """One formula under one configuration. None stands for what was not measured."""

    formula: str
    setup: Setup
    status: Status
    verdict: bool | None = None
    check: Check | None = None
    preprocess_seconds: float | None = None
    solve_seconds: float | None = None
    check_seconds: float | None = None
    preprocess_mib: int | None = None
    solve_mib: int | None = None
    clauses_before: int | None = None
    literals_before: int | None = None
    clauses_after: int | None = None
    literals_after: int | None = None
    message: str = ""
    #: Each is "none", "own-limit", "cpu-limit" or "clock-limit": what ended that stage early.
    preprocess_stop: Stop | None = None
    solve_stop: Stop | None = None
    check_stop: Stop | None = None
    #: Of qbfpre's techniques, by name, added up over a chain.
    techniques: dict[str, TechniqueStatistics] | None = field(default=None, hash=False)

    @property
    def seconds(self) -> float:
        """The CPU time of preprocessing and solving."""
        return (self.preprocess_seconds or 0.0) + (self.solve_seconds or 0.0)


def added(runs: Iterable[Mapping[str, TechniqueStatistics]]) -> dict[str, TechniqueStatistics]:
    totals: dict[str, TechniqueStatistics] = {}
    for run in runs:
        for name, each in run.items():
            total = totals.setdefault(name, TechniqueStatistics())
            for key, value in vars(each).items():
                if key != "counters":
                    setattr(total, key, getattr(total, key) + value)
            for key, number in each.counters.items():
                total.counters[key] = total.counters.get(key, 0) + number
    return totals
