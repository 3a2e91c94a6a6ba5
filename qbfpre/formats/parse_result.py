"""The parse result: what a reader returns."""

import warnings
from typing import NamedTuple

from qbfpre.errors import InputError, InputWarning
from qbfpre.formula import Formula


class ParseResult(NamedTuple):
    """A formula, and what is amiss with its text."""

    formula: Formula
    name: str
    #: Those that leave its meaning clear.
    faults: list[str]
    #: If it has fewer clauses than its header promises, the fault that says so.
    shortfall: str = ""

    def accepted(self, force: bool) -> Formula:
        if self.shortfall and not force:
            hint = "the file may be cut off (--force accepts it)"
            raise InputError(f"{self.name}: {self.shortfall}; {hint}")
        for fault in self.faults:
            warnings.warn(f"{self.name}: {fault}", InputWarning, stacklevel=3)
        return self.formula
