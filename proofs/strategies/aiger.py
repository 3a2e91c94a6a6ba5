"""A strategy as an AIGER file. The symbol table names each input and output by its variable.

With `symbols`, the names of a circuit's variables, the gates of that circuit are left out.
"""

from collections.abc import Mapping

from proofs.circuit import FALSE, TRUE, Circuit
from proofs.strategies import aig
from proofs.strategies.strategy import Strategy

Symbols = Mapping[int, str] | None


def ascii_aiger(strategy: Strategy, max_variable: int, symbols: Symbols = None) -> bytes:
    """Variable v is literal 2v, as certificate checkers expect: each output is a buffer gate."""
    strategy = _without_gates(strategy, symbols)
    names = strategy.variables.names
    gates = [(left, right) for _, left, right in aig.gates(strategy.circuit)]
    inputs = [2 * names[variable] for variable in strategy.inputs]
    outputs = [2 * names[variable] for variable in strategy.outputs]
    inner = [2 * (max_variable + 1 + index) for index in range(len(gates))]
    literals = [0, 1, *inputs, *inner]  # by node; the first is none, and the second true

    def literal(signal: int) -> int:
        return literals[signal >> 1] ^ (signal & 1)

    rows = [*zip(inner, gates, strict=True)]
    for output, signal in zip(outputs, strategy.outputs.values(), strict=True):
        rows.append((output, (signal, FALSE if signal == FALSE else TRUE)))  # SQval wants `0 0`
    lines = [f"aag {max_variable + len(gates)} {len(inputs)} 0 {len(outputs)} {len(rows)}"]
    lines += map(str, inputs + outputs)
    lines += (f"{output} {literal(left)} {literal(right)}" for output, (left, right) in rows)
    return "\n".join([*lines, _symbols(strategy, symbols)]).encode()


def binary_aiger(strategy: Strategy, symbols: Symbols = None) -> bytes:
    """The format numbers the inputs from 1, so here only the symbols tell the variables."""
    strategy = _without_gates(strategy, symbols)
    inputs, outputs = strategy.inputs, strategy.outputs
    last = strategy.circuit.node_count() - 2

    def literal(signal: int) -> int:
        return signal - 2 if signal >> 1 != TRUE >> 1 else int(signal == TRUE)

    lines = [f"aig {last} {len(inputs)} 0 {len(outputs)} {last - len(inputs)}"]
    lines += (str(literal(signal)) for signal in outputs.values())
    data = bytearray("\n".join([*lines, ""]).encode())
    for output, left, right in aig.gates(strategy.circuit):
        for delta in (output - left, left - right):
            while delta > 0x7F:
                data.append(delta & 0x7F | 0x80)
                delta >>= 7
            data.append(delta)
    return bytes(data) + _symbols(strategy, symbols).encode()


def _without_gates(strategy: Strategy, symbols: Symbols) -> Strategy:
    """Gates are innermost, so no function reads one."""
    if symbols is None:
        return strategy
    names, circuit = strategy.variables.names, Circuit()
    inputs = {v: circuit.leaf() for v in strategy.inputs if names[v] in symbols}
    images = {strategy.inputs[v] >> 1: signal for v, signal in inputs.items()}
    winners = [v for v in strategy.outputs if names[v] in symbols]
    roots = aig.copy(strategy.circuit, [strategy.outputs[v] for v in winners], circuit, images, {})
    outputs = dict(zip(winners, roots, strict=True))
    return strategy._replace(circuit=circuit, inputs=inputs, outputs=outputs)


def _symbols(strategy: Strategy, symbols: Symbols) -> str:
    names = strategy.variables.names
    return "".join(
        f"{kind}{index} {symbols[names[variable]] if symbols else names[variable]}\n"
        for kind, ports in (("i", strategy.inputs), ("o", strategy.outputs))
        for index, variable in enumerate(ports)
    )
