"""Tell from a trace what it claims, and check the steps on which that claim rests.

FALSE: the trace ends in a conflict; the additions and reductions that lead there are checked.
TRUE: it leaves no clause; every deletion is checked.
EQUIVALENT: it leaves exactly the given output; every step is checked.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from proofs.checker.checking.backward import BackwardChecker
from proofs.checker.checking.comparison import compare, has_empty_clause
from proofs.checker.checking.forward import ForwardChecker
from proofs.checker.checking.observer import Observer
from proofs.checker.checking.replay import replay
from proofs.checker.checking.trace import Progress, Trace
from proofs.checker.database.clauses import ClauseDatabase
from proofs.checker.database.steps import spelled
from proofs.flat import FlatQbf
from proofs.rejection import Rejected

Claim = Literal["TRUE", "FALSE", "EQUIVALENT"]


class Verified(NamedTuple):
    claim: Claim
    #: After FALSE, the input clauses with their marks; else the clauses that are left.
    clauses: ClauseDatabase
    #: Whether the check fails without QRAT+.
    needs_plus: bool


def verify(
    trace: Trace,
    output: FlatQbf | None = None,
    *,
    plus: bool = False,
    keep: bool = True,
    plain_refutation: bool = False,
    observers: Sequence[Observer] = (),
    progress: Progress | None = None,
) -> Verified:
    """Return the claim, or raise Rejected.

    A refutation reports to `observers`, and with `plain_refutation` may use neither EUR nor
    QRAT+. Only without `keep` may the output renumber the frozen variables.
    """
    ends_false = trace.makes_empty_clause or has_empty_clause(trace.formula)
    if has_empty_clause(output) if output else ends_false or trace.final_count != 0:
        end = replay(trace)
        refutation = BackwardChecker(
            end, plus and not plain_refutation, not plain_refutation, list(observers)
        )
        if not refutation.finds_conflict():
            raise _no_conflict(end.clauses, output is not None)
        for batch in trace.batches(progress, backward=True):
            refutation.retreat(batch)
        return Verified("FALSE", end.clauses, refutation.rules.uses_plus)
    undecided = ends_false or trace.final_count != 0
    checker = ForwardChecker(trace.variables, trace.inputs, plus)
    for batch in trace.batches(progress):
        checker.advance(batch, undecided, True)
    assert undecided or checker.clauses.count == 0, "a satisfaction proof leaves no clause"
    if output:
        compare(checker.clauses, output, keep)
    return Verified("EQUIVALENT" if undecided else "TRUE", checker.clauses, checker.rules.uses_plus)


def _no_conflict(left: ClauseDatabase, has_output: bool) -> Rejected:
    if has_output:
        return Rejected(0, "the output is false, but the trace ends in no conflict")
    example = spelled(sorted(left.literals(left.records()[0])), left.variables)
    return Rejected(
        0,
        f"the trace ends in no conflict and leaves {left.count} of the clauses, such as "
        f"`{example}`; either it is cut off, or the preprocessed formula must be given too",
    )
