"""Circuits whose gates all have two inputs, as AIGER wants them."""

from collections.abc import Iterable, Iterator
from functools import reduce

from proofs.buffer import Buffer
from proofs.circuit import FALSE, TRUE, Circuit


def every(circuit: Circuit, signals: Iterable[int]) -> int:
    return reduce(circuit.and_, sorted(signals), TRUE)


def some(circuit: Circuit, signals: Iterable[int]) -> int:
    return every(circuit, (signal ^ 1 for signal in signals)) ^ 1


def gates(circuit: Circuit) -> Iterator[tuple[int, int, int]]:
    """Each one's own signal, then its larger input and its smaller."""
    inputs = Buffer()
    for node in range((TRUE >> 1) + 1, circuit.node_count()):
        if not circuit.is_leaf(node):
            circuit.inputs(node, inputs)
            yield 2 * node, inputs.at(1), inputs.at(0)


def copy(
    source: Circuit,
    roots: list[int],
    target: Circuit,
    images: dict[int, int],
    aliases: dict[int, int],
) -> list[int]:
    """Rebuild these signals of `source` in `target`.

    `images` maps leaves of `source` to signals of `target`, and `aliases` maps others to signals
    of `source` itself. Any other leaf becomes false.
    """
    images, inputs = {TRUE >> 1: TRUE, **images}, Buffer()
    todo = [root >> 1 for root in roots]
    while todo:
        node = todo[-1]
        if node in images:
            todo.pop()
            continue
        if source.is_leaf(node):
            left, right = aliases.get(node, FALSE), TRUE
        else:
            source.inputs(node, inputs)
            left, right = inputs.at(1), inputs.at(0)
        if missing := [k >> 1 for k in (left, right) if k >> 1 not in images]:
            todo += missing
        else:
            images[node] = target.and_(*(images[k >> 1] ^ (k & 1) for k in (left, right)))
    return [images[root >> 1] ^ (root & 1) for root in roots]
