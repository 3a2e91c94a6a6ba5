"""Reduced, ordered BDDs with complement edges. A variable is named by its *level* in their order,
which has nothing to do with its level in the prefix.

An *edge* is twice a node, plus one if it is negated. Node 0 is true. No high edge is negated, and
the unique table holds each node once, so two edges are equal just if their functions are. The
computed table may forget. Nothing is ever freed: a manager serves one attempt, which is bounded.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.budget import Budget

ONE: Final = 0
ZERO: Final = 1
_BELOW_ALL: Final = 1 << 30
_TICKS_PER_OPERATION: Final = 20

# The words of a node.
_LEVEL: Final = 0
_LOW: Final = 1
_HIGH: Final = 2
_SEEN: Final = 3
_NODE: Final = 4
# The words of an entry of the computed table: two operands, and the result.
_ENTRY: Final = 3
_MOST_ENTRIES: Final = 1 << 18
_MOST_NODES: Final = 1 << 28  # an edge is stored in 32 bits
_PENDING: Final = -1


class TooLarge(Exception):
    """The BDDs have outgrown the attempt's ticks."""


def _mix(a: i64, b: i64, c: i64) -> i64:
    mixed = (a * 12582917 + b * 4256249 + c * 741457) & 0x7FFFFFFF
    return (mixed * 0x2C1B3C6D) >> 24


@final
class Manager:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        #: The tick at which an operation raises TooLarge.
        self.last_tick: i64 = budget.limit
        self._nodes = vec[i32]([_BELOW_ALL, ONE, ONE, 0])
        self._unique_table = vec[i32]([0] * 1024)  # open addressing, at most half full
        self._computed_table = vec[i32]([0] * (_ENTRY * 1024))
        self._entries: i64 = 1024
        self._walks: i64 = 0
        self._frames = Buffer()  # each: two operands, their top variable, and the low result

    def node_count(self) -> i64:
        return len(self._nodes) // _NODE

    def level(self, edge: i64) -> i64:
        return i64(self._nodes[_NODE * (edge >> 1) + _LEVEL])

    def cofactor(self, edge: i64, level: i64, value: i64) -> i64:
        """For a variable that is not below the edge's top one."""
        node = _NODE * (edge >> 1)
        if i64(self._nodes[node + _LEVEL]) != level:
            return edge
        return i64(self._nodes[node + _LOW + value]) ^ (edge & 1)

    def node(self, level: i64, low: i64, high: i64) -> i64:
        if low == high:
            return low
        sign = high & 1
        slot = self._slot(level, low ^ sign, high ^ sign)
        node = i64(self._unique_table[slot])
        if node == 0:
            assert level < min(self.level(low), self.level(high)), "the BDD is ordered"
            node = self.node_count()
            nodes = append(append(self._nodes, i32(level)), i32(low ^ sign))
            self._nodes = append(append(nodes, i32(high ^ sign)), 0)
            self._unique_table[slot] = i32(node)
            if 2 * node > len(self._unique_table):
                self._grow()
        return 2 * node + sign

    def and_(self, a: i64, b: i64) -> i64:
        return self._apply(a, b)

    def restrict(self, edge: i64, level: i64, value: i64) -> i64:
        return self._apply(edge, -1 - 2 * level - value)

    def _apply(self, a: i64, b: i64) -> i64:
        """Bryant's Apply, low branch first. A negative `b` is a variable to fix, and its value."""
        frames = self._frames
        frames.clear()
        while True:
            if 0 <= b < a:
                a, b = b, a
            result = self._known(a, b)
            if result < 0:
                top = self.level(a) if b < 0 else min(self.level(a), self.level(b))
                frames.push(a)
                frames.push(b)
                frames.push(top)
                frames.push(_PENDING)
            else:
                while frames.size and frames.top() != _PENDING:
                    low = frames.pop()
                    top = frames.pop()
                    b = frames.pop()
                    result = self._insert(frames.pop(), b, self.node(top, low, result))
                if frames.size == 0:
                    return result
                frames.put(frames.size - 1, result)
                a, b = frames.at(frames.size - 4), frames.at(frames.size - 3)
                top = frames.at(frames.size - 2)
            value: i64 = 0 if result < 0 else 1
            a = self.cofactor(a, top, value)
            b = b if b < 0 else self.cofactor(b, top, value)

    def _known(self, a: i64, b: i64) -> i64:
        """The result in a terminal case or from the computed table, or else -1."""
        if b < 0:
            if self.level(a) >= ~b >> 1:
                return self.cofactor(a, ~b >> 1, ~b & 1)
        elif a == ONE or a == b:  # noqa: SIM109
            return b
        elif a == ZERO or a == b ^ 1:
            return ZERO
        return self._look_up(a, b)

    def cone(self, edge: i64, into: Buffer) -> Buffer:
        """The inner nodes that the edge reaches, as plain edges."""
        self._walks += 1
        into.clear()
        self._reach(edge, into)
        k: i64 = 0
        while k < into.size:
            node = _NODE * (into.at(k) >> 1)
            self._reach(i64(self._nodes[node + _LOW]), into)
            self._reach(i64(self._nodes[node + _HIGH]), into)
            k += 1
        self._budget.spend(3 * into.size)
        return into

    def _reach(self, edge: i64, into: Buffer) -> None:
        seen = _NODE * (edge >> 1) + _SEEN
        if edge > ZERO and i64(self._nodes[seen]) != self._walks:
            self._nodes[seen] = i32(self._walks)
            into.push(edge & ~1)

    def _look_up(self, a: i64, b: i64) -> i64:
        entry = _ENTRY * (_mix(a, b, 0) & (self._entries - 1))
        if i64(self._computed_table[entry]) == a and i64(self._computed_table[entry + 1]) == b:
            return i64(self._computed_table[entry + 2])
        self._budget.spend(_TICKS_PER_OPERATION)
        is_over = self._budget.ticks > self.last_tick or self._budget.interrupted()
        if is_over or len(self._nodes) > _NODE * _MOST_NODES:
            raise TooLarge
        return -1

    def _insert(self, a: i64, b: i64, result: i64) -> i64:
        entry = _ENTRY * (_mix(a, b, 0) & (self._entries - 1))
        self._computed_table[entry] = i32(a)
        self._computed_table[entry + 1] = i32(b)
        self._computed_table[entry + 2] = i32(result)
        return result

    def _slot(self, level: i64, low: i64, high: i64) -> i64:
        """Where in the table this node is, or would go."""
        nodes, mask = self._nodes, i64(len(self._unique_table) - 1)
        slot = _mix(level, low, high) & mask
        while node := _NODE * i64(self._unique_table[slot]):
            is_alike = i64(nodes[node + _LOW]) == low and i64(nodes[node + _HIGH]) == high
            if is_alike and i64(nodes[node + _LEVEL]) == level:
                break
            slot = (slot + 1) & mask
        return slot

    def _grow(self) -> None:
        self._unique_table = vec[i32]([0] * (4 * len(self._unique_table)))
        for node in range(i64(1), self.node_count()):
            level = self.level(2 * node)
            low, high = self.cofactor(2 * node, level, 0), self.cofactor(2 * node, level, 1)
            self._unique_table[self._slot(level, low, high)] = i32(node)
        if self._entries < _MOST_ENTRIES:
            self._entries *= 4
            self._computed_table = vec[i32]([0] * (_ENTRY * self._entries))
