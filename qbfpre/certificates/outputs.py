"""The files that `check` derives from a trace once it is verified."""

import os
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from proofs.checker.checking.hinting import Hinter
from proofs.checker.checking.observer import Observer
from proofs.checker.checking.trace import Progress, Trace
from proofs.checker.checking.trimming import Trimmer
from proofs.checker.claims import Claim, Verified
from proofs.checker.database.steps import Batch, Parser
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
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formula import Formula, free_variables, naming

#: At most one of them is written, so they may name one file.
EITHER_STRATEGY = ("--skolem", "--herbrand")
_LINES_A_BATCH = 4096


class Outputs(NamedTuple):
    """Where each is to go, or None."""

    trim: File | None
    core: File | None
    skolem: File | None
    herbrand: File | None
    hints: File | None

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

    def __init__(self, outputs: Outputs, formula: Formula, steps: Trace) -> None:
        self._outputs, self._formula, self._steps = outputs, formula, steps
        trims = any(file is not None for file in (outputs.trim, outputs.core, outputs.hints))
        self._trimmer = Trimmer(steps) if trims else None
        self.functions = None if outputs.herbrand is None else HerbrandObserver(steps.variables)
        self.witnesses: list[Witness] | None = None if outputs.skolem is None else []

    def observers(self) -> list[Observer]:
        return [observer for observer in (self._trimmer, self.functions) if observer]

    def write(
        self, verified: Verified, plus: bool, frozen: list[int], progress: Progress | None
    ) -> None:
        outputs, steps, claim = self._outputs, self._steps, verified.claim
        outputs.require_fit(claim)
        if claim == "TRUE" and outputs.skolem is not None:
            functions = skolem_functions(steps.variables, self.witnesses or [])
            _write_strategy(functions, steps, self._formula, outputs.skolem, progress)
        if claim == "FALSE" and self.functions and outputs.herbrand is not None:
            functions = self.functions.builder.finish()
            _write_strategy(functions, steps, self._formula, outputs.herbrand, progress)
        used = self._trim(self._trimmer, verified) if self._trimmer and claim == "FALSE" else None
        if outputs.hints is not None:
            with open_output(outputs.hints) as sink:
                hinter = Hinter(steps.variables, steps.inputs, claim, plus, frozen, sink.write)
                for batch in steps.batches(progress) if used is None else _parsed(used, steps):
                    hinter.advance(batch)
                hinter.finish()

    def _trim(self, trimmer: Trimmer, verified: Verified) -> Iterable[str]:
        """Write the trimmed trace and the core, and return the lines to put hints on."""
        outputs = self._outputs
        used: Iterable[str] = trimmer.lines(verified.clauses)
        if outputs.trim is not None:
            if outputs.hints is not None:
                used = list(used)
            with open_output(outputs.trim) as sink:
                write_lines(used, sink)
        if outputs.core is not None:
            write(_with_clauses(self._formula, trimmer.core(verified.clauses)), outputs.core)
        return used


def _parsed(lines: Iterable[str], steps: Trace) -> Iterator[Batch]:
    parser, rest = Parser(steps.variables), iter(lines)
    while text := "".join(islice(rest, _LINES_A_BATCH)):
        yield parser.parse(text.encode())


def _with_clauses(formula: Formula, clauses: list[list[int]]) -> Formula:
    """Free variables become quantified, so that a trace does not mistake them for fresh."""
    free = free_variables(formula)
    return Formula([("e", free), *formula.prefix], clauses, num_variables=formula.num_variables)


def _write_strategy(
    strategy: Strategy, steps: Trace, formula: Formula, file: File, progress: Progress | None
) -> None:
    confirm(strategy, steps.inputs, lambda: progress and progress(1.0))
    name = os.fspath(file) if isinstance(file, str | os.PathLike) else getattr(file, "name", "")
    binary = format_suffix(str(name)) == ".aig"
    names = formula.names if naming(formula) else None
    data = (
        binary_aiger(strategy, names)
        if binary
        else ascii_aiger(strategy, formula.num_variables, names)
    )
    with open_output(file) as stream:
        stream.write(data)
