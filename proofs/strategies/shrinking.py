"""Smaller circuits for the same strategy. Nothing here is trusted: the result is confirmed."""

from array import array
from collections.abc import Container
from importlib.util import find_spec

from proofs.circuit import Circuit
from proofs.sat.deciding import call_program
from proofs.sat.solver import Poll
from proofs.strategies import aig, rewriting
from proofs.strategies.definitions import Kind, definitions
from proofs.strategies.functions import Functions, Game
from proofs.strategies.synthesis import extended

#: Fewer gates are not worth starting a process, and more would take it many seconds.
_REWRITTEN_GATES = range(16, 50_000)


def shrunk(functions: Functions, game: Game, kept: Container[int], poll: Poll) -> Functions:
    """All the functions, of which those of `kept` have as few gates as could be found."""
    if not functions.universal_wins:
        ways = _with_gates(functions, game, list(functions.outputs), poll), functions
        functions = min(ways, key=lambda each: each.restricted(kept).gate_count())
    part = functions.restricted(kept)
    if part.gate_count() not in _REWRITTEN_GATES or find_spec("aigverse") is None:
        return functions
    smaller = _rewritten(part, poll)
    if smaller.gate_count() >= part.gate_count():
        return functions
    others = [v for v in functions.outputs if v not in kept]
    images = {functions.inputs[v] >> 1: signal for v, signal in smaller.inputs.items()}
    roots = aig.copy(
        functions.circuit, [functions.outputs[v] for v in others], smaller.circuit, images
    )
    joined = smaller._replace(outputs=smaller.outputs | dict(zip(others, roots, strict=True)))
    return joined if joined.universal_wins else _with_gates(joined, game, others, poll)


def _with_gates(functions: Functions, game: Game, variables: list[int], poll: Poll) -> Functions:
    """Where the matrix defines one of these variables, any winning function equals that gate."""
    plain = aig.FIRST + len(functions.inputs)  # below it are the constant and the inputs
    variables = [v for v in variables if functions.outputs[v] >> 1 >= plain]
    order = definitions(game, variables, False, poll) if variables else []
    return extended(functions, [each for each in order if each.kind is Kind.GATE])


def _rewritten(functions: Functions, poll: Poll) -> Functions:
    """By aigverse, in a process of its own, since nothing can interrupt it."""
    request = array("i", [len(functions.inputs), len(functions.outputs)])
    request.extend(functions.outputs.values())
    for _, left, right in aig.gates(functions.circuit):
        request.extend((left, right))
    code, reply = call_program(rewriting.__file__, request, poll)
    if code != 0:  # as for want of memory: the circuit is right as it is
        return functions
    numbers, count, circuit = array("i", reply), len(functions.outputs), Circuit()
    inputs = {variable: circuit.leaf() for variable in functions.inputs}
    signals = [0, 2, *inputs.values()]  # by node of the reply

    def signal(number: int) -> int:
        return signals[number >> 1] ^ (number & 1)

    for left, right in zip(numbers[count::2], numbers[count + 1 :: 2], strict=True):
        signals.append(aig.conjoin(circuit, signal(left), signal(right)))
    outputs = dict(zip(functions.outputs, map(signal, numbers[:count]), strict=True))
    return Functions(functions.universal_wins, circuit, inputs, outputs).compacted()
