"""The files that `check` derives from a trace once it is verified."""

from collections.abc import Iterator
from typing import NamedTuple

from proofs.checker.checking.hinting import hinted_proof
from proofs.checker.checking.observer import Observer
from proofs.checker.checking.trace import Progress, Trace
from proofs.checker.checking.trimming import Trimmer
from proofs.checker.claims import Claim, Verified
from proofs.checker.database.clauses import ClauseDatabase
from proofs.formats.lines import write_lines
from proofs.sat.threads import THREADS
from proofs.strategies.herbrand import HerbrandObserver
from proofs.strategies.marking import Marking
from qbfpre.certificates.strategy import Strategy
from qbfpre.certificates.strategy_request import StrategyRequest
from qbfpre.errors import OutputError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File, open_output
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formula import Formula, free_variables

#: At most one of them is written, so they may name one file.
EITHER_STRATEGY = ("--skolem", "--herbrand")


class Outputs(NamedTuple):
    """Where each is to go, or None."""

    trim: File | None = None
    core: File | None = None
    skolem: File | None = None
    herbrand: File | None = None
    hints: File | None = None

    def guard(self, formula: Formula | File, trace: File, output: Formula | File | None) -> None:
        roles = {f"--{name}": file for name, file in self._asdict().items()}
        guard({"IN": formula, "TRACE": trace, "OUT": output}, roles, EITHER_STRATEGY)

    def require_fit(self, claim: Claim) -> None:
        wanted = {name for name, file in self._asdict().items() if file is not None} - {"hints"}
        possible = {"TRUE": {"skolem", "trim"}, "FALSE": {"trim", "core", "herbrand"}}.get(
            claim, set()
        )
        if wanted and not wanted & possible:
            name = min(wanted)
            sources = {"skolem": "a satisfaction proof", "trim": "a proof that decides IN"}
            source = sources.get(name, "a refutation")
            raise OutputError(f"--{name} needs {source}, but the trace is verified as {claim}")


class Extraction:
    """Gathers what the outputs need while the checker runs, and then writes them."""

    def __init__(
        self,
        outputs: Outputs,
        formula: Formula,
        steps: Trace,
        for_hints: bool = False,
        keep_comments: bool = False,
        request: StrategyRequest | None = None,
    ) -> None:
        self._outputs, self._formula, self._steps = outputs, formula, steps
        self._comments = formula.comments if keep_comments else []
        self._request = request or StrategyRequest()
        trims = any(file is not None for file in (outputs.trim, outputs.core, outputs.hints))
        self._trimmer = Trimmer(steps) if trims or for_hints else None
        self.functions = HerbrandObserver(steps.variables) if self._request.wants(False) else None
        self.strategy: Strategy | None = None

    def observers(self) -> list[Observer]:
        return [observer for observer in (self._trimmer, self.functions) if observer]

    def write(self, verified: Verified, plus: bool, progress: Progress | None) -> None:
        outputs, request, claim = self._outputs, self._request, verified.claim
        outputs.require_fit(claim)
        if claim == "EQUIVALENT" and request.keeps:
            raise OutputError("a strategy needs a proof that decides IN")
        functions = self.functions.builder.finish() if claim == "FALSE" and self.functions else None
        marking = None
        if claim == "TRUE" and (request.wants(True) or outputs.trim is not None):
            marking = Marking(self._steps, plus, progress)
            functions = marking.skolem_functions() if request.wants(True) else None
        if functions is not None:
            with THREADS.ended():
                self.strategy = request.finished(
                    self._formula, functions, lambda: progress and progress(1.0)
                )
            request.deliver(self.strategy)
        if marking and outputs.trim is not None:
            with open_output(outputs.trim) as sink:
                write_lines(marking.trimmed_lines(), sink)
        if claim == "FALSE" and self._trimmer:
            self._write_trimmed(self._trimmer, verified.clauses)
        if outputs.hints is not None:
            with open_output(outputs.hints) as sink:
                for piece in self.hinted_proof(verified, plus, progress):
                    sink.write(piece)

    def hinted_proof(
        self, verified: Verified, plus: bool, progress: Progress | None
    ) -> Iterator[bytes]:
        if verified.claim == "FALSE":
            assert self._trimmer, "only a trimmed refutation has hints"
            batches = self._trimmer.batches(self._trimmer.opening(verified.clauses), progress)
        else:
            batches = self._steps.batches(progress)
        return hinted_proof(self._steps, batches, verified.claim, plus)

    def _write_trimmed(self, trimmer: Trimmer, marked: ClauseDatabase) -> None:
        if self._outputs.trim is not None:
            with open_output(self._outputs.trim) as sink:
                write_lines(trimmer.lines(trimmer.opening(marked)), sink)
        if self._outputs.core is not None:
            core = with_clauses(self._formula, trimmer.core(marked), self._comments)
            write(core, self._outputs.core)


def with_clauses(formula: Formula, clauses: list[list[int]], comments: list[str]) -> Formula:
    """Free variables become quantified, so that a trace does not mistake them for fresh."""
    prefix = [("e", free_variables(formula)), *formula.prefix]
    return Formula(prefix, clauses, comments=comments, num_variables=formula.num_variables)
