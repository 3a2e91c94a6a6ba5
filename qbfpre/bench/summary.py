"""Scores of the configurations, and the contradictions among their rows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, geometric_mean

from qbfpre.bench.rows import Row
from qbfpre.errors import printable

_PENALTY_FACTOR = 2


@dataclass(frozen=True, kw_only=True)
class Score:
    """How one configuration did. docs/experiments.md defines each figure."""

    config: str
    runs: int
    solved: int
    decided: int
    only: int
    cut_off: int
    par2: float | None
    size_left: float | None
    preprocess_seconds: float
    #: None where no trace was to be checked.
    verified: int | None
    #: Runs in which qbfpre met its own time limit. None where no row can tell.
    stopped_early: int | None = None
    #: The number of formulas that `size_left` rests on.
    size_formulas: int = 0


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What an experiment found: a row for each run, and a score for each configuration."""

    rows: list[Row]
    scores: list[Score]
    #: Verdicts that disagree, traces that fail, and runs that could not be done as planned.
    problems: list[str]


def summarize(rows: list[Row], names: Sequence[str], problems: Iterable[str] = ()) -> Summary:
    formulas = by_formula(rows)
    solvers = {name: [r for r in runs if r.verdict is not None] for name, runs in formulas.items()}
    sized = comparable_in_size(rows, len(names))
    allowed = time_allowed(rows)

    def score(name: str) -> Score:
        own = [row for row in rows if row.setup.config == name]
        solved = [row for row in own if row.verdict is not None]
        times = [_PENALTY_FACTOR * allowed if row.verdict is None else row.seconds for row in own]
        shares = [share for row in own if row.formula in sized and (share := _share_left(row))]
        checked = any(row.setup.check_limit for row in own)
        stops = [row.preprocess_stop for row in own if row.techniques is not None]
        return Score(
            config=name,
            runs=len(own),
            solved=len(solved),
            decided=sum(row.status == "decided" for row in own),
            only=sum(len(solvers[row.formula]) == 1 for row in solved),
            cut_off=sum(row.status in ("preprocess-timeout", "preprocess-crash") for row in own),
            par2=fmean(times) if times else None,
            size_left=geometric_mean(shares) if shares else None,
            preprocess_seconds=sum(row.preprocess_seconds or 0.0 for row in own),
            verified=sum(row.check == "verified" for row in own) if checked else None,
            stopped_early=stops.count("own-limit") if stops else None,
            size_formulas=len(shares),
        )

    wrong = [_disagreement(runs) for runs in solvers.values() if disagree(runs)]
    failed = [
        f"TRACE NOT VERIFIED for {printable(row.formula)} under {row.setup.config}:"
        f" {printable(row.message)}"
        for row in rows
        if row.check == "failed"
    ]
    return Summary(rows=rows, scores=list(map(score, names)), problems=[*wrong, *failed, *problems])


def by_formula(rows: Iterable[Row]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.formula].append(row)
    return dict(groups)


def disagree(rows: Iterable[Row]) -> bool:
    return {True, False} <= {row.verdict for row in rows}


def time_allowed(rows: Iterable[Row]) -> int:
    """The most CPU seconds that any run had, to preprocess and to solve."""
    setups = (row.setup for row in rows)
    limits = (s.total_limit or (s.preprocess_limit or 0) + (s.solve_limit or 0) for s in setups)
    return max(limits, default=0)


def comparable_in_size(rows: Iterable[Row], config_count: int) -> set[str]:
    """The formulas that every configuration turned into an undecided one."""
    return {
        name
        for name, runs in by_formula(rows).items()
        if sum(_share_left(row) is not None for row in runs) == config_count
    }


def _share_left(row: Row) -> float | None:
    if row.status == "decided" or not row.literals_before or not row.literals_after:
        return None
    return row.literals_after / row.literals_before


def _disagreement(rows: list[Row]) -> str:
    def who(verdict: bool) -> str:
        return ", ".join(row.setup.config for row in rows if row.verdict is verdict)

    name = printable(rows[0].formula)
    return f"VERDICTS DISAGREE on {name}: true under {who(True)}; false under {who(False)}"
