"""A circuit in a SAT solver, by the Plaisted-Greenbaum encoding."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from proofs.buffer import Buffer
from proofs.circuit import Circuit
from techniques.oracle.oracle import Oracle


@final
class Encoding:
    """The solver gets only those halves of the nodes' definitions that it needs."""

    def __init__(self, circuit: Circuit, oracle: Oracle) -> None:
        self._circuit = circuit
        self._oracle = oracle
        self._is_defined = vec[bool]()  # by signal: whether it implies its inputs in the solver
        self._work = Buffer()
        self._inputs = Buffer()
        self._clause = Buffer()

    def require(self, signal: i64) -> None:
        while len(self._is_defined) < 2 * self._circuit.node_count():
            self._is_defined = append(self._is_defined, False)
        work = self._work.holding(signal)
        while work.size:
            wanted = work.pop()
            if not self._is_defined[wanted] and not self._circuit.is_leaf(wanted >> 1):
                self._is_defined[wanted] = True
                self._define(wanted)
        self._oracle.add(self._clause.holding(signal))

    def _define(self, signal: i64) -> None:
        inputs, clause = self._circuit.inputs(signal >> 1, self._inputs), self._clause
        negated = signal & 1
        clause.holding(signal ^ 1)
        for k in range(inputs.size):
            needed = inputs.at(k) ^ negated
            self._work.push(needed)
            if negated:
                clause.push(needed)
            else:
                self._oracle.add(clause.holding(signal ^ 1, needed))
        if negated:
            self._oracle.add(clause)
