"""Gates: merge equal ones, and substitute a gate for its output.

Substitution eliminates the output with only the resolvents between the gate's clauses and
the others. It works in any block, if no input is deeper than the output.

Trace, to merge: as for an equivalence. To substitute: add the resolvents, `d` the other
clauses, `d` the gate on its output. Under XOR and if-then-else, each of those other clauses
needs a case split: add it with the selector, `d` it, `d` that lemma.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.pipeline.technique import Context, Technique
from techniques.searches.definitions import GateFinder
from techniques.searches.hashing import GateTable
from techniques.searches.resolution import Resolver, cheapest_first, resolution_bounds


@final
class Gates:
    """Merging runs to its end first, since substitution hides the structure that it needs."""

    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._max_occurrences: i64 = context.bounds["occurrences"]
        self._resolver = Resolver(context)
        self._finder = GateFinder(self._store)
        self._table = GateTable(self._store)
        self._to_merge = self._store.touched_literals()
        self._to_substitute = self._store.touched_literals()
        self._literals = Buffer()

    def run(self) -> None:
        store = self._store
        before = store.removed
        while store.working() and (touched := store.next_touched(self._to_merge)):
            if 0 < store.count(touched) + store.count(touched ^ 1) <= self._max_occurrences:
                self._table.merge(touched)
        if store.removed != before:
            return
        for entry in cheapest_first(store, self._to_substitute, self._max_occurrences):
            if not store.working():
                self._to_substitute.push(i64(entry))
            elif self._finder.find(i64(entry), store.level(i64(entry))):
                self._substitute()

    def _substitute(self) -> None:
        store, gate, resolver = self._store, self._finder, self._resolver
        output = gate.output
        positive = gate.others(output, gate.positive)
        negative = gate.others(output ^ 1, gate.negative)
        resolver.allow(output)
        if not resolver.fits(output, gate.positive, negative):
            return
        if not resolver.fits(output ^ 1, gate.negative, positive):
            return
        if not resolver.add(output, gate.positive, negative):
            return
        if not resolver.add(output ^ 1, gate.negative, positive):
            return
        self._remove_implied(positive)
        self._remove_implied(negative)
        for clause in gate.positive:
            store.remove(i64(clause), output)
        for clause in gate.negative:
            store.remove(i64(clause), output ^ 1)

    def _remove_implied(self, clauses: vec[i32]) -> None:
        store, selector = self._store, self._finder.selector
        for entry in clauses:
            clause = i64(entry)
            if (
                not selector
                or store.contains(clause, selector)
                or store.contains(clause, selector ^ 1)
            ):
                store.remove(clause)
                continue
            store.copy(clause, self._literals).push(selector)
            store.add_proof_clause(self._literals)
            store.remove(clause)
            store.delete_proof_clause(self._literals)


TECHNIQUE = Technique(
    "gates",
    "Merge equal gates, and substitute gates for their outputs",
    Gates,
    resolution_bounds(excess=0, growth=8),
    rate=200,
)
