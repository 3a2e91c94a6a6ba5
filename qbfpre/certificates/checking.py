"""Check a QRAT or QRAT+ trace, and derive what it certifies."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from proofs.checker.claims import Claim, Verified, verify
from proofs.checker.live.steps import Batch, Parser
from proofs.checker.rules.witness import Witness
from proofs.checker.walks.hinting import Hinter
from proofs.checker.walks.observer import Observer
from proofs.checker.walks.recorded import Progress, Trace, read_trace
from proofs.checker.walks.trimming import Trimmer
from proofs.flat import FlatQbf
from proofs.formats.lines import write_lines
from proofs.rejection import Rejected
from proofs.strategies.aiger import ascii_aiger, binary_aiger
from proofs.strategies.confirmation import confirm
from proofs.strategies.herbrand import HerbrandObserver
from proofs.strategies.strategy import Strategy, skolem_functions
from qbfpre.certificates.proof_files import ProofError, as_formula, blaming
from qbfpre.core.freezing import variable_list
from qbfpre.errors import OptionError, OutputError, require_callable
from qbfpre.formats.files import File, open_input, open_output
from qbfpre.formats.names import frozen_numbers
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formats.reading import parse
from qbfpre.formats.roles import guard
from qbfpre.formula import Formula, flat, free_variables, naming

__all__ = ["Checked", "ProofError", "check"]

#: At most one of them is written, so they may name one file.
EITHER_STRATEGY = ("--skolem", "--herbrand")
_LINES_A_BATCH = 4096


@dataclass(frozen=True)
class Checked:
    """What a verified trace proves."""

    #: "TRUE", "FALSE", or "EQUIVALENT": the output has the truth value of the input.
    claim: Claim

    @property
    def verdict(self) -> bool | None:
        """The formula's truth value, if the trace decides it."""
        return None if self.claim == "EQUIVALENT" else self.claim == "TRUE"


def check(
    formula: Formula | File,
    trace: File,
    output: Formula | File | None = None,
    *,
    plus: bool = False,
    freeze: Iterable[int | str] = (),
    freeze_outermost: bool = False,
    scheme: str | None = None,
    hints: File | None = None,
    trim: File | None = None,
    core: File | None = None,
    skolem: File | None = None,
    herbrand: File | None = None,
    progress: Callable[[float], None] | None = None,
) -> Checked:
    """Verify the trace of `formula`, or raise ProofError. An undecided one needs its `output`.

    `plus` allows QRAT+. From a refutation, `trim` gets the steps used, `core` the input clauses
    used, and `herbrand` the universal player's strategy; from a satisfaction proof, `skolem` gets
    the existential player's. Strategies are AIGER, binary if the name ends in `.aig`. Files that
    do not fit the claim are left unwritten, and if none fits, that is an OutputError.
    With `freeze` or `freeze_outermost`, the claim holds under every assignment of those variables.
    `hints` gets a proof for the kernel. With a `scheme`, the trace is a refutation in QRP.
    `progress` is called now and then with the share of the check that is done.
    """
    require_callable(progress=progress)
    files = {"--trim": trim, "--core": core, "--skolem": skolem, "--herbrand": herbrand}
    files["--hints"] = hints
    guard({"IN": formula, "TRACE": trace, "OUT": output}, files, EITHER_STRATEGY)
    formula = as_formula(formula)
    frozen = frozen_numbers(formula, variable_list(freeze), freeze_outermost)
    if scheme is not None:
        if plus or frozen or any(file is not None for file in (output, *files.values())):
            raise OptionError("--scheme checks a QRP refutation alone: no OUT, and no other option")
        _check_by_scheme(formula, trace, scheme)
        return Checked("FALSE")
    final = None if output is None else flat(_strictly(output))
    with blaming(trace), open_input(trace) as stream, read_trace(flat(formula), stream) as steps:
        steps.variables.freeze(frozen)
        trimmer = None if trim is None and core is None and hints is None else Trimmer(steps)
        functions = None if herbrand is None else HerbrandObserver(steps.variables)
        witnesses: list[Witness] | None = None if skolem is None else []
        verified = _verify(steps, final, plus, trimmer, functions, witnesses, progress)
        _require_fit(verified.claim, skolem=skolem, trim=trim, core=core, herbrand=herbrand)
        used: Iterable[str] | None = (
            trimmer.lines(verified.clauses) if trimmer and verified.claim == "FALSE" else None
        )
        if hints is not None and used is not None and trim is not None:
            used = list(used)
        if verified.claim == "TRUE" and skolem is not None:
            _write_strategy(
                skolem_functions(steps.variables, witnesses or []), steps, formula, skolem
            )
        if verified.claim == "FALSE" and functions and herbrand is not None:
            _write_strategy(functions.builder.finish(), steps, formula, herbrand)
        if used is not None and trim is not None:
            with open_output(trim) as sink:
                write_lines(used, sink)
        if verified.claim == "FALSE" and trimmer and core is not None:
            clauses = trimmer.core(verified.clauses)
            write(_with_clauses(formula, clauses), core)
        if hints is not None:
            with open_output(hints) as sink:
                hinter = Hinter(
                    steps.variables, steps.inputs, verified.claim, plus, sorted(frozen), sink.write
                )
                for batch in steps.batches(progress) if used is None else _parsed(used, steps):
                    hinter.advance(batch)
                hinter.finish()
    return Checked(verified.claim)


