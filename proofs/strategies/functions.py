"""A strategy, as functions of the opponent's variables, and the formula that it plays.

Skolem functions win for the existential player, Herbrand functions for the universal one: they
are a model or a countermodel, which the papers draw as a pre-model in the assignment tree.
Variables and literals are dense, as in the checker.
"""

from collections.abc import Container
from typing import NamedTuple

from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import Inputs
from proofs.circuit import Circuit
from proofs.flat import FlatQbf
from proofs.sat.solver import Poll
from proofs.strategies import aig


class Game(NamedTuple):
    variables: Variables
    #: With no repeated literal, and no tautology.
    clauses: list[list[int]]

    def owned_by(self, universal: bool) -> list[int]:
        """That player's variables, in the order of the user's numbers."""
        variables = self.variables
        own = (v for v in range(1, variables.first_fresh) if variables.levels[v] & 1 == universal)
        return sorted(own, key=lambda v: variables.names[v])


def game_of(formula: FlatQbf, poll: Poll) -> Game:
    """A trace of the same formula numbers its variables alike."""
    variables, clauses = Variables(formula), []
    for batch in Inputs(formula, variables).batches():
        poll()
        for step in batch.steps():
            literals = set(batch.literals(step))
            if len({literal >> 1 for literal in literals}) == len(literals):
                clauses.append(sorted(literals))
    return Game(variables, clauses)


class Functions(NamedTuple):
    """The leaves of the circuit are the inputs, in their order, and come before its gates."""

    universal_wins: bool
    circuit: Circuit
    #: The opponent's variables, and the winner's, each with its signal.
    inputs: dict[int, int]
    outputs: dict[int, int]

    def gate_count(self) -> int:
        return self.circuit.node_count() - aig.FIRST - len(self.inputs)

    def restricted(self, kept: Container[int]) -> "Functions":
        """With only these outputs, and the gates that they read."""
        outputs = {v: signal for v, signal in self.outputs.items() if v in kept}
        return self._replace(outputs=outputs).compacted()

    def compacted(self, aliases: dict[int, int] | None = None) -> "Functions":
        """A copy of what the outputs read. This circuit may have its leaves anywhere."""
        circuit = Circuit()
        inputs = {variable: circuit.leaf() for variable in self.inputs}
        images = {self.inputs[variable] >> 1: signal for variable, signal in inputs.items()}
        roots = aig.copy(self.circuit, list(self.outputs.values()), circuit, images, aliases)
        outputs = dict(zip(self.outputs, roots, strict=True))
        return Functions(self.universal_wins, circuit, inputs, outputs)

    def depths(self, variables: Variables) -> list[int]:
        """By node, the deepest level that it reads, or -1."""
        depths = [-1] * aig.FIRST + [variables.levels[variable] for variable in self.inputs]
        for _, left, right in aig.gates(self.circuit):
            depths.append(max(depths[left >> 1], depths[right >> 1]))
        return depths

    def play(self, true: Container[int]) -> list[int]:
        """The true literal of each input and output, where just these inputs are true."""
        leaves = {signal: int(variable in true) for variable, signal in self.inputs.items()}
        values = aig.simulate(self.circuit, leaves)
        return [2 * v + 1 - values[signal] for v, signal in (self.inputs | self.outputs).items()]
