"""The modes of `qbfpre solve` that take several solves: `--all` and `--core`."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

from qbfpre.cli import EXIT_CODES, say_notes
from qbfpre.cli.verdicts import print_answer
from qbfpre.core.freezing import listed_variables
from qbfpre.errors import InputWarning, OptionError
from qbfpre.formats.names import as_written
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formula import Formula, name_of, naming
from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options
from qbfpre.queries.backend import Incomplete
from qbfpre.queries.cores import description, find_core
from qbfpre.queries.groups import given_labels
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.outer_assignment import outermost
from qbfpre.solvers.solving import Solution, SolverError

_RANGE = "([0-9]{1,10})(?:-([0-9]{1,10}))?"


def require_mode(mode: str, is_on: bool, flags: Mapping[str, object]) -> None:
    for flag, value in flags.items():
        if value is not None and value is not False and not is_on:
            raise OptionError(f"{flag} belongs to {mode}")


def projection(formula: Formula, texts: list[str] | None) -> Iterable[int | str] | None:
    if texts is None:
        return None
    return as_written(formula, listed_variables(",".join(texts), flag="--project"))


def print_moves(formula: Formula, assume: list[str], moves: Iterator[tuple[int, ...]]) -> int:
    goal, count = outermost(formula.assume(assume)).goal, 0
    try:
        for count, move in enumerate(moves, 1):
            if count == 1:
                print_answer(formula, goal, ())
            print("v", *(name_of(formula, literal) for literal in move), 0, flush=True)
    except Incomplete as reason:
        say_notes([str(reason)])
        verdict = None
    else:
        verdict = goal if count else not goal
    if not count:
        print_answer(formula, verdict, ())
    return EXIT_CODES[verdict]


def _listed_groups(formula: Formula, texts: list[str] | None) -> dict[str, list[int]] | None:
    """From the values of `--group`, where the first clause is number 1."""
    if not texts:
        return None
    ranges: dict[str, list[range]] = defaultdict(list)
    for text in texts:
        label, _, listed = text.rpartition("=")
        for word in listed.split(","):
            match = re.fullmatch(_RANGE, word.strip())
            if not label or not match or int(match[1]) > int(match[2] or match[1]):
                raise OptionError(
                    f"--group takes a label and clauses, as in moves=1-40,55: {text!r}"
                )
            ranges[label].append(range(int(match[1]), int(match[2] or match[1]) + 1))
    members = {label: chain.from_iterable(parts) for label, parts in ranges.items()}
    groups: dict[str, list[int]] = defaultdict(list)
    for index, label in given_labels(members, formula.num_clauses, first=1).items():
        groups[label].append(index)
    return groups


class CoreSearch:
    """`--core`, if it is given. Its time limit counts from the start of the solve before it."""

    def __init__(
        self,
        formula: Formula,
        options: Options,
        file: str | None,
        proof: str | None,
        groups: list[str] | None,
    ) -> None:
        self._formula, self._options, self._file, self._proof = formula, options, file, proof
        self._groups = _listed_groups(formula, groups)
        self._deadline = Deadline(settings.seconds_allowed(options))
        self._lines: list[str] = []

    def after(
        self,
        solution: Solution,
        assume: list[str],
        minimal: bool,
        solver: list[str] | None,
        jobs: int | None,
        update: Callable[[float, str], None],
    ) -> Solution:
        """As for any certificate, there is no verdict if the core is not ready in time."""
        if self._file is None or solution.verdict is None:
            return solution
        if solution.verdict:
            return replace(solution, notes=(*solution.notes, "the formula is true: it has no core"))
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):  # said already
                core = find_core(
                    self._formula,
                    replace(self._options, time_limit=None),
                    assume=assume,
                    minimal=minimal,
                    groups=self._groups,
                    qrat=self._proof,
                    solver=solver,
                    jobs=jobs,
                    timeout=self._deadline.left("the search for a core"),
                    progress=lambda state: update(state.fraction, "finding the core"),
                )
        except (GaveUp, Incomplete) as reason:
            notes = (*solution.notes, f"the formula is false, but {reason}")
            return replace(solution, verdict=None, assignment=(), notes=notes)
        if core is None:
            raise SolverError("the solver's verdict contradicts a proof")
        write(core.formula, self._file)
        are_gates = naming(self._formula) is not None and self._groups is None
        self._lines = description(core.clauses, core.groups, are_gates)
        return solution

    def print_core(self) -> None:
        for line in self._lines:
            print("c", line)
