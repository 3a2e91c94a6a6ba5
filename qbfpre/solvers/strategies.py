"""The cheapest way to the strategy that a caller of `solve` asks for."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from proofs.checker.checking.trace import read_trace
from proofs.checker.claims import verify
from proofs.circuit import FALSE, TRUE, Circuit
from proofs.rejection import Rejected
from proofs.sat.threads import THREADS
from proofs.strategies import duality
from proofs.strategies.functions import Functions, game_of
from proofs.strategies.herbrand import HerbrandObserver
from proofs.strategies.marking import Marking
from proofs.strategies.synthesis import synthesize
from qbfpre.certificates.checking import ProofError
from qbfpre.certificates.restoring import Answer
from qbfpre.certificates.strategy import Strategy
from qbfpre.certificates.strategy_request import StrategyRequest
from qbfpre.formats.files import open_output
from qbfpre.formula import Formula, flat
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.preprocessing import preprocess
from qbfpre.pipeline.results import Statistics
from qbfpre.solvers import outer_assignment
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.external import SolverError
from qbfpre.solvers.job import Entrants, Job
from qbfpre.solvers.requested import RequestedCertificates, with_plain_refutations

_RESTRICTION = "for Herbrand functions, preprocessing goes without expansion, eur and QRAT+ steps"
_UNCONFIRMED = (
    "the strategy rests on its checked proof, and is not shrunk, since a SAT solver would take long"
    " to confirm it; `qbfpre check IN STRATEGY` does that"
)


class _Refuted(Exception):
    """The dual formula has given Herbrand functions, so the job that is running is not needed."""


class StrategyJob:
    """Runs one job or two, and writes no file until it has all that was asked for.

    A proof that nobody asked for is checked only as far as the strategy uses it.
    """

    def __init__(
        self,
        request: StrategyRequest,
        formula: Formula,
        options: Options,
        move: bool,
        proofs: RequestedCertificates,
        scratch: Path,
        deadline: Deadline,
    ) -> None:
        self._formula, self._request, self._proofs = formula, request, proofs
        self._options = replace(options, freeze=(), freeze_outermost=False)
        self._scratch, self._deadline = scratch, deadline
        self._progress = deadline.monitor.report
        self.notes: list[str] = []
        self.strategy: Strategy | None = None
        self._move = move
        self._jobs: list[Job] = []  # the first gives the verdict

    @property
    def statistics(self) -> Statistics | None:
        return self._jobs[0].statistics if self._jobs else None

    @property
    def solver(self) -> str:
        return self._jobs[0].solver

    def run(self, entrants: Entrants) -> Answer:
        """Raises GaveUp if the time runs out, even after the verdict."""
        self._entrants, proof = entrants, self._scratch / "checked.qrat"
        try:
            with THREADS.ended():
                answer = self._answer(self._proofs.redirected(proof), self._move)
        except Rejected as rejected:
            raise ProofError(f"the proof does not verify: {rejected}") from None
        if self.strategy is not None:
            self._request.deliver(self.strategy)
        if (target := self._proofs.proof) is not None:
            with open(proof, "rb") as source, open_output(target) as stream:
                shutil.copyfileobj(source, stream)
        self.notes += self._request.unwritten(bool(answer.verdict))
        return answer if self._move else Answer(answer.verdict)

    def _answer(self, proofs: RequestedCertificates, move: bool) -> Answer:
        request, formula = self._request, self._formula
        universals = {v for kind, block in formula.prefix if kind == "a" for v in block}
        # If the universal player moves only once, and first, that move is the strategy.
        is_move = universals <= set(outer_assignment.outermost(formula).variables)
        needs_refutation = request.wants(False) and not is_move
        if needs_refutation and (proofs.proof is not None or not request.wants(True)):
            return self._plain_job(proofs, move)
        wants_move = move or (request.wants(False) and is_move and bool(universals))
        requested = replace(proofs, verdicts=(True,) * request.wants(True), derive=self._derive)
        answer = self._job(self._options, wants_move, requested)
        if answer.verdict:
            return answer
        if needs_refutation:
            if self._plain_job(RequestedCertificates(), False).verdict:
                raise SolverError("the solver's verdicts contradict each other")
        elif request.partial:
            self._synthesize()
        elif request.wants(False):
            self._play(answer.assignment)
        return answer

    def _job(self, options: Options, move: bool, requested: RequestedCertificates) -> Answer:
        job = Job(self._formula, options, move, requested, self._scratch, self._deadline)
        self._jobs.append(job)
        return job.run(self._entrants)

    def _plain_job(self, proofs: RequestedCertificates, move: bool) -> Answer:
        """Its refutation has no step from which Herbrand functions do not follow."""
        self.notes.append(_RESTRICTION)
        verdicts = (False, True) if self._request.wants(True) else (False,)
        requested = replace(proofs, verdicts=verdicts, derive=self._derive)
        if proofs.proof is None:
            requested = replace(requested, if_undecided=self._try_dual)
        try:
            return self._job(with_plain_refutations(self._options), move, requested)
        except _Refuted:
            return Answer(False, self._first_move)

    def _poll(self, fraction: float = 1.0, phase: str = "confirming the strategy") -> None:
        self._progress(fraction, phase)
        if self._deadline.has_used(1.0):
            cause = "it was stopped" if self._deadline.monitor.is_stopped() else "the time ran out"
            raise GaveUp(f"{cause} while {phase}, so no certificate is written")

    def _reading(self, fraction: float) -> None:
        self._poll(fraction, "checking the proof")

    def _finish(self, functions: Functions, partial: bool = False) -> None:
        self.strategy = self._request.finished(self._formula, functions, self._poll, partial)

    def _derive(self, trace: Path, verdict: bool) -> None:
        with open(trace, "rb") as file:
            stream = self._deadline.watching(file, "reading the proof")
            with read_trace(flat(self._formula), stream) as steps:
                if verdict:
                    functions = Marking(steps, True, self._reading).skolem_functions()
                else:
                    herbrand = HerbrandObserver(steps.variables)
                    claim = verify(
                        steps, plain_refutation=True, observers=[herbrand], progress=self._reading
                    ).claim
                    if claim != "FALSE":
                        raise SolverError(
                            f"the solver's proof shows {claim}, against its exit code"
                        )
                    functions = herbrand.builder.finish()
        self.strategy, is_confirmed = self._request.from_proof(self._formula, functions, self._poll)
        if not is_confirmed:
            self.notes.append(_UNCONFIRMED)

    def _play(self, move: tuple[int, ...]) -> None:
        game, true, circuit = game_of(flat(self._formula), self._poll), set(move), Circuit()
        inputs = {v: circuit.leaf() for v in game.owned_by(False)}
        names = game.variables.names
        outputs = {v: TRUE if names[v] in true else FALSE for v in game.owned_by(True)}
        self._finish(Functions(True, circuit, inputs, outputs))

    def _synthesize(self) -> None:
        def poll() -> None:
            self._poll(0.0, "searching for partial functions")

        game, circuit = game_of(flat(self._formula), poll), Circuit()
        nothing = Functions(False, circuit, {v: circuit.leaf() for v in game.owned_by(True)}, {})
        self._finish(synthesize(nothing, game, poll, partial=True), partial=True)

    def _try_dual(self, plain: Options, stop: Callable[[], bool]) -> None:
        """Raises _Refuted if preprocessing, with every technique, finds the negation true."""

        def poll(fraction: float = 0.0) -> None:
            self._poll(fraction, "preprocessing the negation")

        game, trace = game_of(flat(self._formula), poll), self._scratch / "dual.qrat"
        prefix, clauses, originals = duality.dual(game, poll)
        dual = Formula(prefix, clauses)
        options = replace(self._options, effort=plain.effort, time_limit=None, timeout=None)
        result = preprocess(
            dual, options, qratplus=trace, stop=stop, progress=lambda state: poll(state.fraction)
        )
        if not result.verdict:
            return
        with open(trace, "rb") as stream, read_trace(flat(dual), stream) as steps:
            skolem = Marking(steps, True, self._reading).skolem_functions()
            ports = {steps.variables.find(number): v for number, v in originals.items()}
        functions = duality.herbrand_functions(skolem, ports, game)
        self._finish(functions)
        block = outer_assignment.outermost(self._formula)
        play = [game.variables.signed(literal) for literal in functions.play(())]
        self._first_move = () if block.goal else outer_assignment.padded(play, block)
        raise _Refuted
