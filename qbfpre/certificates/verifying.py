"""Check a proof so that the claim rests on a small checker alone."""

from collections.abc import Collection, Iterable
from functools import partial

from proofs.formats import limits
from proofs.formats.lines import whole_lines
from proofs.formats.sniffing import Format, Sniffed, sniffing
from proofs.rejection import Rejected
from qbfpre.certificates.outputs import Extraction, Outputs
from qbfpre.certificates.proof_files import Checked, blaming, claimed_frozen
from qbfpre.certificates.readings import Terms, opened_trace, verified_reading
from qbfpre.certificates.trusted import Hearing, hearing
from qbfpre.core.monitoring import Monitor, ProgressFunction, StopFunction
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File, open_input
from qbfpre.formula import Formula, flat


def verify(
    formula: Formula | File,
    proof: File,
    output: Formula | File | None = None,
    *,
    assume: Iterable[int | str] = (),
    freeze: Iterable[int | str] = (),
    freeze_outermost: bool = False,
    keep: bool = True,
    progress: ProgressFunction | None = None,
    stop: StopFunction | None = None,
) -> Checked:
    """As `check` with `plus`, but a small checker has the last word; the result says which.

    That is `qbfpre-verified` if it is on PATH, and else the kernel. A proof that has no hints
    gets them on the way.
    """
    monitor = Monitor(progress, stop)
    guard({"IN": formula, "PROOF": proof, "OUT": output}, {})
    with hearing(formula, output, assume=assume) as heard:
        frozen = claimed_frozen(heard.formula, freeze, freeze_outermost)
        return verify_file(heard, proof, frozen, keep, monitor)


def verify_file(
    heard: Hearing,
    proof: File,
    frozen: Collection[int],
    keep: bool,
    monitor: Monitor,
) -> Checked:
    output, progress = heard.read_output(), partial(monitor.poll, "checking")
    with (
        blaming(proof),
        open_input(proof) as stream,
        sniffing(monitor.watching(stream, "reading the proof")) as sniffed,
    ):
        if sniffed.format is Format.HINTED:
            return verify_hinted(heard, sniffed, frozen, keep)
        terms = Terms(None if output is None else flat(output), frozen, keep, True, progress)
        return _hint_and_judge(heard, sniffed, terms)


def verify_hinted(heard: Hearing, proof: Sniffed, frozen: Collection[int], keep: bool) -> Checked:
    pieces = whole_lines(proof.stream, limits.TRACE_BYTES, at_returns=False)
    return Checked(heard.judge(pieces, frozen, keep), heard.checker)


def _hint_and_judge(heard: Hearing, proof: Sniffed, terms: Terms) -> Checked:
    gather = partial(Extraction, Outputs(), heard.formula, for_hints=True)
    with opened_trace(flat(heard.formula), proof, terms.frozen) as trace:
        verified, extraction = verified_reading(trace, terms, gather)
        hints = extraction.hinted_proof(verified, True, terms.progress)
        needs_plus = verified.needs_plus
        del verified  # its clauses are not needed again
        try:
            return Checked(heard.judge(hints, terms.frozen, terms.keep), heard.checker, needs_plus)
        except Rejected as rejected:
            reason = f"`check` passes it, but {heard.checker} refuses its hints: {rejected}"
            raise Rejected(0, reason) from None
