"""Bucket elimination of every variable with BDDs, after Bryant and Heule's PGBDDQ.

It decides a formula of small width, or leaves it untouched. The trace is written only after
that, and only for the one direction: see `bdds/certifying.py`.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from qbfpre.pipeline.technique import Bound, Context, Technique
from techniques.bdds import certifying
from techniques.bdds.buckets import Buckets
from techniques.bdds.manager import TooLarge
from techniques.bdds.orders import Frontier, by_long_clauses
from techniques.oracle import matrix

_TICKS_TO_START: Final = 400  # for each literal


@final
class BucketElimination:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._max_variables: i64 = context.bounds["variables"]
        self._max_nodes: i64 = context.bounds["nodes"]

    def run(self) -> None:
        store, budget = self._store, self._store.budget
        if _TICKS_TO_START * store.literal_count > budget.left() or matrix.has_frozen(store):
            return
        variables = matrix.occurring(store, 0, store.variables.innermost)
        if variables.size > self._max_variables:
            return
        sweep = Frontier(store, variables).order()
        if not self._decides(sweep, sweep, budget.left() - (budget.left() >> 2)):
            self._decides(by_long_clauses(store, sweep), sweep, budget.left())

    def _decides(self, order: vec[i32], sweep: vec[i32], ticks: i64) -> bool:
        store = self._store
        buckets = Buckets(store, order, sweep, self._max_nodes)
        try:
            is_true = buckets.decide(store.budget.ticks + ticks)
        except TooLarge:
            return False
        # The proof names each node, and has up to three more variables for each of the formula's.
        if not store.variables.has_free_numbers(buckets.manager.node_count() + 3 * len(order) + 3):
            return False
        if store.is_traced():
            (certifying.prove_true if is_true else certifying.prove_false)(store, buckets)
        elif is_true:
            for clause in store.clauses():
                store.remove(i64(clause))
        else:
            store.refute()
        return True


TECHNIQUE = Technique(
    "bdd",
    "Try to decide a formula of small width with BDDs",
    BucketElimination,
    (
        Bound("variables", 10000, "skip formulas with more variables"),
        Bound("nodes", 5000, "give up at a BDD with more nodes"),
    ),
    rate=800,
    # Longer work could decide more, but its proof would take minutes to check.
    ceiling=25_000_000,
    resumes=False,
)
