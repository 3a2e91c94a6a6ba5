"""What expanding each universal would cost, found for all of them in one pass."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from qbfpre.core.scratch import Marks, ordered_by
from qbfpre.core.store import Store


@final
class Components:
    """Clauses are joined over their existentials, level by level from the innermost.

    When a universal's level is reached, the components that it touches are what its
    expansion copies. They are then closed to every outer universal.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._clauses = store.clauses()  # while this works, each is tagged with its index
        count: i64 = len(self._clauses)
        self._parents = vec[i32]([0] * count)
        self._literals = vec[i64]([0] * count)
        self._deepest_universal = vec[i32]([0] * count)
        self._seen = Marks()
        #: The universals that can be expanded, as positive literals, and the literals added.
        self.universals = vec[i32]()
        self.costs = vec[i32]()

    def measure(self) -> None:
        store = self._store
        for k in range(i64(len(self._clauses))):
            store.set_tag(i64(self._clauses[k]), k)
            self._parents[k] = i32(k)
            self._literals[k] = store.size(i64(self._clauses[k]))
        for entry in self._innermost_first():
            if store.is_universal(i64(entry)):
                self._price(i64(entry))
            else:
                self._join(i64(entry))
        for clause in self._clauses:
            store.set_tag(i64(clause), 0)
        store.budget.spend(3 * store.literal_count + store.literal_bound())

    def _innermost_first(self) -> vec[i32]:
        store = self._store
        positives = vec[i32]()
        heights = vec[i32]()
        for variable in range(i64(1), store.literal_bound() >> 1):
            if store.level(2 * variable) > 0 and store.occurs(2 * variable):
                positives = append(positives, i32(2 * variable))
                heights = append(
                    heights, i32(store.variables.innermost - store.level(2 * variable))
                )
        return ordered_by(positives, heights)

    def _root(self, clause: i64) -> i64:
        node = self._store.tag(clause)
        while i64(self._parents[node]) != node:
            self._parents[node] = self._parents[i64(self._parents[node])]
            node = i64(self._parents[node])
        return node

    def _join(self, positive: i64) -> None:
        root: i64 = -1
        for sign in range(i64(2)):
            for clause in self._store.occurrences(positive ^ sign):
                other = self._root(i64(clause))
                if root < 0:
                    root = other
                elif other != root:
                    if self._literals[other] > self._literals[root]:
                        root, other = other, root
                    self._parents[other] = i32(root)
                    self._literals[root] += self._literals[other]
                    deepest = max(self._deepest_universal[root], self._deepest_universal[other])
                    self._deepest_universal[root] = deepest

    def _price(self, x: i64) -> None:
        store = self._store
        self._seen.reset(len(self._clauses))
        cost: i64 = 0
        possible = True
        for sign in range(i64(2)):
            for clause in store.occurrences(x ^ sign):
                root = self._root(i64(clause))
                cost -= store.size(i64(clause)) + 1
                if not self._seen.has(root):
                    self._seen.add(root)
                    cost += self._literals[root]
                    deepest = max(i64(self._deepest_universal[root]), store.level(x))
                    self._deepest_universal[root] = i32(deepest)
                    possible = possible and deepest == store.level(x)
        if possible:
            self.universals = append(self.universals, i32(x))
            self.costs = append(self.costs, i32(max(cost, i64(0))))
