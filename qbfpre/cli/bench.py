"""`qbfpre bench`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from qbfpre import bench as experiments
from qbfpre.bench import Limits, Summary
from qbfpre.bench.configs import parse_pairs
from qbfpre.bench.tables import all_tables
from qbfpre.cli.parameters import number_option, operand
from qbfpre.cli.progress import progress_bar
from qbfpre.formats.files import display_name
from qbfpre.pipeline.registry import built_in_names

_INTERRUPTED = 130
_WHAT, _LIMITS = "What to compare", "Limits for each formula"
_CONFIG = (
    "qbfpre's flags, another preprocessor's command, a chain `A | B` of these, or none."
    " May be repeated; by default qbfpre= and raw=none"
)
EXAMPLES = (
    "qbfpre bench formulas/ --ablate --check",
    "qbfpre bench formulas/ --config light=--preset=light --config peer=bloqqer",
    "qbfpre bench formulas/ --config 'both=bloqqer | qbfpre' --ablate-only ve,exp",
)


def main(
    paths: Annotated[list[str], operand("PATH", "Formulas, and folders of them")],
    *,
    configs: Annotated[
        list[str] | None,
        typer.Option("--config", metavar="NAME=FLAGS", help=_CONFIG, rich_help_panel=_WHAT),
    ] = None,
    ablate: Annotated[
        bool,
        typer.Option(
            "--ablate", help="Add a configuration without each technique", rich_help_panel=_WHAT
        ),
    ] = False,
    ablate_only: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="The same for just these", rich_help_panel=_WHAT),
    ] = None,
    solver: Annotated[
        str,
        typer.Option(metavar="COMMAND", help="It exits 10 or 20; or none", rich_help_panel=_WHAT),
    ] = "depqbf",
    solvers: Annotated[
        list[str] | None,
        typer.Option(
            "--solver-for",
            metavar="NAME=COMMAND",
            help="Another solver for one configuration",
            rich_help_panel=_WHAT,
        ),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Verify each trace of qbfpre", rich_help_panel=_WHAT)
    ] = False,
    preprocess_seconds: Annotated[
        int, number_option(text="CPU time to preprocess it", heading=_LIMITS)
    ] = Limits.preprocess_seconds,
    solve_seconds: Annotated[
        int, number_option(text="CPU time to solve what is left", heading=_LIMITS)
    ] = Limits.solve_seconds,
    total_seconds: Annotated[
        int | None, number_option(text="CPU time for both, in place of that", heading=_LIMITS)
    ] = None,
    check_seconds: Annotated[
        int, number_option(text="CPU time to verify its trace", heading=_LIMITS)
    ] = Limits.check_seconds,
    memory_mib: Annotated[
        int, number_option(text="Address space of each process", heading=_LIMITS)
    ] = Limits.memory_mib,
    out: Annotated[
        str, typer.Option(metavar="DIR", help="Where results and report go")
    ] = "results",
    jobs: Annotated[
        int | None,
        number_option("-j", "--jobs", text="Runs at a time; by default one for each core"),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use this Dask scheduler's workers")
    ] = None,
) -> int:
    """Compare configurations over many formulas. The same command again resumes."""
    limits = Limits(
        preprocess_seconds=preprocess_seconds,
        solve_seconds=solve_seconds,
        check_seconds=check_seconds,
        memory_mib=memory_mib,
        total_seconds=total_seconds,
    )
    try:
        with progress_bar("Running", ticking=True) as update:
            summary = experiments.run(
                paths,
                parse_pairs(configs or ()),
                out=out,
                solver=solver,
                solvers=parse_pairs(solvers or ()),
                limits=limits,
                ablate=ablate,
                ablate_only=",".join(ablate_only) if ablate_only else None,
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


def _print_table(title: str, cells: list[list[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    (first, *headings), *lines = cells
    if not lines:
        return
    table = Table(
        Column(first, overflow="fold", min_width=max(len(line[0]) for line in lines)),
        *(Column(h.replace(" ", "\n"), justify="right", overflow="fold") for h in headings),
        title=title,
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
    )
    for line in lines:
        table.add_row(*line)
    Console(markup=False, emoji=False, highlight=False).print(table)


def _show(summary: Summary, out: Path) -> None:
    from rich.console import Console

    formulas = len({row.formula for row in summary.rows})
    tables, sized = all_tables(summary), summary.scores[0].size_formulas
    _print_table(f"Formulas: {formulas}. Size left rests on {sized} of them.", tables["scores"])
    _print_table("Ablation", tables["ablation"])
    headings, *lines = tables["techniques"]
    built_in = built_in_names()
    _print_table("Plugins", [headings, *(line for line in lines if line[1] not in built_in)])
    messages = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
    faults = sum(row.status.endswith(("crash", "unreadable")) for row in summary.rows)
    if faults:
        messages.print(f"Runs that crashed or had unreadable input: {faults}", style="yellow")
    stops = ((row.preprocess_stop, row.solve_stop, row.check_stop) for row in summary.rows)
    if starved := sum("clock-limit" in each for each in stops):
        text = f"Runs that the clock ended before they had used their CPU time: {starved}"
        messages.print(text, style="yellow")
    messages.print(f"Report: {display_name(out / 'report.html')}")
    for problem in summary.problems:
        messages.print(problem, style="bold red")
