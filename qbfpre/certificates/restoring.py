"""Turn a solver's answer for the preprocessed formula into one for the original."""

from dataclasses import dataclass

from proofs.checker.claims import replay
from proofs.checker.walks.recorded import read_trace
from proofs.formats.answers import Reply, read_reply
from proofs.strategies.first_move import Restoration
from qbfpre.certificates.proof_files import as_formula, blaming, require_one_stdin
from qbfpre.formats.files import File, open_input
from qbfpre.formula import Formula, flat


@dataclass(frozen=True)
class Answer:
    """A formula's truth value, None if unknown, and the winner's first move."""

    verdict: bool | None
    #: Signed variables of the outermost block. Empty if that block is the loser's.
    assignment: tuple[int, ...] = ()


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
    require_one_stdin(formula, trace, answer)
    arrays = flat(as_formula(formula))
    with blaming(trace), open_input(trace) as stream, read_trace(arrays, stream) as steps:
        restoration = Restoration(steps, replay(steps))
        if answer is None and restoration.verdict is None:
            answer = fallback
        if answer is None:
            restoration.take(Reply(), keep)
        elif isinstance(answer, Answer):
            restoration.take(Reply(answer.verdict, tuple(answer.assignment), is_given=True), keep)
        else:
            with blaming(answer), open_input(answer) as text:
                restoration.take(read_reply(text), keep)
        return Answer(restoration.verdict, tuple(restoration.carry_back()))
