"""Time many questions through one `Solver`, beside fresh solves and DepQBF's incremental library.

    python -m benchmarks.queries FORMULA...

A question assumes one to five random literals of the outermost block. All times are CPU seconds,
with child processes. Fresh solves are timed in a random order until a budget is spent, and scaled
up; each has a limit, so the figure errs on the low side. DepQBF is stopped at a cap.
"""

import argparse
import ctypes
import ctypes.util
import multiprocessing
import os
import random
import resource
from multiprocessing.connection import Connection
from pathlib import Path

import qbfpre
from qbfpre.formula import free_variables
from qbfpre.solvers import VERDICT_BY_EXIT_CODE
from qbfpre.solvers.outer_assignment import outermost

Questions = list[list[int]]
_LEAST_SAMPLE = 3


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def questions_about(formula: qbfpre.Formula, count: int, rng: random.Random) -> Questions:
    block = outermost(formula).variables
    chosen = (rng.sample(block, min(len(block), rng.randint(1, 5))) for _ in range(count))
    return [[variable * rng.choice((1, -1)) for variable in each] for each in chosen]


def ask_depqbf(formula: qbfpre.Formula, questions: Questions, cap: int, pipe: Connection) -> None:
    """In a process of its own, which sends each verdict with its time so far."""
    resource.setrlimit(resource.RLIMIT_CPU, (cap, cap))
    library = ctypes.CDLL(ctypes.util.find_library("qdpll"))
    library.qdpll_create.restype = ctypes.c_void_p
    solver = ctypes.c_void_p(library.qdpll_create())
    for option in (b"--dep-man=simple", b"--incremental-use"):
        library.qdpll_configure(solver, ctypes.create_string_buffer(option))
    prefix = qbfpre.Formula([("e", free_variables(formula)), *formula.prefix]).prefix
    for quantifier, block in prefix:
        library.qdpll_new_scope(solver, -1 if quantifier == "e" else 1)
        for variable in (*block, 0):
            library.qdpll_add(solver, variable)
    for clause in formula.clauses:
        for literal in (*clause, 0):
            library.qdpll_add(solver, literal)
    started = cpu_seconds()
    for question in questions:
        for literal in question:
            library.qdpll_assume(solver, literal)
        pipe.send((VERDICT_BY_EXIT_CODE[library.qdpll_sat(solver)], cpu_seconds() - started))
        library.qdpll_reset(solver)


def time_depqbf(
    formula: qbfpre.Formula, questions: Questions, verdicts: list[bool | None], cap: int
) -> str:
    if not cap or not ctypes.util.find_library("qdpll"):
        return "-"
    ours, theirs = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.Process(target=ask_depqbf, args=(formula, questions, cap, theirs))
    child.start()
    theirs.close()
    answered, seconds = 0, 0.0
    try:
        for verdict in verdicts:
            told, seconds = ours.recv()
            assert verdict in (None, told), f"DepQBF differs on {questions[answered]}"
            answered += 1
    except EOFError:
        return f"> {cap} ({answered} answered)"
    finally:
        child.join()
    return f"{seconds:.2f}"


def row(path: Path, arguments: argparse.Namespace) -> str:
    formula, rng = qbfpre.read(path), random.Random(arguments.seed)
    questions = questions_about(formula, arguments.questions, rng)
    started = cpu_seconds()
    with qbfpre.Solver(formula) as solver:
        verdicts = [solver.solve(question) for question in questions]
    incremental, started = cpu_seconds() - started, cpu_seconds()
    timed = 0
    for k in rng.sample(range(len(questions)), len(questions)):
        if timed >= _LEAST_SAMPLE and cpu_seconds() - started > arguments.budget:
            break
        timed += 1
        verdict = qbfpre.solve(formula, assume=questions[k], timeout=arguments.limit).verdict
        assert None in (verdict, verdicts[k]) or verdict == verdicts[k], questions[k]
    fresh = (cpu_seconds() - started) * len(questions) / timed
    counts = "/".join(str(verdicts.count(verdict)) for verdict in (True, False, None))
    depqbf = time_depqbf(formula, questions, verdicts, arguments.cap)
    cells = (
        path.stem,
        counts,
        f"{incremental:.1f}",
        f"{fresh:.0f} ({timed})",
        f"{fresh / incremental:.1f}",
    )
    return " | ".join(("", *cells, depqbf, "")).strip()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", nargs="+", type=Path)
    parser.add_argument("--questions", type=int, default=100)
    parser.add_argument("--budget", type=float, default=6, help="CPU seconds for fresh solves")
    parser.add_argument("--limit", type=float, default=15, help="clock seconds for a fresh solve")
    parser.add_argument("--cap", type=int, default=8, help="CPU seconds for DepQBF, in all")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print("| Formula | True/false/unknown | `Solver` | Fresh (timed) | Ratio | DepQBF |")
    print("|---|---|---|---|---|---|")
    for path in arguments.formulas:
        print(row(path, arguments), flush=True)


if __name__ == "__main__":
    main()
