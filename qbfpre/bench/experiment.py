"""An experiment from end to end: plan the runs, do those that are not saved, and report."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from qbfpre.bench import configs as configurations
from qbfpre.bench import corpus
from qbfpre.bench.configs import Config
from qbfpre.bench.corpus import Instance
from qbfpre.bench.journal import NAME, Journal, open_journal
from qbfpre.bench.rows import Limits, Row, Setup
from qbfpre.bench.summary import Summary, summarize
from qbfpre.errors import Error, OptionError, printable, require_callable
from qbfpre.formats.alias_check import guard

_EXTRA = ("distributed", "jinja2", "matplotlib")


def run(
    paths: Iterable[str | os.PathLike[str]],
    configs: Mapping[str, str] | None = None,
    *,
    out: str | os.PathLike[str],
    solver: str = "depqbf",
    solvers: Mapping[str, str] | None = None,
    limits: Limits | None = None,
    ablate: bool = False,
    ablate_only: Iterable[str] | None = None,
    check: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float, str], None] | None = None,
) -> Summary:
    """Run every formula under every configuration, and write results and report into `out`.

    `configs` maps a name to qbfpre's flags, to another preprocessor's command, to a chain of
    these with ` | ` between them, or to "none". `solvers` gives some of them another solver than
    `solver`. `ablate` adds a configuration without each technique, `ablate_only` without these.
    Rows are saved as they arrive, so after an interruption the same call does only the rest.
    """
    if not all(map(find_spec, _EXTRA)):
        raise Error("experiments need the extra 'bench': pip install 'qbfpre[bench]'")
    if jobs is not None and scheduler:
        raise OptionError("--jobs is for the local cluster; a scheduler has its own workers")
    require_callable(progress=progress)
    if not isinstance(out, str | os.PathLike):
        raise OptionError(f"out takes the path of a folder, not {type(out).__name__}")
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise OptionError("--jobs must be 1 or more")
    from qbfpre.bench import report

    limits = limits or Limits()
    chosen = configurations.build(
        configs or configurations.DEFAULTS,
        solver=solver,
        solvers=solvers or {},
        limits=limits,
        ablate=ablate,
        ablate_only=ablate_only,
        check=check,
    )
    setups = {config: config.setup() for config in chosen}
    instances = corpus.collect([paths] if isinstance(paths, str | os.PathLike) else paths)
    plan = {
        (instance, config): replace(setups[config], formula_sha256=instance.sha256)
        for instance in instances
        for config in chosen
    }
    if os.path.isdir(out):
        names = [NAME, *report.file_names([config.name for config in chosen])]
        guard({i.name: i.path for i in instances}, {name: Path(out, name) for name in names})
    with open_journal(Path(out)) as journal:
        done, problems = _complete(plan, journal, jobs, scheduler, progress or (lambda *_: None))
        rows = [replace(done[s], formula=i.name) for (i, _), s in plan.items() if s in done]
        summary = summarize(rows, [config.name for config in chosen], problems)
        report.write(summary, Path(out))
    return summary


def _complete(
    plan: Mapping[tuple[Instance, Config], Setup],
    journal: Journal,
    jobs: int | None,
    scheduler: str | None,
    progress: Callable[[float, str], None],
) -> tuple[dict[Setup, Row], list[str]]:
    """Do the runs that have no row. Return the rows by their planned setup, and what went amiss."""
    done = {row.setup: row for row in journal.rows}
    # Files with the same content share a run.
    job_by_setup = {setup: job for job, setup in reversed(list(plan.items()))}
    pending = [
        job for job, setup in plan.items() if setup not in done and job_by_setup[setup] == job
    ]
    if not pending:
        return done, []
    from qbfpre.bench.cluster import dispatch

    def advance(count: int) -> None:
        progress(count / len(job_by_setup), f"{count} of {len(job_by_setup)} runs")

    saved = len(job_by_setup) - len(pending)
    advance(saved)
    failures, drifted = [], 0
    with dispatch(pending, threads=jobs, scheduler=scheduler) as arrivals:
        for count, ((instance, config), result) in enumerate(arrivals, saved + 1):
            if isinstance(result, Row):
                journal.append(result)
                done[plan[instance, config]] = result
                drifted += result.setup != plan[instance, config]
            else:
                failures.append(f"{printable(instance.name)} under {config.name}: {result}")
            advance(count)
    problems = []
    if failures:
        problems.append(
            f"{len(failures)} of the runs could not be done, and are left for the next time."
            f" The first was {failures[0]}"
        )
    if drifted:
        problems.append(
            f"{drifted} of the runs met another version of a program or formula than the"
            " experiment began with. Their rows name the version that they met."
        )
    return done, problems
