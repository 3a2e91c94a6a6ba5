"""One call of `solve`: preprocess, have the rest decided, and reconstruct the solution.

Every formula here keeps the input's numbers, so the solver's values and proof continue the trace.
"""

import shutil
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple

from qbfpre.certificates.checking import ProofError
from qbfpre.certificates.restoring import Answer, reconstruct
from qbfpre.certificates.translating import translate_renumbered
from qbfpre.errors import InputError
from qbfpre.formula import Formula
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.preprocessing import preprocess, preprocess_abridged
from qbfpre.pipeline.results import Progress, Result, Statistics
from qbfpre.solvers import builtin, evident_loss, known, outer_assignment
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.external import External, Reply, SolverError
from qbfpre.solvers.processes import split, without_folder
from qbfpre.solvers.race import Own, Race
from qbfpre.solvers.requested import RequestedCertificates, with_plain_refutations

PREPROCESSING_SHARE = 0.5  # of the time limit, when another program is to solve


class Entrants(NamedTuple):
    commands: list[str]
    #: How many run at a time; None for one solver on its own.
    jobs: int | None

    @property
    def is_builtin_alone(self) -> bool:
        return self.jobs is None and self.commands == [builtin.NAME]

    @property
    def can_prove(self) -> bool:
        """Whether one of them is known to write proofs. In a race, our own search does."""
        if self.jobs is not None or self.is_builtin_alone:
            return True
        words = split(self.commands[0]) or [""]
        return bool(known.recognized(words[0]).proof) or known.QUTE_TRACE in words


