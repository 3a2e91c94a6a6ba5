"""Check a trace while it is being written."""

from collections.abc import Iterable

from proofs.checker.checking.forward import ForwardChecker
from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import Inputs, Parser
from proofs.flat import FlatQbf


class StepChecker:
    """Checks every step in both directions, except that a deciding move may be one-sided."""

    def __init__(self, formula: FlatQbf, plus: bool, frozen: Iterable[int] = ()) -> None:
        self._variables = Variables(formula)
        self._variables.freeze(frozen)
        self._parser = Parser(self._variables)
        inputs = Inputs(formula, self._variables)
        self._checker = ForwardChecker(self._variables, inputs, plus)

    def feed(self, lines: bytes) -> None:
        """Check the next whole lines, or raise Rejected. They settle their fresh variables."""
        batch = self._parser.parse(lines)
        self._variables.settle_rest()
        refutes = batch.makes_empty_clause()
        satisfies = not refutes and self._checker.clauses.count + batch.growth() == 0
        self._checker.advance(batch, not satisfies, not refutes)
