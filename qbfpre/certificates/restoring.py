"""Turn a solver's answer for the preprocessed formula into one for the original."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from proofs.checker.checking.trace import read_trace
from proofs.checker.claims import replay
from proofs.formats.answers import Reply, read_reply
from proofs.strategies.outer_assignment import Reconstruction
from qbfpre.certificates.proof_files import as_formula, blaming
from qbfpre.errors import InputError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File, open_input
from qbfpre.formats.names import own_part
from qbfpre.formula import Formula, flat


@dataclass(frozen=True)
class Answer:
    """A formula's truth value, None if unknown, and the winner's first move."""

    verdict: bool | None
    #: Signed variables of the outermost block. Empty if that block is the loser's.
    assignment: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if isinstance(self.assignment, Iterator):
            object.__setattr__(self, "assignment", tuple(self.assignment))


def restore(
    formula: Formula | File,
    trace: File,
    answer: Answer | File | None = None,
    *,
    keep: bool | None = None,
) -> Answer:
    """The answer for `formula`, given its trace and the answer for what that trace leaves.

    No answer is needed if the trace decides the formula. For a true formula, every variable of
    an outermost existential block gets a value. For a false one, an outermost universal block
    gets values only if the trace tells them. `keep=False` says that the solver saw renumbered
    variables; by default the counts in the answer tell, and without counts the numbers are
    taken as kept. The steps are not verified; `check` does that. Raises ProofError if the trace
    or the answer does not belong to the formula.
    """
    return restore_or_ask(formula, trace, answer, keep, None)


def restore_or_ask(
    formula: Formula | File,
    trace: File,
    answer: Answer | File | None,
    keep: bool | None,
    fallback: File | None,
) -> Answer:
    """As `restore`; `fallback` is read only if an answer is needed and none is given."""
    if isinstance(answer, list | tuple | set | bool):
        raise InputError("an answer is a solver's output file, or such as Answer(True, [1, -2])")
    reply = _reply(answer) if isinstance(answer, Answer) else Reply()
    guard(
        {"IN": formula, "TRACE": trace, "ANSWER": None if isinstance(answer, Answer) else answer},
        {},
    )
    formula = as_formula(formula)
    arrays = flat(formula)
    with blaming(trace), open_input(trace) as stream, read_trace(arrays, stream) as steps:
        reconstruction = Reconstruction(steps, replay(steps))
        if answer is None and reconstruction.verdict is None:
            answer = fallback
        if answer is None or isinstance(answer, Answer):
            reconstruction.take(reply, keep)
        else:
            with blaming(answer), open_input(answer) as text:
                reconstruction.take(read_reply(text), keep)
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
