"""Bucket elimination: the formula is a conjunction of BDDs, from which each variable is quantified
away in turn, innermost first.

Each BDD waits in the bucket of its innermost variable, so when that variable's turn comes, its
bucket has all that read it. ∀ distributes over the bucket, and ∃ needs its conjunction.
"""

from heapq import heapify, heappop, heappush
from typing import Final, NamedTuple, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import ordered_by
from qbfpre.core.store import Store
from techniques.bdds.manager import ONE, ZERO, Manager, TooLarge

CLAUSE: Final = 0
CONJOINED: Final = 1
QUANTIFIED: Final = 2
# A bucket may take so many ticks for each node that a BDD may have.
_TICKS_PER_NODE: Final = 400


class Step(NamedTuple):
    """How the BDD `result` came about."""

    kind: int
    result: int
    #: The BDDs that were conjoined; or twice the one that was quantified.
    first: int = ONE
    second: int = ONE
    #: The quantified variable's level, and the BDD where it is false, and where it is true.
    level: int = 0
    low: int = ONE
    high: int = ONE


@final
class Buckets:
    """`order` is that of the BDDs. Within a block, the last of `sweep` goes first."""

    def __init__(self, store: Store, order: vec[i32], sweep: vec[i32], max_nodes: i64) -> None:
        self._store = store
        self._max_nodes = max_nodes
        self.manager = Manager(store.budget)
        self.order = order
        self.steps: list[Step] = []
        self._levels = vec[i32]([0] * store.literal_bound())
        for k in range(i64(len(order))):
            self._levels[i64(order[k])] = i32(k)
        blocks = vec[i32]([i32(store.level(i64(positive))) for positive in sweep])
        #: The levels, outermost first. They are eliminated from the end.
        self.outward = vec[i32]([self._levels[i64(k)] for k in ordered_by(sweep, blocks)])
        self._ranks = vec[i32]([0] * len(order))
        for k in range(i64(len(order))):
            self._ranks[i64(self.outward[k])] = i32(k)
        self._buckets: list[list[tuple[int, int]]] = [[] for _ in range(len(order))]
        self._is_false = False
        self._work = Buffer()

    def decide(self, last_tick: i64) -> bool:
        """Raises TooLarge."""
        for clause in self._store.clauses():
            self._file(Step(CLAUSE, self._bdd(i64(clause))))
        rank: i64 = len(self.order)
        while rank > 0 and not self._is_false:
            rank -= 1
            allowance = _TICKS_PER_NODE * self._max_nodes
            self.manager.last_tick = min(last_tick, self._store.budget.ticks + allowance)
            level, terms = i64(self.outward[rank]), self._buckets[rank]
            if self.is_universal(level):
                for _, term in terms:
                    self._quantify(term, level, 0)
            elif terms:
                self._quantify(self._conjunction(terms), level, 1)
        return not self._is_false

    def is_universal(self, level: i64) -> bool:
        return self._store.is_universal(i64(self.order[level]))

    def _bdd(self, clause: i64) -> i64:
        literals = self._store.copy(clause, self._work)
        for k in range(literals.size):
            literals.put(k, 2 * i64(self._levels[literals.at(k) & ~1]) + (literals.at(k) & 1))
        literals.sort()
        self._store.budget.spend(20 * literals.size)
        edge: i64 = ZERO
        while literals.size:
            literal = literals.pop()
            low, high = (ONE, edge) if literal & 1 else (edge, ONE)
            edge = self.manager.node(literal >> 1, low, high)
        return edge

    def _conjunction(self, terms: list[tuple[int, int]]) -> i64:
        """The smallest two first."""
        heapify(terms)
        while len(terms) > 1:
            (size, first), (more, second) = heappop(terms), heappop(terms)
            self.steps.append(Step(CONJOINED, self.manager.and_(first, second), first, second))
            heappush(terms, (size + more, self.steps[-1].result))
        return terms[0][1]

    def _quantify(self, term: i64, level: i64, exists: i64) -> None:
        low, high = self.manager.restrict(term, level, 0), self.manager.restrict(term, level, 1)
        result = self.manager.and_(low ^ exists, high ^ exists) ^ exists
        self._file(Step(QUANTIFIED, result, term, term, level, low, high))

    def _file(self, step: Step) -> None:
        """Put its result in the bucket of the variable that goes first."""
        self.steps.append(step)
        self._is_false = self._is_false or step.result == ZERO
        cone = self.manager.cone(step.result, self._work)
        if cone.size > self._max_nodes or self._store.budget.interrupted():
            raise TooLarge
        rank: i64 = -1
        for k in range(cone.size):
            rank = max(rank, i64(self._ranks[self.manager.level(cone.at(k))]))
        if rank >= 0:
            self._buckets[rank].append((cone.size, step.result))
