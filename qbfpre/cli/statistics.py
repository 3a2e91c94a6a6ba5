"""What `-v` and `--stats-json` say about a run."""

import json
import sys
from dataclasses import asdict

from qbfpre.pipeline.results import Progress, Result
from qbfpre.version import VERSION

STATISTICS_FORMAT = 1
_VERDICTS = {True: "true", False: "false", None: "undecided"}


def print_turn(state: Progress) -> None:
    sizes = f"{state.clauses:>11,} clauses {state.literals:>12,} literals"
    print(f"c {state.seconds:8.2f} s  {state.technique:<11}{sizes}", file=sys.stderr)


def print_comments(result: Result, seconds: float) -> None:
    """On stdout, where scripts for bloqqer look for `total time`."""
    after = asdict(result.statistics.after)
    for name, before in asdict(result.statistics.before).items():
        print(f"c [qbfpre] {name}: {before} -> {after[name]}")
    print(f"c [qbfpre] total time: {seconds:.3f}", flush=True)


def print_summary(result: Result) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    statistics = result.statistics
    table = Table("technique", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in ("turns", "clauses\nremoved", "literals\nremoved", "steps", "seconds", "time"):
        table.add_column(title, justify="right")
    for name, each in statistics.techniques.items():
        if not each.turns:
            continue
        counts = (each.turns, each.clauses_removed, each.literals_removed, each.steps)
        share = each.seconds / statistics.seconds if statistics.seconds else 0
        table.add_row(name, *(f"{n:,}" for n in counts), f"{each.seconds:.2f}", f"{share:.0%}")
    console = Console(stderr=True, markup=False, highlight=False)
    console.print("", table, "")
    after = asdict(statistics.after)
    for name, before in asdict(statistics.before).items():
        ratio = f"{after[name] / before:8.0%}" if before else ""
        console.print(f"c {name:<11}{before:>12,} -> {after[name]:>12,}{ratio}")
    ending = ", stopped early" if statistics.stopped_early else ""
    console.print(f"c {_VERDICTS[result.verdict]} after {statistics.seconds:.2f} s{ending}")


def as_json(result: Result) -> bytes:
    head = {"format": STATISTICS_FORMAT, "version": VERSION, "verdict": result.verdict}
    return json.dumps(head | asdict(result.statistics), indent=2).encode() + b"\n"
