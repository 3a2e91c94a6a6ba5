"""The files that `check` derives from a trace once it is verified."""

import os
from collections.abc import Iterator
from typing import NamedTuple

from proofs.checker.checking.hinting import hinted_proof
from proofs.checker.checking.observer import Observer
from proofs.checker.checking.trace import Progress, Trace
from proofs.checker.checking.trimming import Trimmer
from proofs.checker.claims import Claim, Verified
from proofs.checker.database.clauses import ClauseDatabase
from proofs.checker.rules.witness import Witness
from proofs.formats.lines import write_lines
from proofs.strategies.aiger import ascii_aiger, binary_aiger
from proofs.strategies.confirmation import confirm
from proofs.strategies.herbrand import HerbrandObserver
from proofs.strategies.strategy import Strategy, skolem_functions
from qbfpre.errors import OutputError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.compression import format_suffix
from qbfpre.formats.files import File, open_output
from qbfpre.formats.names import symbols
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
        possible = {"TRUE": {"skolem"}, "FALSE": {"trim", "core", "herbrand"}}.get(claim, set())
        if wanted and not wanted & possible:
            name = min(wanted)
            source = "a satisfaction proof" if name == "skolem" else "a refutation"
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
    ) -> None:
        self._outputs, self._formula, self._steps = outputs, formula, steps
        self._comments = formula.comments if keep_comments else []
        trims = any(file is not None for file in (outputs.trim, outputs.core, outputs.hints))
        self._trimmer = Trimmer(steps) if trims or for_hints else None
        self.functions = None if outputs.herbrand is None else HerbrandObserver(steps.variables)
        self.witnesses: list[Witness] | None = None if outputs.skolem is None else []

    def observers(self) -> list[Observer]:
        return [observer for observer in (self._trimmer, self.functions) if observer]

    def write(self, verified: Verified, plus: bool, progress: Progress | None) -> None:
        outputs, steps, claim = self._outputs, self._steps, verified.claim
        outputs.require_fit(claim)
        if claim == "TRUE" and outputs.skolem is not None:
            functions = skolem_functions(steps.variables, self.witnesses or [])
            _write_strategy(functions, steps, self._formula, outputs.skolem, progress)
        if claim == "FALSE" and self.functions and outputs.herbrand is not None:
            functions = self.functions.builder.finish()
            _write_strategy(functions, steps, self._formula, outputs.herbrand, progress)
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


def _write_strategy(
    strategy: Strategy, steps: Trace, formula: Formula, file: File, progress: Progress | None
) -> None:
    confirm(strategy, steps.inputs, lambda: progress and progress(1.0))
    name = os.fspath(file) if isinstance(file, str | os.PathLike) else getattr(file, "name", "")
    binary = format_suffix(str(name)) == ".aig"
    names = symbols(formula)
    data = (
        binary_aiger(strategy, names)
        if binary
        else ascii_aiger(strategy, formula.num_variables, names)
    )
    with open_output(file) as stream:
        stream.write(data)