class Job:
    def __init__(
        self,
        formula: Formula,
        options: Options,
        move: bool,
        requested: RequestedCertificates,
        scratch: Path,
        deadline: Deadline,
    ) -> None:
        self._formula, self._requested = formula, requested
        self._scratch, self._deadline = scratch, deadline
        self._progress = deadline.monitor.report
        # The solver's proof and values must be in the numbers of the trace.
        self._options = replace(options, keep=True, time_limit=None, timeout=None)
        self._block = outer_assignment.outermost(formula) if move else None
        self._trace = scratch / "trace.qrat"
        #: Of the preprocessing that the verdict rests on, and the solver that gave it, if any.
        self.statistics: Statistics | None = None
        self.solver = ""
        self.notes: list[str] = []
        self._has_verdict = False

    def run(self, entrants: Entrants) -> Answer:
        """Raises GaveUp if there is no verdict."""
        self._entrants = entrants
        answer = self._solve(self._options)
        verdict, self._has_verdict = bool(answer.verdict), True
        if self._requested.needs_proof(verdict):
            self._requested.write(self._formula, self._trace, verdict, self._while_checking)
        if self._block and self._block.goal == verdict and not answer.assignment:
            return Answer(verdict, self._universal_move(self._block))
        return answer

    def _preprocess(self, options: Options, stop: Callable[[], bool]) -> Result:
        result = self._traced(options, stop)
        if not self._has_verdict:
            self.statistics = result.statistics
        if result.verdict is None:
            self._requested.if_undecided(options, stop)
        return result

    def _traced(self, options: Options, stop: Callable[[], bool]) -> Result:
        def report(state: Progress) -> None:
            self._progress(state.fraction, "preprocessing")

        if not self._requested.needs_trace and self._block:
            return preprocess_abridged(self._formula, options, self._trace, report, stop)
        trace = self._trace if self._requested.needs_trace else None
        qrat, qratplus = (trace, None) if self._requested.plain else (None, trace)
        return preprocess(
            self._formula, options, qrat=qrat, qratplus=qratplus, progress=report, stop=stop
        )

    def _while_checking(self, fraction: float) -> None:
        self._progress(fraction, "checking the proof")
        if self._deadline.has_used(1.0):
            cause = "it was stopped" if self._deadline.monitor.is_stopped() else "the time ran out"
            raise GaveUp(f"{cause} while the proof was checked, so no certificate is written")

    def _solve(self, options: Options) -> Answer:
        if self._entrants.is_builtin_alone:
            self.solver = builtin.NAME
            return self._from_trace(builtin.decide(self._preprocess, options, self._deadline))
        return self._solve_with(self._race(), options)

    def _race(self) -> Race:
        (commands, jobs), deadline = self._entrants, self._deadline
        entrants: list[External | Own] = [
            External(command, Path(mkdtemp(dir=self._scratch)), deadline)
            for command in commands
            if command != builtin.NAME
        ]
        if jobs is not None:
            entrants.append(Own(self._options, self._requested.plain, self._scratch, deadline))
        return Race(entrants, jobs or 1, deadline)

    def _universal_move(self, block: outer_assignment.Block) -> tuple[int, ...]:
        """The trace did not tell it. Try one that does, and then leave the block to a solver."""
        if not block.variables:
            return ()
        self._requested = RequestedCertificates()
        telling = self._preprocess(with_plain_refutations(self._options), self._share_is_used)
        if telling.verdict is False and (move := self._from_trace(False).assignment):
            return move
        if not self._entrants.is_builtin_alone:
            frozen = replace(self._options, freeze_outermost=True)
            answer = self._solve(frozen)
            if answer.verdict:
                raise SolverError("the solver's verdicts contradict each other")
            return answer.assignment

        def decide(formula: Formula) -> bool:
            return builtin.decide(
                lambda options, stop: preprocess(formula, options, stop=stop),
                self._options,
                self._deadline,
            )

        return outer_assignment.winning(self._formula, (), decide, self._deadline)

    def _share_is_used(self) -> bool:
        return self._deadline.has_used(PREPROCESSING_SHARE)

    def _solve_with(self, solver: Race, options: Options) -> Answer:
        block = self._block
        result = self._preprocess(options, self._share_is_used)
        left, verdict = result.formula, result.verdict
        loss = evident_loss(left) if verdict is None else []
        if loss and not self._requested.needs_proof(False):
            verdict = False
        is_frozen = options.freeze_outermost and block is not None and not block.goal
        if verdict is False and is_frozen and block:
            return Answer(False, outer_assignment.padded(loss, block))
        if verdict is not None:
            return self._from_trace(verdict)
        self._progress(0.0, f"solving with {solver.programs}")
        reply = solver.ask(left, values=block is not None, proof=self._requested.needs_trace)
        self.solver = self.solver or solver.programs
        if self._requested.needs_proof(reply.verdict):  # before a search for a move overwrites it
            reply = replace(reply, proof=reply.proof.rename(self._scratch / "proof"))
        try:
            answer = Answer(reply.verdict)
            if block and block.goal == reply.verdict and is_frozen:
                move = loss or self._frozen_move(solver, left, reply)
                answer = Answer(False, outer_assignment.padded(move, block))
            elif block and block.goal == reply.verdict:
                answer = reconstruct(
                    self._formula,
                    self._trace,
                    Answer(reply.verdict, reply.values),
                    partial(self._winning, solver),
                    is_trusted=reply.verdict in solver.kind.trusted,
                )
            if self._requested.needs_proof(reply.verdict):
                self._append_proof(left, reply)
        except ProofError as error:
            cause = without_folder(error, self._scratch)
            raise SolverError(f"{solver.name} gave a bad answer or proof: {cause}") from error
        return answer

    def _frozen_move(self, solver: Race, left: Formula, reply: Reply) -> Sequence[int]:
        """With the universal block frozen, a move that wins on what is left needs no trace."""
        block = outer_assignment.outermost(left)
        if block.goal:
            return ()
        given = outer_assignment.given_part(reply.values, block)
        if False in solver.kind.trusted and len(given) == len(block.variables):
            return given
        return self._winning(solver, left, given)

    def _winning(self, solver: Race, left: Formula, values: list[int]) -> tuple[int, ...]:
        def decide(formula: Formula) -> bool:
            strict = preprocess(formula, only=[])
            return solver.ask(strict.formula).verdict if strict.verdict is None else strict.verdict

        self._progress(0.0, "confirming the move")
        return outer_assignment.winning(left, values, decide, self._deadline)

    def _append_proof(self, left: Formula, reply: Reply) -> None:
        self._progress(0.0, "translating the proof")
        with open(reply.proof, "rb") as proof, open(self._trace, "ab") as trace:
            if reply.is_trace:
                shutil.copyfileobj(proof, trace)
                return
            source, sink = (
                self._deadline.watching(file, "the translation") for file in (proof, trace)
            )
            try:
                translate_renumbered(left, source, sink, reply.numbers)
            except InputError as error:  # which is what a failed read becomes
                raise (error.__cause__ if isinstance(error.__cause__, GaveUp) else error) from None

    def _from_trace(self, verdict: bool) -> Answer:
        """For a trace that decides the formula."""
        if self._block is None or self._block.goal != verdict:
            return Answer(verdict)
        return reconstruct(self._formula, self._trace, Answer(verdict))
