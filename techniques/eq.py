"""Equivalence replacement, or equivalent literal substitution (ELS).

The literals of a strongly connected component of the binary implication graph are equal, and the
outermost of them stands for all. A universal that equals anything in its own block or an outer
one makes the formula false. Frozen variables are never replaced.

Trace: add the two binaries for each replaced variable; add each rewritten clause and `d`
the old one; `d` the binaries on the replaced variable.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import grown
from qbfpre.pipeline.technique import Context, Technique
from techniques.searches.substitution import Substitution

_FINISHED: Final = 2**31 - 1
# A frame of the search's path, as offsets from its end.
_LITERAL: Final = 3
_PLACE: Final = 2  # on the stack of open literals
_NEXT_CLAUSE: Final = 1
_FRAME: Final = 3


@final
class Equivalences:
    """Tarjan's algorithm without recursion, started from new binary clauses only."""

    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._new = self._store.new_clauses()
        self._substitution = Substitution(self._store)
        self._visited = context.marks
        self._lowest = vec[i32]()  # the lowest place on `_open` that each literal reaches
        self._open = Buffer()
        self._path = Buffer()

    def run(self) -> None:
        store = self._store
        self._visited.reset(store.literal_bound())
        self._lowest = grown(self._lowest, store.literal_bound())
        while store.working() and (clause := store.next_clause(self._new)):
            # A cycle through this clause, or its mirror image, holds the first literal.
            if store.size(clause) == 2 and not self._visited.has(store.at(store.start(clause))):
                self._search(store.at(store.start(clause)))
        self._substitution.apply()

    def _search(self, root: i64) -> None:
        path = self._path
        self._enter(root)
        while path.size and not self._store.refuted:
            literal = path.at(path.size - _LITERAL)
            if not self._advance(literal):
                place = path.at(path.size - _PLACE)
                path.size -= _FRAME
                if i64(self._lowest[literal]) == place:
                    self._close(place)
                else:
                    self._lower(path.at(path.size - _LITERAL), literal)

    def _enter(self, literal: i64) -> None:
        self._visited.add(literal)
        self._lowest[literal] = i32(self._open.size)
        self._path.push(literal)
        self._path.push(self._open.size)
        self._path.push(0)
        self._open.push(literal)
        self._store.budget.spend(4 + self._store.count(literal ^ 1))

    def _advance(self, literal: i64) -> bool:
        """Enter the next unvisited literal that this one implies; tell whether there is one."""
        store = self._store
        for k in range(self._path.top(), store.listed(literal ^ 1)):
            clause = store.occurrence(literal ^ 1, k)
            if store.size(clause) == 2:
                implied = store.other_literal(clause, literal ^ 1)
                if not self._visited.has(implied):
                    self._path.put(self._path.size - _NEXT_CLAUSE, k + 1)
                    self._enter(implied)
                    return True
                self._lower(literal, implied)
        return False

    def _lower(self, literal: i64, implied: i64) -> None:
        self._lowest[literal] = min(self._lowest[literal], self._lowest[implied])

    def _close(self, place: i64) -> None:
        """The literals from this place on are one class."""
        members = self._open
        leader = members.at(place)
        for k in range(place, members.size):
            if self._substitution.precedes(members.at(k), leader):
                leader = members.at(k)
        while members.size > place:
            literal = members.pop()
            self._lowest[literal] = _FINISHED
            if literal != leader and not self._store.refuted:
                self._substitution.equate(literal, leader)


TECHNIQUE = Technique("eq", "Replace equivalent literals (ELS)", Equivalences)
