"""What checking, restoring and translating share: their inputs, results and refusals."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from proofs.rejection import Rejected
from qbfpre.core.freezing import variable_list
from qbfpre.errors import InputError, printable
from qbfpre.formats.files import File, display_name, using_temporary_files
from qbfpre.formats.names import frozen_numbers
from qbfpre.formats.reading import as_formula as as_formula
from qbfpre.formula import Formula, flat, free_variables

if TYPE_CHECKING:
    from qbfpre.certificates.strategy import Strategy


class ProofError(InputError):
    """A trace, proof or answer is malformed, or does not hold for the formula."""

    #: The line at fault, if there is one.
    line: int | None = None
    #: For a strategy that loses, the literals of such a play, in the order of the prefix.
    play: tuple[int, ...] | None = None


class LostPlay(Rejected):
    def __init__(self, reason: str, play: tuple[int, ...]) -> None:
        super().__init__(0, reason)
        self.play = play


@dataclass(frozen=True)
class Checked:
    """What a verified proof shows."""

    #: "TRUE", "FALSE", or "EQUIVALENT": the output has the truth value of the input.
    #: Or, only with `partial=True`, "PARTIAL": the functions win every play that can be won.
    claim: Literal["TRUE", "FALSE", "EQUIVALENT", "PARTIAL"]
    #: Which had the last word: "check", "the kernel" or "qbfpre-verified".
    checker: str = field(default="check", compare=False)
    #: Whether the trace is one that passes only with `plus`.
    needs_plus: bool = field(default=False, compare=False)
    #: The strategy that was checked or derived, if one was.
    strategy: "Strategy | None" = field(default=None, compare=False, repr=False)

    @property
    def verdict(self) -> bool | None:
        """The formula's truth value, if the proof decides it."""
        return {"TRUE": True, "FALSE": False}.get(self.claim)


def claimed_frozen(formula: Formula, freeze: Iterable[int | str], outermost: bool) -> set[int]:
    """The outermost block counts whole: a trace could bring in a variable that is in no clause."""
    frozen, arrays = frozen_numbers(formula, variable_list(freeze), outermost), flat(formula)
    if outermost and len(arrays.levels):
        first = 0 if free_variables(formula) else arrays.levels[0]
        pairs = zip(arrays.quantified, arrays.levels, strict=True)
        frozen |= {int(variable) for variable, level in pairs if level == first}
    return frozen


@contextmanager
def blaming(file: File) -> Iterator[None]:
    """Turn a rejection into a ProofError that names this file."""
    try:
        with using_temporary_files():
            yield
    except Rejected as rejected:
        place = display_name(file) + (f":{rejected.line}" if rejected.line else "")
        error = ProofError(f"{place}: {printable(rejected.reason)}")
        error.line = rejected.line or None
        error.play = rejected.play if isinstance(rejected, LostPlay) else None
        raise error from None
