"""Annotated variables, as in ∀Exp+Res: a copy of one player's variable for each sequence of the
other's earlier moves."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import Marks
from qbfpre.core.store import Store
from techniques.oracle.matrix import occurring

_WORD_BITS: Final = 30


def _with_values(words: vec[i32], block: Buffer, true: Marks) -> vec[i32]:
    """Append a bit for each variable of the block."""
    for first in range(0, block.size, _WORD_BITS):
        word: i64 = 0
        for k in range(first, min(first + _WORD_BITS, block.size)):
            word = 2 * word + i64(true.has(block.at(k)))
        words = append(words, i32(word))
    return words


@final
class Annotations:
    """The moves seen so far form a tree, and each node has a copy of the next block."""

    def __init__(self, store: Store, universal: bool) -> None:
        self._store = store
        self._parity: i64 = 1 if universal else 0
        self._blocks = vec[Buffer]()
        for _ in range(store.variables.innermost + 1):
            self._blocks = append(self._blocks, Buffer())
        self._places = vec[i32]([0] * (store.literal_bound() >> 1))
        variables = occurring(store, 0, store.variables.innermost)
        for k in range(variables.size):
            block = self._blocks[store.level(variables.at(k))]
            self._places[variables.at(k) >> 1] = i32(block.size)
            block.push(variables.at(k))
        self._tree: dict[tuple[int, bytes], int] = {}  # a node is the number of its first copy
        self._selected = vec[i32]([0] * len(self._blocks))
        #: By copy, from 1: the positive literal of its original.
        self.originals = vec[i32]([0])

    def select(self, true: Marks) -> i64:
        """Turn to the copies for these moves. Returns the first level with new ones, or -1."""
        first_new: i64 = -1
        node = 0
        moves = vec[i32]()
        for level in range(i64(len(self._blocks))):
            block = self._blocks[level]
            self._store.budget.spend(block.size)
            if level & 1 != self._parity:
                moves = _with_values(moves, block, true)
            elif block.size:
                key = (node, bytes(memoryview(moves)))
                moves = vec[i32]()
                if key not in self._tree:
                    self._tree[key] = len(self.originals)
                    for k in range(block.size):
                        self.originals = append(self.originals, i32(block.at(k)))
                    first_new = level if first_new < 0 else first_new
                node = self._tree[key]
                self._selected[level] = i32(node)
        return first_new

    def copy(self, literal: i64) -> i64:
        first = self._selected[self._store.level(literal)]
        return 2 * i64(first + self._places[literal >> 1]) + (literal & 1)
