"""Universal expansion: ∀x φ becomes φ[x] ∧ φ[¬x], with fresh copies of the deeper existentials.

Only the clauses connected to x over deeper existentials are copied, and no deeper universal
may be among them. The cheapest variables go first, and an invocation adds little, so that the other
techniques simplify in between.

Trace: for each copied y, add `y' x -y` and `-y' x y`. Replace D ∨ x by D' ∨ x, and E by
E ∨ ¬x and E' ∨ x. `d` the definitions on y. `u` every x and ¬x, which no path connects now.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.core.scratch import ordered_by
from qbfpre.pipeline.technique import Bound, Context, Technique
from techniques.searches.components import Components
from techniques.searches.universal_expansion import UniversalExpansion


@final
class Expansion:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._excess: i64 = context.bounds["excess"]
        self._share: i64 = context.bounds["share"]
        self._growth: i64 = context.bounds["growth"]
        self._slack: i64 = context.bounds["slack"]
        self._finish: i64 = context.bounds["finish"]
        self._total_left: i64 = context.bounds["total"]
        self._expansion = UniversalExpansion(self._store)
        self._smallest: i64 = self._store.literal_count

    def run(self) -> None:
        store, expansion = self._store, self._expansion
        if len(store.variables.universals) == 0:
            return
        self._smallest = min(self._smallest, store.literal_count)
        components = Components(store)
        components.measure()
        turn_left = store.literal_count >> 3
        first = True
        for x in ordered_by(components.universals, components.costs):
            if not store.working() or not expansion.survey(i64(x)) or not self._is_affordable():
                return
            turn_left -= expansion.extra_literals
            if turn_left < 0 and not first:
                return
            first = False
            self._total_left -= expansion.extra_literals
            expansion.expand()

    def _is_affordable(self) -> bool:
        extra, size = self._expansion.extra_literals, self._store.literal_count
        if extra <= 0:
            return True
        if extra > self._total_left:
            return False
        if self._is_end_in_reach(extra, size):
            return True
        # An expansion that copies much of the formula only does a solver's search for it, badly.
        return (
            self._expansion.extra_clauses <= self._excess
            and 100 * extra <= self._share * size
            and size + extra <= self._smallest + self._smallest * self._growth // 100 + self._slack
        )

    def _is_end_in_reach(self, extra: i64, size: i64) -> bool:
        """At worst, each universal that is left costs twice as much as the one before."""
        left: i64 = len(self._store.variables.universals)
        return left < 32 and size + extra * ((1 << left) - 1) <= self._finish


TECHNIQUE = Technique(
    "exp",
    "Expand universal variables",
    Expansion,
    (
        Bound("excess", 4000, "clauses that one expansion may add"),
        Bound("share", 30, "percent of the formula that one expansion may copy"),
        Bound("growth", 100, "percent by which all may grow the formula"),
        Bound("slack", 50000, "literals that they may add beyond that"),
        Bound("finish", 500000, "literals to allow if no universal is then left"),
        Bound("total", 2000000, "literals that all expansions may copy"),
    ),
    rate=1000,
    resumes=False,
    uses_eur=True,
    is_complete=True,
)
