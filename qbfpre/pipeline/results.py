"""What a run reports."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from qbfpre.core.monitoring import Progress as Progress
from qbfpre.formula import Formula, flat


@dataclass(frozen=True, kw_only=True)
class Size:
    """Only variables that occur in a clause count."""

    variables: int
    universals: int
    clauses: int
    literals: int


@dataclass(kw_only=True)
class TechniqueStatistics:
    """What a technique did in all its turns (invocations). A net removal may be negative."""

    turns: int = 0
    #: Clauses added plus clauses removed.
    changes: int = 0
    clauses_removed: int = 0
    literals_removed: int = 0
    #: Ticks of its budget, not lines of a proof.
    steps: int = 0
    seconds: float = 0.0
    #: What it counted of its own; a plugin does so with `Editor.count`.
    counters: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Statistics:
    """What a run did, in all and by technique."""

    #: Each has `variables`, `universals`, `clauses` and `literals`.
    before: Size
    after: Size
    #: Each has `turns`, `changes`, `clauses_removed`, `literals_removed`, `steps`, `seconds`
    #: and `counters`.
    techniques: dict[str, TechniqueStatistics]
    seconds: float
    #: Whether the time limit or `stop` ended the run.
    stopped_early: bool


@dataclass(frozen=True, kw_only=True)
class Result:
    """What `preprocess` returns."""

    #: True or false exactly when the input is.
    formula: Formula
    #: The truth value, or None if the run did not decide it.
    verdict: bool | None
    statistics: Statistics
    #: With `keep=False`, the old numbers of the variables 1 to n.
    _old_numbers: Sequence[int] = field(default=(), compare=False, repr=False)

    @property
    def numbering(self) -> dict[int, int]:
        """A new dict from the old number of each variable of `formula` to its number there."""
        if self._old_numbers:
            return {old: new for new, old in enumerate(self._old_numbers, 1)}
        return {old: old for old in sorted(map(int, flat(self.formula).quantified))}
