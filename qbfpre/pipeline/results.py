"""What a run reports."""

from dataclasses import dataclass, field

from qbfpre.formula import Formula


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
    before: Size
    after: Size
    techniques: dict[str, TechniqueStatistics]
    seconds: float
    #: Whether the time limit or `stop` ended the run.
    stopped_early: bool


@dataclass(frozen=True, kw_only=True)
class Result:
    #: True or false exactly when the input is.
    formula: Formula
    #: The truth value, or None if the run did not decide it.
    verdict: bool | None
    statistics: Statistics


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a run, many times a second and after each turn that changed the formula."""

    technique: str
    turn_ended: bool
    clauses: int
    literals: int
    seconds: float
    #: A rough share of the work done, from 0 to 1.
    fraction: float
