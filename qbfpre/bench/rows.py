"""What a run was asked to do, and what came of it. The stored format is these fields."""

from dataclasses import dataclass, fields
from typing import Literal, TypeAlias

from qbfpre.errors import OptionError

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
        return min(self.preprocess_seconds, self.total_seconds or _LARGEST_LIMIT)

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is None and field.default is None:
                continue
            if not isinstance(value, int) or not 1 <= value <= _LARGEST_LIMIT:
                name = field.name.replace("_", "-")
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

    @property
    def seconds(self) -> float:
        """The CPU time of preprocessing and solving."""
        return (self.preprocess_seconds or 0.0) + (self.solve_seconds or 0.0)
