"""Check a QRAT or QRAT+ trace, and derive what it certifies."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from proofs.checker.checking.trace import Progress, Trace, read_trace
from proofs.checker.claims import Claim, Verified, verify
from proofs.flat import FlatQbf
from proofs.rejection import Rejected
from qbfpre.certificates.outputs import Extraction, Outputs
from qbfpre.certificates.proof_files import ProofError, as_formula, blaming, claimed_frozen
from qbfpre.errors import OptionError, OutputError, require_callable
from qbfpre.formats.files import File, open_input
from qbfpre.formats.reading import parse
from qbfpre.formula import Formula, flat

__all__ = ["Checked", "ProofError", "check"]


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
    keep: bool = True,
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
    They have the same numbers in `output`, unless `keep=False` says that it is renumbered.
    `hints` gets a proof for the kernel. With a `scheme`, the trace is a refutation in QRP.
    `progress` is called now and then with the share of the check that is done.
    """
    require_callable(progress=progress)
    outputs = Outputs(trim, core, skolem, herbrand, hints)
    outputs.guard(formula, trace, output)
    formula = as_formula(formula)
    frozen = claimed_frozen(formula, freeze, freeze_outermost)
    if scheme is not None:
        if plus or frozen or any(file is not None for file in (output, *outputs)):
            raise OptionError("--scheme checks a QRP refutation alone: no OUT, and no other option")
        _check_by_scheme(formula, trace, scheme)
        return Checked("FALSE")
    final = None if output is None else flat(_strictly(output))
    with blaming(trace), open_input(trace) as stream, read_trace(flat(formula), stream) as steps:
        steps.variables.freeze(frozen)
        extraction = Extraction(outputs, formula, steps)
        verified = _verify(steps, final, plus, keep, extraction, progress)
        extraction.write(verified, plus, sorted(frozen), progress)
    return Checked(verified.claim)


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
    keep: bool,
    wanted: Extraction,
    progress: Progress | None,
) -> Verified:
    try:
        return verify(
            steps,
            output,
            plus=plus,
            keep=keep,
            plain_refutation=wanted.functions is not None,
            observers=wanted.observers(),
            witnesses=wanted.witnesses,
            progress=progress,
        )
    except Rejected as rejected:
        if wanted.functions is None:
            raise
        verify(steps, output, plus=plus, keep=keep, progress=progress)
        raise OutputError(
            f"the refutation is valid, but gives no Herbrand functions: line {rejected.line} "
            "needs extended universal reduction or QRAT+"
        ) from None
