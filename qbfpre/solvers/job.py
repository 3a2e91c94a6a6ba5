"""One call of `solve`: preprocess, have the rest decided, and carry the answer back."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from qbfpre.certificates.checking import ProofError
from qbfpre.certificates.restoring import Answer, restore
from qbfpre.certificates.translating import translate_renumbered
from qbfpre.formula import Formula
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.preprocessing import preprocess
from qbfpre.pipeline.results import Result
from qbfpre.solvers import builtin, evident_loss, move_search
from qbfpre.solvers.deadline import Deadline
from qbfpre.solvers.external import External, SolverError
from qbfpre.solvers.processes import without_folder
from qbfpre.solvers.wanted import Certificates

_PREPROCESSING_SHARE = 0.5  # of the time limit, when another program is to solve


class Job:
    def __init__(
        self,
        formula: Formula,
        options: Options,
        move: bool,
        wanted: Certificates,
        scratch: Path,
        deadline: Deadline,
        progress: Callable[[float, str], None] | None,
    ) -> None:
        self._formula, self._wanted = formula, wanted
        self._scratch, self._deadline = scratch, deadline
        self._progress = progress or (lambda *_: None)
        # The solver's proof and values must be in the numbers of the trace.
        self._options = replace(options, keep=True, time_limit=None, timeout=None)
        self._block = move_search.outermost(formula) if move else None
        self._trace = scratch / "trace.qrat"

    def run(self, solver: str) -> Answer:
        """Raises GaveUp if there is no verdict."""
        if solver == builtin.NAME:
            answer = self._solve_alone()
        else:
            answer = self._solve_with(External(solver, self._scratch, self._deadline))
        verdict = bool(answer.verdict)
        if self._wanted.needs_proof(verdict):
            self._wanted.write(
                self._formula,
                self._trace,
                verdict,
                lambda fraction: self._progress(fraction, "checking the proof"),
            )
        return answer

    def _preprocess(self, options: Options, stop: Callable[[], bool]) -> Result:
        trace = self._trace if self._block or self._wanted.files() else None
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
        return Answer(verdict, tuple(move_search.search(self._formula, self._block, decide)))

    def _solve_with(self, solver: External) -> Answer:
        block, options = self._block, self._options
        if block and not block.goal:  # a trace need not tell a universal move, so it must survive
            options = replace(options, freeze_outermost=True)
        result = self._preprocess(options, lambda: self._deadline.has_used(_PREPROCESSING_SHARE))
        left, verdict = result.formula, result.verdict
        if verdict is not None:
            return self._carry_back(verdict, ())
        if (loss := evident_loss(left)) and not self._wanted.needs_proof(False):
            return self._carry_back(False, tuple(loss))
        self._progress(0.0, f"waiting for {solver.name}")
        reply = solver.ask(left, values=block is not None, proof=bool(self._wanted.files()))

        def decide(formula: Formula) -> bool:
            strict = preprocess(formula, only=[])
            return solver.ask(strict.formula).verdict if strict.verdict is None else strict.verdict

        values = tuple(loss)
        if block and block.goal == reply.verdict and not loss:
            doubt = solver.kind.is_doubted
            values = move_search.from_solver(left, block, reply.values, decide, doubt)
        try:
            answer = self._carry_back(reply.verdict, values)
            if self._wanted.needs_proof(reply.verdict):
                self._progress(0.0, "translating the proof")
                with open(self._trace, "ab") as trace:
                    translate_renumbered(left, reply.proof, trace, reply.numbers)
        except ProofError as error:
            cause = without_folder(error, self._scratch)
            raise SolverError(f"{solver.name} gave a bad answer or proof: {cause}") from error
        return answer

    def _carry_back(self, verdict: bool, values: tuple[int, ...]) -> Answer:
        if self._block is None or self._block.goal != verdict:
            return Answer(verdict)
        if verdict:
            return restore(self._formula, self._trace, Answer(verdict, values), keep=True)
        return Answer(verdict, move_search.completed(values, self._block))
