"""`qbfpre solve`."""

from typing import Annotated

from qbfpre.certificates.outputs import EITHER_STRATEGY
from qbfpre.cli import EXIT_CODES, questions, say_notes
from qbfpre.cli.parameters import operand
from qbfpre.cli.phases import reporting
from qbfpre.cli.solver_names import require_installed
from qbfpre.cli.verdicts import print_answer
from qbfpre.core.naming import listed_literals
from qbfpre.errors import OptionError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.names import as_written, chosen_outputs
from qbfpre.formats.reading import read
from qbfpre.peers.arguments import Request
from qbfpre.pipeline import command_flags
from qbfpre.queries.enumeration import winning_moves
from qbfpre.solvers import solving

FLAGS = command_flags.SOLVE
EXAMPLES = (
    "qbfpre solve --qdo in.qdimacs",
    "qbfpre solve --time-limit 600 --qrat proof.qrat --skolem plan.aig in.qdimacs",
    "qbfpre solve --assume=3,-7 --all --cubes in.qdimacs",
    "qbfpre solve --core core.qdimacs --minimal in.qdimacs",
)


def main(
    request: Request,
    source: Annotated[
        str, operand("IN", "QDIMACS or QCIR, plain or compressed; - or nothing is stdin")
    ] = "-",
    *,
    assume: list[str] | None = None,
    solver: list[str] | None = None,
    jobs: int | None = None,
    every: bool = False,
    limit: int | None = None,
    project: list[str] | None = None,
    cubes: bool = False,
    core: str | None = None,
    minimal: bool = False,
    group: list[str] | None = None,
    core_qrat: str | None = None,
    qdo: bool = False,
    qrat: str | None = None,
    qratplus: str | None = None,
    skolem: str | None = None,
    herbrand: str | None = None,
    outputs: list[str] | None = None,
    partial: bool = False,
    force: bool = False,
    verbose: bool = False,
    stats_json: str | None = None,
) -> int:
    """Preprocess, solve, and answer for IN. Exits 10 if true, 20 if false, 0 with no verdict.

    Here --time-limit covers preprocessing and the solver together.
    """
    say_notes(request.notes)
    files = {"--qrat": qrat, "--qratplus": qratplus, "--skolem": skolem, "--herbrand": herbrand}
    cores = {"--core": core, "--core-qrat": core_qrat}
    written = {"the answer": "-", **files, **cores, "--stats-json": stats_json}
    guard({"IN": source}, written, EITHER_STRATEGY)
    if every and (outputs or partial or any(f is not None for f in (*files.values(), core))):
        raise OptionError("--all writes no proof, strategy or core")
    questions.require_mode(
        "--all", every, {"--limit": limit, "--project": project, "--cubes": cubes}
    )
    questions.require_mode(
        "--core",
        core is not None,
        {"--minimal": minimal, "--group": group, "--core-qrat": core_qrat},
    )
    if every and (verbose or stats_json is not None):
        raise OptionError("-v and --stats-json describe one solve, so they do not go with --all")
    require_installed(solver or ())
    options, assumed = request.options, listed_literals(assume)
    if every:
        if options.freeze:
            say_notes(["--freeze does not change what --all lists; --project VARS does"])
        formula = read(source, force=force)
        moves = winning_moves(
            formula,
            options,
            assume=assumed,
            project=questions.projection(formula, project),
            cubes=cubes,
            limit=limit,
            solver=solver,
            jobs=jobs,
        )
        return questions.print_moves(formula, assumed, moves)
    with reporting(verbose, stats_json) as phases:
        formula = read(source, force=force)
        why = questions.CoreSearch(formula, options, core, core_qrat, group)
        solution = solving.solve(
            formula,
            request.options,
            freeze=as_written(formula, request.options.freeze),
            assume=assumed,
            solver=solver,
            jobs=jobs,
            move=qdo,
            qrat=qrat,
            qratplus=qratplus,
            skolem=skolem,
            herbrand=herbrand,
            outputs=chosen_outputs(formula, outputs),
            partial=partial,
            progress=phases.update,
        )
        solution = why.after(solution, assumed, minimal, solver, jobs, phases.update)
        phases.solution = solution
    say_notes(solution.notes)
    print_answer(formula, solution.verdict, solution.assignment)
    why.print_core()
    return EXIT_CODES[solution.verdict]
