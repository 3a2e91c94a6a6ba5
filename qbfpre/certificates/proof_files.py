"""What checking, restoring and translating share: their inputs, and how they refuse them."""

from collections.abc import Iterator
from contextlib import contextmanager

from proofs.rejection import Rejected
from qbfpre.errors import InputError, printable
from qbfpre.formats.files import File, display_name, using_temporary_files
from qbfpre.formats.reading import read
from qbfpre.formula import Formula


class ProofError(InputError):
    """A trace, proof or answer is malformed, or does not hold for the formula."""

    #: The line at fault, if there is one.
    line: int | None = None


def as_formula(formula: Formula | File) -> Formula:
    return formula if isinstance(formula, Formula) else read(formula)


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
        raise error from None
