"""A circuit of AND nodes with any number of inputs, hashed by structure and constant-folded.

Node n has the signals 2n and 2n + 1, spelled like literals, so it is variable n to a solver.
`refine` builds its candidates here, and a strategy its functions. The checker uses neither.
"""

from collections.abc import Callable
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer

#: Node 1 is the AND of nothing.
TRUE: Final = 2
FALSE: Final = 3

_LOW: Final = 2**31 - 1


def _scattered(digest: i64) -> i64:
    """A digest is linear in the inputs, so the gates of a chain would crowd into a few runs."""
    mixed = ((digest ^ digest >> 31) & _LOW) * 0x9E3779B1 >> 16 & _LOW
    return (mixed ^ mixed >> 15) * 0x2C1B3C6D >> 24


@final
class Circuit:
    """`charge` hears of the work for each conjunction, in ticks, and may raise to end it all."""

    def __init__(self, charge: Callable[[int], None] | None = None) -> None:
        self._charge = charge
        self._inputs = Buffer()
        self._starts = vec[i32]([0, 0, 0])  # node n's inputs run up to where node n + 1's start
        self._leaves = vec[bool]([True, False])
        self._table = vec[i32]([0] * 1024)  # open addressing, at most half full
        self._pair = Buffer()

    def node_count(self) -> i64:
        return len(self._leaves)

    def is_leaf(self, node: i64) -> bool:
        return self._leaves[node]

    def inputs(self, node: i64, into: Buffer) -> Buffer:
        into.clear()
        for slot in range(i64(self._starts[node]), i64(self._starts[node + 1])):
            into.push(self._inputs.at(slot))
        return into

    def input(self, node: i64, position: i64) -> i64:
        """A node's inputs are sorted."""
        return self._inputs.at(i64(self._starts[node]) + position)

    def leaf(self) -> i64:
        return self._close_node(True)

    def conjunction(self, signals: Buffer) -> i64:
        """The buffer is used up."""
        if self._charge is not None:
            self._charge(2 + signals.size)
        if not signals.normalize() or (signals.size and signals.at(0) == FALSE):
            return FALSE
        if signals.size and signals.at(0) == TRUE:
            signals.discard(TRUE)
            signals.sort()
        if signals.size < 2:
            return signals.at(0) if signals.size else TRUE
        place = self._place(signals)
        if self._table[place]:
            return 2 * i64(self._table[place])
        for k in range(signals.size):
            self._inputs.push(signals.at(k))
        self._table[place] = i32(self.node_count())
        return self._close_node(False)

    def disjunction(self, signals: Buffer) -> i64:
        for k in range(signals.size):
            signals.put(k, signals.at(k) ^ 1)
        return self.conjunction(signals) ^ 1

    def ite(self, condition: i64, then: i64, otherwise: i64) -> i64:
        if then == otherwise:
            return then
        if then == TRUE:
            return self.or_(condition, otherwise)
        if then == FALSE:
            return self.and_(condition ^ 1, otherwise)
        first = self.and_(condition, then)
        second = self.and_(condition ^ 1, otherwise)
        return self.or_(first, second)

    def and_(self, left: i64, right: i64) -> i64:
        return self.conjunction(self._pair.holding(left, right))

    def or_(self, left: i64, right: i64) -> i64:
        return self.and_(left ^ 1, right ^ 1) ^ 1

    def _close_node(self, is_leaf: bool) -> i64:
        node = self.node_count()
        self._starts = append(self._starts, i32(self._inputs.size))
        self._leaves = append(self._leaves, is_leaf)
        if 2 * node > len(self._table):
            self._table = vec[i32]([0] * (4 * len(self._table)))
            inputs = Buffer()
            for old in range(i64(2), node + 1):
                if not self.is_leaf(old):
                    self._table[self._place(self.inputs(old, inputs))] = i32(old)
        return 2 * node

    def _place(self, signals: Buffer) -> i64:
        """Where in the table the node with these inputs is, or would go."""
        mask: i64 = len(self._table) - 1
        place = _scattered(signals.digest()) & mask
        while self._table[place] and not self._has_inputs(i64(self._table[place]), signals):
            place = (place + 1) & mask
        return place

    def _has_inputs(self, node: i64, signals: Buffer) -> bool:
        start = i64(self._starts[node])
        if i64(self._starts[node + 1]) - start != signals.size:
            return False
        for k in range(signals.size):
            if self._inputs.at(start + k) != signals.at(k):
                return False
        return True
