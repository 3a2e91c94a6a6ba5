"""Confirm that a strategy wins, without trusting the proof that it came from."""

from collections.abc import Iterator

from proofs.checker.database.steps import Inputs
from proofs.circuit import FALSE, Circuit
from proofs.rejection import Rejected
from proofs.sat.deciding import find_model
from proofs.sat.solver import Poll
from proofs.strategies import aig
from proofs.strategies.strategy import Strategy


def confirm(strategy: Strategy, matrix: Inputs, poll: Poll = lambda: None) -> None:
    """Raise Rejected unless the functions respect the prefix and win against every play."""
    _confirm_dependencies(strategy)
    circuit = Circuit()
    images = {signal >> 1: circuit.leaf() for signal in strategy.inputs.values()}
    functions = aig.copy(strategy.circuit, list(strategy.outputs.values()), circuit, images, {})
    signals = strategy.inputs | dict(zip(strategy.outputs, functions, strict=True))
    clauses = [
        [signals[literal >> 1] ^ (literal & 1) for literal in batch.literals(step)]
        for batch, step in matrix.steps()
    ]
    if not strategy.universal_wins:
        clauses = [list({aig.some(circuit, clause) ^ 1 for clause in clauses})]
    if find_model(_cnf(circuit, clauses), poll) is not None:
        raise Rejected(0, "the functions derived from the trace lose against some play")


def _confirm_dependencies(strategy: Strategy) -> None:
    variables = strategy.variables
    depths = [-1, -1, *(variables.levels[variable] for variable in strategy.inputs)]
    for _, left, right in aig.gates(strategy.circuit):
        depths.append(max(depths[left >> 1], depths[right >> 1]))
    for variable, signal in strategy.outputs.items():
        if depths[signal >> 1] > variables.levels[variable]:
            name = variables.names[variable]
            raise Rejected(0, f"the function for {name} reads a variable to its right")


def _cnf(circuit: Circuit, clauses: list[list[int]]) -> Iterator[list[int]]:
    """The gates by Tseitin's encoding, and then these clauses over their signals."""

    def literal(signal: int) -> int:
        return -(signal >> 1) if signal & 1 else signal >> 1

    yield [-literal(FALSE)]
    for gate in aig.gates(circuit):
        output, left, right = map(literal, gate)
        yield from ([-output, left], [-output, right], [output, -left, -right])
    for clause in clauses:
        yield [literal(signal) for signal in clause]
