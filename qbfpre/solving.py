"""Preprocess, solve, and answer for the original formula: verdict, move, proof and strategy."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Unpack

from qbfpre import settings
from qbfpre.checking import ProofError, check
from qbfpre.errors import OptionError, printable
from qbfpre.files import File, open_output, require_writable, using_temporary_files
from qbfpre.formula import Formula
from qbfpre.options import Options
from qbfpre.preprocessing import Overrides, preprocess
from qbfpre.proof_files import as_formula
from qbfpre.restoring import Answer, restore
from qbfpre.results import Result
from qbfpre.solvers import builtin, moves
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.external import External, SolverError
from qbfpre.translating import translate

__all__ = ["Solution", "SolverError", "solve"]

_INSTALLED = ("depqbf", "caqe")
# These take steps of extended universal reduction, from which no Herbrand function follows.
_WITHOUT_HERBRAND = ("exp", "eur", "refine")
_PREPROCESSING_SHARE = 0.5  # of the time limit, when another program is to solve


@dataclass(frozen=True, kw_only=True)
class Solution:
    """An answer for the original formula."""

    #: The truth value, or None if the solver gave up or ran out of time.
    verdict: bool | None
    #: With `move=True`, signed variables of the outermost block. Empty if it is the loser's.
    assignment: tuple[int, ...] = ()
    #: Why there is no verdict, what was left unwritten, and what was switched off.
    notes: tuple[str, ...] = ()


def solve(
    formula: Formula | File,
    options: Options | None = None,
    *,
    solver: str | None = None,
    move: bool = False,
    qrat: File | None = None,
    qratplus: File | None = None,
    skolem: File | None = None,
    herbrand: File | None = None,
    progress: Callable[[float, str], None] | None = None,
    **overrides: Unpack[Overrides],
) -> Solution:
    """Decide a formula. Any field of `Options` may be a keyword; `time_limit` covers the solver.

    `solver` is "builtin" or a command; the default is DepQBF or CAQE where installed. `qrat` or
    `qratplus` gets a proof, and `skolem` or `herbrand` the winner's strategy, each only once it
    has been checked. A solver that is missing or crashes raises SolverError.
    """
    options = settings.merged(options, overrides)
    settings.plan(options)
    if qrat is not None and qratplus is not None:
        raise OptionError("a run writes one proof: QRAT or QRAT+, not both")
    wanted = _Wanted(move, qrat, qratplus, skolem, herbrand)
    require_writable(*wanted.files())
    deadline = Deadline(options.time_limit)
    formula = as_formula(formula)
    with using_temporary_files(), TemporaryDirectory(prefix="qbfpre-") as scratch:
        job = _Job(formula, options, wanted, Path(scratch), deadline, progress)
        return job.run(_default_solver(wanted) if solver is None else solver)


@dataclass(frozen=True)
class _Wanted:
    move: bool
    qrat: File | None
    qratplus: File | None
    skolem: File | None
    herbrand: File | None

    def files(self) -> list[File]:
        files = self.qrat, self.qratplus, self.skolem, self.herbrand
        return [file for file in files if file is not None]

    @property
    def plain(self) -> bool:
        return self.qrat is not None or self.herbrand is not None

    def needs_proof(self, verdict: bool) -> bool:
        strategy = self.skolem if verdict else self.herbrand
        return any(file is not None for file in (self.qrat, self.qratplus, strategy))


def _default_solver(wanted: _Wanted) -> str:
    candidates = _INSTALLED[:1] if wanted.files() else _INSTALLED  # CAQE writes no proof
    return next(filter(shutil.which, candidates), builtin.NAME)


def _completed(values: tuple[int, ...], block: moves.Block) -> tuple[int, ...]:
    true = set(values)
    return tuple(v if v in true else -v for v in block.variables)


class _Job:
    def __init__(
        self,
        formula: Formula,
        options: Options,
        wanted: _Wanted,
        scratch: Path,
        deadline: Deadline,
        progress: Callable[[float, str], None] | None,
    ) -> None:
        self._formula, self._wanted = formula, wanted
        self._scratch, self._deadline = scratch, deadline
        self._progress = progress or (lambda *_: None)
        self._notes: list[str] = []
        self._options = self._adapt(options)
        self._block = moves.outermost(formula) if wanted.move else None
        self._trace = scratch / "trace.qrat"

    def _adapt(self, options: Options) -> Options:
        # The solver's proof and values must be in the numbers of the trace.
        options = replace(options, keep=True, time_limit=None)
        if self._wanted.herbrand is None:
            return options
        off = [name for name in _WITHOUT_HERBRAND if name in settings.plan(options).bounds]
        unused = ", ".join([*off, "QRAT+ steps"])
        self._notes.append(f"for Herbrand functions, preprocessing goes without {unused}")
        switches = {**options.techniques, **dict.fromkeys(off, False)}
        return replace(options, techniques=switches, qup=False)

    def run(self, solver: str) -> Solution:
        try:
            if solver == builtin.NAME:
                answer = self._solve_alone()
            else:
                answer = self._solve_with(External(solver, self._scratch, self._deadline))
        except GaveUp as reason:
            return Solution(verdict=None, notes=(*self._notes, str(reason)))
        self._certify(bool(answer.verdict))
        return Solution(
            verdict=answer.verdict, assignment=answer.assignment, notes=tuple(self._notes)
        )

    def _preprocess(self, options: Options, stop: Callable[[], bool]) -> Result:
        trace = self._trace if self._wanted.move or self._wanted.files() else None
        return preprocess(
            self._formula,
            options,
            qrat=trace if self._wanted.plain else None,
            qratplus=None if self._wanted.plain else trace,
            progress=lambda state: self._progress(state.fraction, "preprocessing"),
            stop=stop,
        )

    def _solve_alone(self) -> Answer:
        def decide(formula: Formula) -> bool:
            return builtin.decide(
                lambda options, stop: preprocess(formula, options, stop=stop),
                self._options,
                self._deadline,
            )

        verdict = builtin.decide(self._preprocess, self._options, self._deadline)
        if self._block is None or self._block.goal != verdict:
            return Answer(verdict)
        answer = restore(self._formula, self._trace)
        if answer.assignment:
            return answer
        return Answer(verdict, tuple(moves.search(self._formula, self._block, decide)))

    def _solve_with(self, solver: External) -> Answer:
        block, options = self._block, self._options
        if block and not block.goal:  # a trace need not tell a universal move, so it must survive
            options = replace(options, freeze_outermost=True)
        result = self._preprocess(options, lambda: self._deadline.has_used(_PREPROCESSING_SHARE))
        left, verdict = result.formula, result.verdict
        if verdict is not None:
            return self._carry_back(verdict, ())
        self._progress(0.0, f"waiting for {solver.name}")
        reply = solver.ask(left, values=block is not None, proof=bool(self._wanted.files()))
        values = reply.values

        def decide(rest: Formula) -> bool:
            return solver.ask(rest).verdict

        if block and not block.goal and not reply.verdict and values:
            # DepQBF's values can lose when reduction alone empties a clause.
            values = _completed(values, block)
            if not moves.is_winning(left, block, values, decide):
                values = ()
        if block and block.goal == reply.verdict and not values:
            inner = moves.outermost(left)
            if inner.goal == block.goal:
                values = tuple(moves.search(left, inner, decide))
        try:
            answer = self._carry_back(reply.verdict, values)
            if self._wanted.needs_proof(reply.verdict):
                self._progress(0.0, "translating the proof")
                with open(self._trace, "ab") as trace:
                    translate(left, reply.proof, trace)
        except ProofError as error:
            raise SolverError(
                f"{solver.name} gave a bad answer or proof: {self._tidy(error)}"
            ) from error
        return answer

    def _carry_back(self, verdict: bool, values: tuple[int, ...]) -> Answer:
        if self._block is None or self._block.goal != verdict:
            return Answer(verdict)
        if verdict:
            return restore(self._formula, self._trace, Answer(verdict, values), keep=True)
        return Answer(verdict, _completed(values, self._block))

    def _certify(self, verdict: bool) -> None:
        """Check the proof, and only then let anything out of the scratch folder."""
        wanted = self._wanted
        if (wanted.herbrand if verdict else wanted.skolem) is not None:
            kind = "Herbrand" if verdict else "Skolem"
            self._notes.append(f"the formula is {str(verdict).lower()}: it has no {kind} functions")
        if not wanted.needs_proof(verdict):
            return
        try:
            checked = check(
                self._formula,
                self._trace,
                plus=not wanted.plain,
                skolem=wanted.skolem if verdict else None,
                herbrand=None if verdict else wanted.herbrand,
                progress=lambda fraction: self._progress(fraction, "checking the proof"),
            )
        except ProofError as error:
            raise ProofError(f"the proof does not verify: {self._tidy(error)}") from error
        if checked.verdict != verdict:
            raise SolverError(f"the solver's proof shows {checked.claim}, against its exit code")
        target = wanted.qratplus if wanted.qrat is None else wanted.qrat
        if target is not None:
            with open(self._trace, "rb") as trace, open_output(target) as stream:
                shutil.copyfileobj(trace, stream)

    def _tidy(self, error: Exception) -> str:
        """Leave out the scratch folder, which will be gone when the message is read."""
        return str(error).replace(printable(f"{self._scratch}/"), "")
