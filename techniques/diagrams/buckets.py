"""Bucket elimination: the formula is a conjunction of diagrams, from which each variable is
quantified away in turn, innermost first."""

from heapq import heapify, heappop, heappush
from typing import Final, NamedTuple, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import ordered_by
from qbfpre.core.store import Store
from techniques.diagrams.manager import ONE, ZERO, Manager, TooLarge

CLAUSE: Final = 0
CONJOINED: Final = 1
QUANTIFIED: Final = 2
# A bucket may take so many steps for each node that a diagram may have.
_STEPS_PER_NODE: Final = 400


class Step(NamedTuple):
    """How the diagram `result` came about."""

    kind: int
    result: int
    #: The diagrams that were conjoined; or twice the one that was quantified.
    first: int = ONE
    second: int = ONE
    #: The quantified variable's place, and the diagram where it is false, and where it is true.
    place: int = 0
    low: int = ONE
    high: int = ONE


@final
class Buckets:
    """`order` is that of the diagrams. Within a level, the last of `sweep` goes first."""

    def __init__(self, store: Store, order: vec[i32], sweep: vec[i32], max_nodes: i64) -> None:
        self._store = store
        self._max_nodes = max_nodes
        self.manager = Manager(store.budget)
        self.order = order
        self.steps: list[Step] = []
        self._places = vec[i32]([0] * store.literal_bound())
        for k in range(i64(len(order))):
            self._places[i64(order[k])] = i32(k)
        levels = vec[i32]([i32(store.level(i64(positive))) for positive in sweep])
        #: The places, outermost first. They are eliminated from the end.
        self.outward = vec[i32]([self._places[i64(k)] for k in ordered_by(sweep, levels)])
        self._ranks = vec[i32]([0] * len(order))
        for k in range(i64(len(order))):
            self._ranks[i64(self.outward[k])] = i32(k)
        self._buckets: list[list[tuple[int, int]]] = [[] for _ in range(len(order))]
        self._is_false = False
        self._work = Buffer()

    def decide(self, last_step: i64) -> bool:
        """Raises TooLarge."""
        for clause in self._store.clauses():
            self._file(Step(CLAUSE, self._diagram(i64(clause))))
        rank: i64 = len(self.order)
        while rank > 0 and not self._is_false:
            rank -= 1
            allowance = _STEPS_PER_NODE * self._max_nodes
            self.manager.last_step = min(last_step, self._store.budget.steps + allowance)
            place, terms = i64(self.outward[rank]), self._buckets[rank]
            if self.is_universal(place):
                for _, term in terms:
                    self._quantify(term, place, 0)
            elif terms:
                self._quantify(self._conjunction(terms), place, 1)
        return not self._is_false

    def is_universal(self, place: i64) -> bool:
        return self._store.is_universal(i64(self.order[place]))

    def _diagram(self, clause: i64) -> i64:
        literals = self._store.copy(clause, self._work)
        for k in range(literals.size):
            literals.put(k, 2 * i64(self._places[literals.at(k) & ~1]) + (literals.at(k) & 1))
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
            self.steps.append(Step(CONJOINED, self.manager.both(first, second), first, second))
            heappush(terms, (size + more, self.steps[-1].result))
        return terms[0][1]

    def _quantify(self, term: i64, place: i64, exists: i64) -> None:
        low, high = self.manager.restricted(term, place, 0), self.manager.restricted(term, place, 1)
        result = self.manager.both(low ^ exists, high ^ exists) ^ exists
        self._file(Step(QUANTIFIED, result, term, term, place, low, high))

    def _file(self, step: Step) -> None:
        """Put its result in the bucket of the variable that goes first."""
        self.steps.append(step)
        self._is_false = self._is_false or step.result == ZERO
        cone = self.manager.cone(step.result, self._work)
        if cone.size > self._max_nodes or self._store.budget.interrupted():
            raise TooLarge
        rank: i64 = -1
        for k in range(cone.size):
            rank = max(rank, i64(self._ranks[self.manager.place(cone.at(k))]))
        if rank >= 0:
            self._buckets[rank].append((cone.size, step.result))
