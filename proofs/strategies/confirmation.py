"""Confirm that a strategy wins, without trusting the proof that it came from."""

from proofs.checker.database.steps import Inputs
from proofs.circuit import FALSE, Circuit
from proofs.rejection import Rejected
from proofs.strategies import aig
from proofs.strategies.strategy import Strategy
from proofs.translators.sat_call import is_satisfiable

SOLVER = "cadical195"


def confirm(strategy: Strategy, matrix: Inputs) -> None:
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
    if _is_satisfiable(circuit, clauses):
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


def _is_satisfiable(circuit: Circuit, clauses: list[list[int]]) -> bool:
    from pysat.solvers import Solver

    def literal(signal: int) -> int:
        return -(signal >> 1) if signal & 1 else signal >> 1

    with Solver(name=SOLVER) as solver:
        solver.add_clause([-literal(FALSE)])
        for gate in aig.gates(circuit):
            output, left, right = map(literal, gate)
            solver.append_formula([[-output, left], [-output, right], [output, -left, -right]])
        for clause in clauses:
            solver.add_clause([literal(signal) for signal in clause or [FALSE]])
        return is_satisfiable(solver)
