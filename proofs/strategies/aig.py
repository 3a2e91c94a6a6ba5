"""And-inverter graphs: circuits whose gates all have two inputs.

A gate comes after its inputs, and the leaves of a finished circuit come before its gates.
"""

from collections.abc import Iterable, Iterator
from typing import Final

from mypy_extensions import i64

from proofs.circuit import FALSE, TRUE, Circuit
from proofs.formats.polling import POLL_MASK, poll_signals

#: The first node after the constant.
FIRST: Final = (TRUE >> 1) + 1


def conjoin(circuit: Circuit, left: i64, right: i64) -> i64:
    """AND, with the two-level rules of Brummayer and Biere that never add a gate."""
    while True:
        before = left + right
        for _ in range(2):
            left, right = _given(circuit, right, left), left
            if _implies(circuit, left, right):
                return left
        if left + right == before:
            return circuit.and_(left, right)


def _is_gate(circuit: Circuit, signal: i64) -> bool:
    return signal >> 1 >= FIRST and not circuit.is_leaf(signal >> 1)


def _implies(circuit: Circuit, premise: i64, signal: i64) -> bool:
    """As the same signal, or as a gate implies its inputs."""
    if premise & 1 or not _is_gate(circuit, premise):
        return premise == signal
    node = premise >> 1
    return premise == signal or signal == circuit.input(node, 0) or signal == circuit.input(node, 1)


def _given(circuit: Circuit, signal: i64, premise: i64) -> i64:
    """The signal or an earlier one, which is equal to it where the premise holds."""
    if _implies(circuit, premise, signal ^ 1):
        return FALSE
    if _is_gate(circuit, signal):
        for side in range(i64(2)):
            known = circuit.input(signal >> 1, side)
            if _implies(circuit, premise, known ^ 1):
                return FALSE ^ (signal & 1)
            if signal & 1 and _implies(circuit, premise, known):
                return circuit.input(signal >> 1, 1 - side) ^ 1
    return signal


def every(circuit: Circuit, signals: Iterable[int]) -> int:
    """In the order of the signals, so that like conjunctions share their first gates."""
    result: i64 = TRUE
    for signal in sorted(signals):
        result = conjoin(circuit, result, signal)
    return result


def some(circuit: Circuit, signals: Iterable[int]) -> int:
    return every(circuit, [signal ^ 1 for signal in signals]) ^ 1


def gates(circuit: Circuit, start: int = FIRST) -> Iterator[tuple[int, int, int]]:
    """From this node on: each one's own signal, then its larger input and its smaller."""
    for node in range(start, circuit.node_count()):
        if node & POLL_MASK == 0:
            poll_signals()
        if not circuit.is_leaf(node):
            yield 2 * node, circuit.input(node, 1), circuit.input(node, 0)


def number(signal: int) -> int:
    """The signal as a SAT solver's literal."""
    return -(signal >> 1) if signal & 1 else signal >> 1


def tseitin(circuit: Circuit) -> Iterator[list[int]]:
    yield [number(TRUE)]
    for gate, first, second in gates(circuit):
        output, left, right = number(gate), number(first), number(second)
        yield [-output, left]
        yield [-output, right]
        yield [output, -left, -right]


def simulate(circuit: Circuit, leaves: dict[int, int], ones: int = 1) -> list[int]:
    """The value of each signal, for as many assignments at once as `ones` has bits.

    `leaves` has the values of leaves by signal. The others are false.
    """
    values = [0, ones] * circuit.node_count()
    values[TRUE], values[FALSE] = ones, 0
    for signal, value in leaves.items():
        values[signal], values[signal ^ 1] = value, value ^ ones
    for gate, left, right in gates(circuit):
        values[gate] = values[left] & values[right]
        values[gate ^ 1] = values[gate] ^ ones
    return values


def copy(
    source: Circuit,
    roots: list[int],
    target: Circuit,
    images: dict[int, int],
    aliases: dict[int, int] | None = None,
) -> list[int]:
    """Rebuild these signals of `source` in `target`.

    `images` maps nodes of `source` to signals of `target`, and gains those that are built.
    `aliases` maps leaves to signals of `source` itself. Any other leaf becomes false.
    """
    images[TRUE >> 1] = TRUE
    todo = [root >> 1 for root in reversed(roots)]
    while todo:
        node = todo[-1]
        if node in images:
            todo.pop()
            continue
        if source.is_leaf(node):
            left, right = aliases.get(node, FALSE) if aliases else FALSE, TRUE
        else:
            left, right = source.input(node, 0), source.input(node, 1)
        if left >> 1 not in images:
            todo.append(left >> 1)
        elif right >> 1 not in images:
            todo.append(right >> 1)
        else:
            first, second = images[left >> 1] ^ (left & 1), images[right >> 1] ^ (right & 1)
            images[node] = conjoin(target, first, second)
            if len(images) & POLL_MASK == 0:
                poll_signals()
    return [images[root >> 1] ^ (root & 1) for root in roots]
