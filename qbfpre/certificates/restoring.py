"""Solution reconstruction over files and formulas. Whatever needs solving is the caller's."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias

from proofs.checker.checking.replay import replay
from proofs.checker.checking.trace import read_trace
from proofs.formats.answers import Reply, read_reply
from proofs.strategies.outer_assignment import Reconstruction
from qbfpre.certificates.proof_files import as_formula, blaming
from qbfpre.core.monitoring import Monitor
from qbfpre.errors import InputError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File, open_input
from qbfpre.formats.names import own_part
from qbfpre.formula import Formula, flat


@dataclass(frozen=True)
class Answer:
    """A formula's truth value, None if unknown, and the winner's outermost assignment."""

    verdict: bool | None
    #: Signed variables of the outermost block. Empty if that block is the loser's.
    assignment: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if isinstance(self.assignment, Iterator):
            object.__setattr__(self, "assignment", tuple(self.assignment))


#: From a formula and some values for its outermost block, whose player wins, to a winning value
#: for each variable of that block. For the universal player it may return none.
Completion: TypeAlias = Callable[[Formula, list[int]], Sequence[int]]


def reconstruct(
    formula: Formula | File,
    trace: File,
    answer: Answer | File | None = None,
    complete: Completion | None = None,
    *,
    is_trusted: bool = False,
    keep: bool | None = True,
    fallback: File | None = None,
    monitor: Monitor | None = None,
) -> Answer:
    """The answer for `formula`, from the one for what the trace leaves. Raises ProofError.

    The answer's values go through `complete`, unless they are trusted and none is missing. Only
    a trace that decides the formula needs no `complete`. `fallback` is read if an answer is needed
    and none is given.
    """
    if isinstance(answer, list | tuple | set | bool):
        raise InputError("an answer is a solver's output file, or such as Answer(True, [1, -2])")
    reply = _reply(answer) if isinstance(answer, Answer) else Reply()
    guard(
        {"IN": formula, "TRACE": trace, "ANSWER": None if isinstance(answer, Answer) else answer},
        {},
    )
    formula = as_formula(formula)
    arrays, watching = flat(formula), (monitor or Monitor()).watching
    with (
        blaming(trace),
        open_input(trace) as stream,
        read_trace(arrays, watching(stream, "reading the trace")) as steps,
    ):
        reconstruction = Reconstruction(steps, replay(steps))
        if answer is None and reconstruction.verdict is None:
            answer = fallback
        if answer is None or isinstance(answer, Answer):
            values = reconstruction.take(reply, keep)
        else:
            with blaming(answer), open_input(answer) as text:
                values = reconstruction.take(read_reply(text), keep)
        if len(values) < len(reconstruction.block) or (values and not is_trusted):
            assert complete is not None
            values = list(complete(Formula(*reconstruction.remainder()), values))
        if values:
            reconstruction.assume(values)
        return Answer(reconstruction.verdict, own_part(formula, reconstruction.reconstruct()))


def _reply(answer: Answer) -> Reply:
    if not isinstance(answer.verdict, Integral | None) or answer.verdict not in (True, False, None):
        raise InputError(f"a verdict is True, False or None, not {answer.verdict!r}")
    given: object = () if answer.assignment is None else answer.assignment  # as pysat's model
    values: list[Any] = (
        list(given) if isinstance(given, Iterable) and not isinstance(given, dict) else [given]
    )
    if not all(isinstance(k, Integral) and not isinstance(k, bool) for k in values):
        raise InputError("an assignment is a list of signed variables, such as [1, -2]")
    verdict = None if answer.verdict is None else bool(answer.verdict)
    return Reply(verdict, tuple(int(k) for k in values if k), is_given=True)
