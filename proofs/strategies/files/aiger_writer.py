"""A strategy as an AIGER file. The symbol table names each input and output by its variable."""

from collections.abc import Mapping

from proofs.circuit import FALSE, TRUE
from proofs.strategies import aig
from proofs.strategies.functions import Functions


def ascii_aiger(
    functions: Functions, symbols: Mapping[int, str], numbers: Mapping[int, int], largest: int
) -> bytes:
    """The variable with the number v is the literal 2v, as certificate checkers expect: each output
    is a buffer gate. The other gates are numbered above `largest`."""
    gates = [(left, right) for _, left, right in aig.gates(functions.circuit)]
    inputs = [2 * numbers[variable] for variable in functions.inputs]
    outputs = [2 * numbers[variable] for variable in functions.outputs]
    inner = [2 * (largest + 1 + index) for index in range(len(gates))]
    literals = [0, 1, *inputs, *inner]  # by node; the first is none, and the second true

    def literal(signal: int) -> int:
        return literals[signal >> 1] ^ (signal & 1)

    rows = [*zip(inner, gates, strict=True)]
    for output, signal in zip(outputs, functions.outputs.values(), strict=True):
        rows.append((output, (signal, FALSE if signal == FALSE else TRUE)))  # SQval wants `0 0`
    lines = [f"aag {largest + len(gates)} {len(inputs)} 0 {len(outputs)} {len(rows)}"]
    lines += map(str, inputs + outputs)
    lines += (f"{output} {literal(left)} {literal(right)}" for output, (left, right) in rows)
    return "\n".join([*lines, _symbol_table(functions, symbols)]).encode()


def binary_aiger(functions: Functions, symbols: Mapping[int, str]) -> bytes:
    """The format numbers the inputs from 1, so here only the symbols tell the variables."""
    inputs, outputs = functions.inputs, functions.outputs
    last = functions.circuit.node_count() - aig.FIRST

    def literal(signal: int) -> int:
        return signal - 2 if signal >> 1 != TRUE >> 1 else int(signal == TRUE)

    lines = [f"aig {last} {len(inputs)} 0 {len(outputs)} {last - len(inputs)}"]
    lines += (str(literal(signal)) for signal in outputs.values())
    data = bytearray("\n".join([*lines, ""]).encode())
    for output, left, right in aig.gates(functions.circuit):
        for delta in (output - left, left - right):
            while delta > 0x7F:
                data.append(delta & 0x7F | 0x80)
                delta >>= 7
            data.append(delta)
    return bytes(data) + _symbol_table(functions, symbols).encode()


def _symbol_table(functions: Functions, symbols: Mapping[int, str]) -> str:
    return "".join(
        f"{kind}{index} {symbols[variable]}\n"
        for kind, ports in (("i", functions.inputs), ("o", functions.outputs))
        for index, variable in enumerate(ports)
    )
