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
from proofs.checker.checking.replay import Replay
from proofs.checker.checking.trace import Progress, Trace
from proofs.checker.database.clauses import ClauseDatabase
from proofs.checker.rules.witness import Witness
from proofs.flat import FlatQbf
from proofs.rejection import Rejected

Claim = Literal["TRUE", "FALSE", "EQUIVALENT"]


class Verified(NamedTuple):
    claim: Claim
    #: After FALSE, the input clauses with their marks; else the clauses that are left.
    clauses: ClauseDatabase


def verify(
    trace: Trace,
    output: FlatQbf | None = None,
    *,
    plus: bool = False,
    keep: bool = True,
    plain_refutation: bool = False,
    observers: Sequence[Observer] = (),
    witnesses: list[Witness] | None = None,
    progress: Progress | None = None,
) -> Verified:
    """Return the claim, or raise Rejected.

    A refutation reports to `observers`, and with `plain_refutation` may use neither EUR nor
    QRAT+. Any other trace adds to `witnesses`. Only without `keep` may the output renumber
    the frozen variables.
    """
    end = replay(trace)
    may_be_refutation = has_empty_clause(output) if output else end.clauses.count > 0
    if may_be_refutation:
        for keep_units in (False, True):
            attempt = replay(trace, keep_units=True) if keep_units else end
            eur = not plain_refutation
            refutation = BackwardChecker(attempt, plus and eur, eur, list(observers))
            if refutation.finds_conflict():
                for batch in trace.batches(progress, backward=True):
                    refutation.retreat(batch)
                return Verified("FALSE", attempt.clauses)
        if output:
            raise Rejected(0, "the output is false, but the trace ends in no conflict")
        raise Rejected(
            0,
            f"the trace ends in no conflict and leaves {end.clauses.count} of the clauses; "
            "either it is cut off, or the preprocessed formula must be given too",
        )
    if output:
        compare(end.clauses, output, keep)
    undecided = end.clauses.count > 0
    del end
    checker = ForwardChecker(trace.variables, trace.inputs, plus)
    checker.witnesses = witnesses
    for batch in trace.batches(progress):
        checker.advance(batch, undecided, True)
    return Verified("EQUIVALENT" if undecided else "TRUE", checker.clauses)


def replay(trace: Trace, *, keep_units: bool = False) -> Replay:
    end = Replay(trace.variables, trace.inputs, keep_units)
    for batch in trace.batches():
        end.advance(batch)
    return end