def _parsed(lines: Iterable[str], steps: Trace) -> Iterator[Batch]:
    parser, rest = Parser(steps.variables), iter(lines)
    while text := "".join(islice(rest, _LINES_A_BATCH)):
        yield parser.parse(text.encode())


def _check_by_scheme(formula: Formula, proof: File, scheme: str) -> None:
    from proofs.formats.qrp import QrpProof
    from proofs.translators.detection import recognized
    from proofs.translators.problem import Problem
    from proofs.translators.schemes import SCHEMES, SchemeChecker

    if scheme not in SCHEMES:
        raise OptionError(f"the scheme is one of {', '.join(SCHEMES)}, not {scheme!r}")
    with blaming(proof), open_input(proof) as stream:
        parsed = recognized(stream)
        if not isinstance(parsed, QrpProof):
            raise Rejected(0, "a scheme needs a proof in QRP")
        SchemeChecker(Problem(flat(formula), 0, ()), scheme).check(parsed)


def _strictly(output: Formula | File) -> Formula:
    """Solvers differ over a text that strays from its header, so no claim holds for one."""
    if isinstance(output, Formula):
        return output
    reading = parse(output)
    if reading.faults:
        raise ProofError(f"{reading.name}: {reading.faults[0]}")
    return reading.formula


def _verify(
    steps: Trace,
    output: FlatQbf | None,
    plus: bool,
    trimmer: Trimmer | None,
    herbrand: HerbrandObserver | None,
    witnesses: list[Witness] | None,
    progress: Progress | None,
) -> Verified:
    observers: list[Observer] = [observer for observer in (trimmer, herbrand) if observer]
    try:
        return verify(
            steps,
            output,
            plus=plus,
            plain_refutation=herbrand is not None,
            observers=observers,
            witnesses=witnesses,
            progress=progress,
        )
    except Rejected as rejected:
        if herbrand is None:
            raise
        verify(steps, output, plus=plus, progress=progress)
        raise OutputError(
            f"the refutation is valid, but gives no Herbrand functions: line {rejected.line} "
            "needs extended universal reduction or QRAT+"
        ) from None


def _require_fit(claim: Claim, **files: File | None) -> None:
    wanted = {name for name, file in files.items() if file is not None}
    possible = {"TRUE": {"skolem"}, "FALSE": {"trim", "core", "herbrand"}}.get(claim, set())
    if wanted and not wanted & possible:
        name = min(wanted)
        source = "a satisfaction proof" if name == "skolem" else "a refutation"
        raise OutputError(f"--{name} needs {source}, but the trace is verified as {claim}")


def _with_clauses(formula: Formula, clauses: list[list[int]]) -> Formula:
    """Free variables become quantified, so that a trace does not mistake them for fresh."""
    free = free_variables(formula)
    return Formula([("e", free), *formula.prefix], clauses, num_variables=formula.num_variables)


def _write_strategy(strategy: Strategy, steps: Trace, formula: Formula, file: File) -> None:
    confirm(strategy, steps.inputs)
    name = os.fspath(file) if isinstance(file, str | os.PathLike) else getattr(file, "name", "")
    binary = str(name).lower().endswith((".aig", ".aig.gz", ".aig.xz", ".aig.bz2"))
    names = formula.names if naming(formula) else None
    data = (
        binary_aiger(strategy, names)
        if binary
        else ascii_aiger(strategy, formula.num_variables, names)
    )
    with open_output(file) as stream:
        stream.write(data)
