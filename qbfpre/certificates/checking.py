"""Check a proof, and derive what it certifies."""

from collections.abc import Callable, Collection, Iterable

from proofs.formats.sniffing import Format, Sniffed, sniffing
from proofs.rejection import Rejected
from qbfpre.certificates.outputs import Extraction, Outputs
from qbfpre.certificates.proof_files import Checked, ProofError, blaming, claimed_frozen
from qbfpre.certificates.readings import Terms, opened_trace, verified_reading
from qbfpre.certificates.strategy_request import StrategyRequest
from qbfpre.certificates.strictness import read_input, read_output
from qbfpre.core.monitoring import Monitor, ProgressFunction, StopFunction
from qbfpre.errors import OptionError, OutputError
from qbfpre.formats.files import File, open_input
from qbfpre.formula import Formula, flat, numbered

__all__ = ["Checked", "ProofError", "check"]


def check(
    formula: Formula | File,
    trace: File,
    output: Formula | File | None = None,
    *,
    plus: bool = False,
    assume: Iterable[int | str] = (),
    freeze: Iterable[int | str] = (),
    freeze_outermost: bool = False,
    keep: bool = True,
    scheme: str | None = None,
    hints: File | None = None,
    trim: File | None = None,
    core: File | None = None,
    skolem: File | None = None,
    herbrand: File | None = None,
    strategy: bool = False,
    outputs: Iterable[int | str] | None = None,
    partial: bool = False,
    keep_comments: bool = False,
    progress: ProgressFunction | Callable[[float], object] | None = None,
    stop: StopFunction | None = None,
) -> Checked:
    """Verify the trace of `formula`, or raise ProofError. An undecided one needs its `output`.

    The content tells QRAT, binary DRAT, QRP, Qute's trace, FERP, a hinted proof and a strategy in
    AIGER apart. `plus` allows QRAT+. `trim` gets the steps used. From a refutation, `core` gets the
    input clauses used, and `herbrand` the universal player's strategy; from a satisfaction proof,
    `skolem` gets the existential player's. Files that do not fit the claim are left unwritten, and
    if none fits, that is an OutputError. With `strategy` the result has the winner's, and with
    `outputs` a strategy has only those functions. With `partial`, a given strategy of a ∀∃ formula
    must win only the plays that can be won.
    With `freeze` or `freeze_outermost`, the claim holds under every assignment of those variables.
    They have the same numbers in `output`, unless `keep=False` says that it is renumbered.
    `hints` gets a proof for the kernel. With a `scheme`, the trace is a refutation in QRP.
    With `assume`, the proof is one of `formula.assume(assume)`. `keep_comments` carries the
    comments into the core. `progress` and `stop` are as everywhere; stopping raises Stopped.
    """
    monitor = Monitor(progress, stop)

    def report(fraction: float) -> None:
        monitor.poll("checking", fraction)

    files = Outputs(trim, core, skolem, herbrand, hints)
    files.guard(formula, trace, output)
    formula = read_input(formula).formula
    assumed = numbered(formula, assume)
    formula = formula.assume(assumed)
    frozen = claimed_frozen(formula, freeze, freeze_outermost)
    has_outputs = any(file is not None for file in files)
    request = StrategyRequest(skolem, herbrand, strategy).fitted(formula, outputs)
    if scheme is not None:
        if plus or frozen or has_outputs or strategy or partial or output is not None:
            raise OptionError("--scheme checks a QRP refutation alone: no OUT, and no other option")
        _check_by_scheme(formula, trace, scheme, monitor)
        return Checked("FALSE")
    final = None if output is None else read_output(output).formula
    with (
        blaming(trace),
        open_input(trace) as stream,
        sniffing(monitor.watching(stream, "reading the proof")) as proof,
    ):
        if proof.format is Format.AIGER:
            if frozen or any(file is not None for file in (output, hints, trim, core)):
                raise OptionError("a strategy is checked alone: no OUT, --freeze or derived proof")
            return _check_strategy(formula, assumed, proof, request, partial, report)
        if partial:
            raise OptionError("--partial checks a strategy in AIGER, but this is a proof")
        if proof.format is Format.HINTED:
            if has_outputs or strategy:
                raise OptionError("no file is derived from a hinted proof; pass its trace")
            return _check_hinted(formula, proof, final, frozen, keep)
        terms = Terms(None if final is None else flat(final), frozen, keep, plus, report)
        with opened_trace(flat(formula), proof, frozen) as steps:
            verified, extraction = verified_reading(
                steps,
                terms,
                lambda reading: Extraction(files, formula, reading, False, keep_comments, request),
            )
            extraction.write(verified, plus, report)
    return Checked(verified.claim, strategy=extraction.strategy, needs_plus=verified.needs_plus)


def _check_strategy(
    formula: Formula,
    assumed: list[int],
    proof: Sniffed,
    request: StrategyRequest,
    partial: bool,
    report: Callable[[float], None],
) -> Checked:
    from qbfpre.certificates.strategy_files import checked_strategy

    if request.outputs is not None:
        raise OptionError(
            "--outputs chooses among the functions of a proof, but this is a strategy"
        )
    found = checked_strategy(
        formula, proof.stream, lambda: report(0.0), partial=partial, assumed=assumed
    )
    is_true = found.player == "e"
    if (request.skolem, request.herbrand) != (None, None):
        if (request.skolem if is_true else request.herbrand) is None:
            kind, flag = ("Skolem", "--herbrand") if is_true else ("Herbrand", "--skolem")
            raise OutputError(f"{flag} does not fit these {kind} functions")
        request.deliver(found)
    return Checked("PARTIAL" if partial else "TRUE" if is_true else "FALSE", strategy=found)


def _check_hinted(
    formula: Formula, proof: Sniffed, output: Formula | None, frozen: Collection[int], keep: bool
) -> Checked:
    from qbfpre.certificates.trusted import hearing
    from qbfpre.certificates.verifying import verify_hinted

    with hearing(formula, output) as heard:
        heard.read_output()
        return verify_hinted(heard, proof, frozen, keep)


def _check_by_scheme(formula: Formula, file: File, scheme: str, monitor: Monitor) -> None:
    from proofs.translators.detection import q_resolution_proof
    from proofs.translators.problem import Problem
    from proofs.translators.schemes import SCHEMES, SchemeChecker

    if scheme not in SCHEMES:
        raise OptionError(f"the scheme is one of {', '.join(SCHEMES)}, not {scheme!r}")
    with (
        blaming(file),
        open_input(file) as stream,
        sniffing(monitor.watching(stream, "checking")) as proof,
    ):
        if (parsed := q_resolution_proof(proof)) is None:
            raise Rejected(0, "a scheme needs a proof in QRP")
        SchemeChecker(Problem(flat(formula), 0, ()), scheme).check(parsed)
