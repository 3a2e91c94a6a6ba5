"""Orders of the variables that occur, as positive literals."""

from math import isqrt
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import Marks, ordered_by
from qbfpre.core.store import Store

_LONG: Final = 50
_UNIT: Final = 1 << 14


def by_long_clauses(store: Store, order: vec[i32]) -> vec[i32]:
    """The variables of each clause side by side, the longest clause first.

    Short clauses decide the other order, so this one runs across it. Bryant found that such
    crossing orders make counting arguments, as for the pigeonhole principle, polynomial.
    """
    levels = vec[i32]([0] * store.literal_bound())
    for k in range(i64(len(order))):
        levels[i64(order[k])] = i32(k)
    clauses = store.clauses()
    shortness = vec[i32]([i32(len(order) - store.size(i64(clause))) for clause in clauses])
    result, literals, seen = Buffer(), Buffer(), Marks()
    seen.reset(len(order))
    for clause in ordered_by(clauses, shortness):
        store.copy(i64(clause), literals)
        for k in range(literals.size):
            literals.put(k, i64(levels[literals.at(k) & ~1]))
        literals.sort()
        for k in range(literals.size):
            if not seen.has(literals.at(k)):
                seen.add(literals.at(k))
                result.push(i64(order[literals.at(k)]))
    return result.copy()


@final
class Frontier:
    """Greedy: next comes the variable that best closes the clauses which are open."""

    def __init__(self, store: Store, variables: Buffer) -> None:
        self._store = store
        self._scores = vec[i64]([0] * store.literal_bound())
        self._weights = vec[i64]([0] * store.literal_bound())
        self._slots = vec[i32]([-1] * store.literal_bound())  # in the heap; -1 once it is placed
        self._heap = Buffer()
        for k in range(variables.size):
            positive = variables.at(k)
            count = store.count(positive) + store.count(positive ^ 1)
            self._weights[positive] = _UNIT * _UNIT // isqrt(_UNIT * count)
            self._heap.push(positive)
            self._slots[positive] = i32(k)

    def order(self) -> vec[i32]:
        """While this works, a clause's tag counts its variables that have a level."""
        store, result = self._store, Buffer()
        while self._heap.size:
            store.budget.abandon_if_interrupted()
            result.push(self._pop())
            for sign in range(i64(2)):
                for clause in store.occurrences(result.top() ^ sign):
                    self._narrow(i64(clause))
        return result.copy()

    def _narrow(self, clause: i64) -> None:
        store = self._store
        left = store.size(clause) - store.tag(clause) - 1
        store.set_tag(clause, store.tag(clause) + 1 if left else 0)
        if left == 0 or store.size(clause) >= _LONG:
            return
        store.budget.spend(3 * store.size(clause))
        for slot in range(store.start(clause), store.end(clause)):
            positive = store.at(slot) & ~1
            if self._slots[positive] >= 0:
                self._scores[positive] += self._weights[positive] // (left * left)
                self._rise(positive, i64(self._slots[positive]))

    def _beats(self, one: i64, other: i64) -> bool:
        scores = self._scores
        return scores[one] > scores[other] or (scores[one] == scores[other] and one < other)

    def _put(self, positive: i64, slot: i64) -> None:
        self._heap.put(slot, positive)
        self._slots[positive] = i32(slot)

    def _rise(self, positive: i64, slot: i64) -> None:
        while slot and self._beats(positive, self._heap.at((slot - 1) >> 1)):
            self._put(self._heap.at((slot - 1) >> 1), slot)
            slot = (slot - 1) >> 1
        self._put(positive, slot)

    def _pop(self) -> i64:
        heap = self._heap
        best, last = heap.at(0), heap.pop()
        if heap.size:
            slot: i64 = 0
            while (child := 2 * slot + 1) < heap.size:
                if child + 1 < heap.size and self._beats(heap.at(child + 1), heap.at(child)):
                    child += 1
                self._put(heap.at(child), slot)
                slot = child
            self._rise(last, slot)
        self._slots[best] = -1
        return best
