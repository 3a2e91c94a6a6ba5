"""What `-v` and `--stats-json` say about a run."""

import json
import sys
from dataclasses import asdict

from qbfpre.errors import printable
from qbfpre.pipeline.results import Progress, Result, Statistics
from qbfpre.version import VERSION

STATISTICS_FORMAT = 2  # 1 lacks each technique's counters
VERDICTS = {True: "true", False: "false", None: "undecided"}


def print_turn(state: Progress) -> None:
    sizes = f"{state.clauses:>11,} clauses {state.literals:>12,} literals"
    print(f"c {state.seconds:8.2f} s  {state.technique:<11}{sizes}", file=sys.stderr)


def print_comments(result: Result, seconds: float) -> None:
    """On stdout, where scripts for bloqqer look for `total time`."""
    after = asdict(result.statistics.after)
    for name, before in asdict(result.statistics.before).items():
        print(f"c [qbfpre] {name}: {before} -> {after[name]}")
    print(f"c [qbfpre] total time: {seconds:.3f}", flush=True)


def in_one_line(result: Result, seconds: float) -> str:
    before, after = result.statistics.before, result.statistics.after
    return (
        f"{_outcome(result, seconds)}: {before.variables:,} -> {after.variables:,} variables,"
        f" {before.clauses:,} -> {after.clauses:,} clauses"
    )


def _outcome(result: Result, seconds: float) -> str:
    ending = ", stopped early" if result.statistics.stopped_early else ""
    return f"{VERDICTS[result.verdict]} after {seconds:.2f} s{ending}"


def print_summary(result: Result) -> None:
    print_table(result.statistics)
    print(f"c {_outcome(result, result.statistics.seconds)}", file=sys.stderr)


def print_table(statistics: Statistics) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table("technique", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in ("turns", "clauses\nremoved", "literals\nremoved", "steps", "seconds", "time"):
        table.add_column(title, justify="right")
    for name, each in statistics.techniques.items():
        if not each.turns:
            continue
        counts = (each.turns, each.clauses_removed, each.literals_removed, each.steps)
        share = each.seconds / statistics.seconds if statistics.seconds else 0
        table.add_row(name, *(f"{n:,}" for n in counts), f"{each.seconds:.2f}", f"{share:.0%}")
    console = Console(stderr=True, markup=False, emoji=False, highlight=False)
    console.print("", table, "")
    for name, each in statistics.techniques.items():
        for counter, number in each.counters.items():
            console.print(f"c {name} counted {printable(counter)}: {number:,}", soft_wrap=True)
    after = asdict(statistics.after)
    for name, before in asdict(statistics.before).items():
        ratio = f"{after[name] / before:8.0%}" if before else ""
        console.print(f"c {name:<11}{before:>12,} -> {after[name]:>12,}{ratio}")


def as_json(verdict: bool | None, statistics: Statistics | None, **more: object) -> bytes:
    head = {"format": STATISTICS_FORMAT, "version": VERSION, "verdict": verdict}
    body = asdict(statistics) if statistics else {}
    return json.dumps(head | body | more, indent=2).encode() + b"\n"
