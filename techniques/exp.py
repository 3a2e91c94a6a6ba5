"""Universal expansion: ∀x φ becomes φ[x] ∧ φ[¬x], with fresh copies of the deeper existentials.

Only the clauses connected to x over deeper existentials are copied, and no deeper universal
may be among them. The cheapest variables go first, and a turn adds little, so that the other
techniques simplify in between.

Trace: for each copied y, add `y' x -y` and `-y' x y`. Replace D ∨ x by D' ∨ x, and E by
E ∨ ¬x and E' ∨ x. `d` the definitions on y. `u` every x and ¬x, which no path connects now.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.core.scratch import ordered_by
from qbfpre.technique import Bound, Context, Technique
from techniques.components import Components
from techniques.copying import Copier


@final
class Expansion:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._excess: i64 = context.bounds["excess"]
        self._growth: i64 = context.bounds["growth"]
        self._slack: i64 = context.bounds["slack"]
        self._finish: i64 = context.bounds["finish"]
        self._total_left: i64 = context.bounds["total"]
        self._copier = Copier(self._store)
        self._base: i64 = self._store.literal_count

    def run(self) -> None:
        store, copier = self._store, self._copier
        if len(store.variables.universals) == 0:
            return
        self._base = min(self._base, store.literal_count)
        components = Components(store)
        components.measure()
        turn_left = store.literal_count >> 3
        first = True
        for x in ordered_by(components.universals, components.costs):
            if not store.working() or not copier.survey(i64(x)) or not self._is_affordable():
                return
            turn_left -= copier.extra_literals
            if turn_left < 0 and not first:
                return
            first = False
            self._total_left -= copier.extra_literals
            copier.expand()

    def _is_affordable(self) -> bool:
        store, copier = self._store, self._copier
        if copier.extra_literals <= 0:
            return True
        if copier.extra_literals > self._total_left:
            return False
        left: i64 = len(store.variables.universals)
        if (
            left < 24
            and store.literal_count + copier.extra_literals * ((1 << left) - 1) <= self._finish
        ):
            return True
        cap = self._base + self._base * self._growth // 100 + self._slack
        return (
            copier.extra_clauses <= self._excess
            and store.literal_count + copier.extra_literals <= cap
        )


TECHNIQUE = Technique(
    "exp",
    "Expand universal variables",
    Expansion,
    (
        Bound("excess", 4000, "clauses that one expansion may add"),
        Bound("growth", 100, "percent by which all expansions may grow the formula"),
        Bound("slack", 10000, "literals that they may add beyond that"),
        Bound(
            "finish", 500000, "ignore those three if expanding all gives at most so many literals"
        ),
        Bound("total", 2000000, "literals that all expansions may copy"),
    ),
    rate=1000,
)
