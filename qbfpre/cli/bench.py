"""`qbfpre bench`."""

import sys
from collections.abc import Sequence
from pathlib import Path

from qbfpre import bench as experiments
from qbfpre.bench import Limits, Summary
from qbfpre.bench.configs import parse_pairs
from qbfpre.bench.tables import score_table
from qbfpre.cli.progress import progress_bar
from qbfpre.cli.syntax import Flag, Operand, Syntax, integer
from qbfpre.files import display_name

_INTERRUPTED = 130


def _limit(field: str, meaning: str) -> Flag:
    usage = f"--{field.replace('_', '-')} N"
    return Flag(field, usage, f"{meaning} (default {getattr(Limits, field)})", integer)


SYNTAX = Syntax(
    (Operand("paths", "PATH...", "Formulas, and folders of them"),),
    {
        "What to compare": (
            Flag(
                "configs",
                "--config NAME=FLAGS",
                "qbfpre's flags, another preprocessor's command, or none. May be repeated"
                " (default qbfpre= and raw=none)",
                repeats=True,
            ),
            Flag("ablate", "--ablate", "Add a configuration without each technique"),
            Flag("solver", "--solver COMMAND", "It exits 10 or 20; or none (default depqbf)"),
            Flag("check", "--check", "Verify each trace of qbfpre"),
        ),
        "Limits for each formula": (
            _limit("preprocess_seconds", "CPU time to preprocess it"),
            _limit("solve_seconds", "CPU time to solve what is left"),
            _limit("check_seconds", "CPU time to verify its trace"),
            _limit("memory_mib", "Address space of each process"),
        ),
        "Running": (
            Flag("out", "--out DIR", "Where results and report go (default results)"),
            Flag("jobs", "-j --jobs N", "Runs at a time (default one for each core)", integer),
            Flag("scheduler", "--scheduler ADDRESS", "Use this Dask scheduler's workers"),
        ),
    },
    (
        "qbfpre bench formulas/ --ablate --check",
        "qbfpre bench formulas/ --config light=--preset=light --config peer=bloqqer",
    ),
)


def main(
    paths: list[str],
    *,
    out: str = "results",
    configs: Sequence[str] = (),
    solver: str = "depqbf",
    ablate: bool = False,
    check: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    **limits: int,
) -> int:
    """Compare configurations over many formulas. The same command again resumes."""
    try:
        with progress_bar("Running") as update:
            summary = experiments.run(
                paths,
                parse_pairs(configs),
                out=out,
                solver=solver,
                limits=Limits(**limits),
                ablate=ablate,
                check=check,
                jobs=jobs,
                scheduler=scheduler,
                progress=update,
            )
    except KeyboardInterrupt:
        print("Interrupted. Finished runs are saved; the same command resumes.", file=sys.stderr)
        return _INTERRUPTED
    _show(summary, Path(out))
    return 1 if summary.problems else 0


def _show(summary: Summary, out: Path) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    (first, *headings), *lines = score_table(summary.scores)
    formulas = len({row.formula for row in summary.rows})
    table = Table(
        Column(first, overflow="fold", min_width=max(len(line[0]) for line in lines)),
        *(Column(h.replace(" ", "\n"), justify="right", overflow="fold") for h in headings),
        title=f"Formulas: {formulas}",
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
    )
    for line in lines:
        table.add_row(*line)
    Console(markup=False, emoji=False, highlight=False).print(table)
    messages = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
    faults = sum(row.status.endswith(("crash", "unreadable")) for row in summary.rows)
    if faults:
        messages.print(f"Runs that crashed or had unreadable input: {faults}", style="yellow")
    messages.print(f"Report: {display_name(out / 'report.html')}")
    for problem in summary.problems:
        messages.print(problem, style="bold red")
