"""Failed literal probing: give a variable each value in turn, and propagate.

A value that leads to a conflict is a failed literal, and its negation a unit. Under QRAT+
the universals deeper than the variable are reduced on the way. What both values imply is a
unit too, and what they imply with opposite signs equals the variable.

Trace: add the unit; for one that both values imply, a binary lemma comes before it and goes
after. Equal literals are replaced as in `eq`.
"""

from typing import final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.core.propagator import PLAIN
from qbfpre.core.scratch import Marks
from qbfpre.pipeline.technique import SEARCH_CEILING, Bound, Context, Technique
from techniques.searches.substitution import Substitution


@final
class Prober:
    """Takes the variables of each new clause."""

    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._propagator = context.propagator
        self._qup = context.qup
        self._ticks: i64 = context.bounds["steps"]
        self._new = self._store.new_clauses()
        self._substitution = Substitution(self._store)
        self._probed = context.marks
        self._implied = Marks()
        self._units = Buffer()
        self._equal = Buffer()
        self._literals = Buffer()

    def run(self) -> None:
        store = self._store
        self._propagator.synchronize()
        self._probed.reset(store.literal_bound())
        while store.working() and (clause := store.next_clause(self._new)):
            for slot in range(store.start(clause), store.end(clause)):
                literal = store.at(slot) & ~1
                if not self._probed.has(literal) and store.working():
                    self._probed.add(literal)
                    self._probe(literal)

    def _probe(self, literal: i64) -> None:
        store, propagator = self._store, self._propagator
        if self._fails(literal, PLAIN):
            return
        self._implied.reset(store.literal_bound())
        for k in range(propagator.root + 1, propagator.trail.size):
            self._implied.add(propagator.trail.at(k))
        if self._fails(literal ^ 1, PLAIN):
            return
        for k in range(propagator.root + 1, propagator.trail.size):
            implied = propagator.trail.at(k)
            if self._implied.has(implied):
                self._units.push(implied)
            elif self._implied.has(implied ^ 1):
                self._equal.push(implied ^ 1)
        if self._units.size or self._equal.size:
            self._conclude(literal)
        elif self._qup and store.level(literal) + 1 < store.variables.innermost:  # noqa: SIM102
            if not self._fails(literal, store.level(literal)):
                self._fails(literal ^ 1, store.level(literal))

    def _fails(self, literal: i64, abstraction: i64) -> bool:
        """Propagate a literal, and tell whether there is no more to learn from its variable."""
        propagator = self._propagator
        if not propagator.begin(0, abstraction, 0) or not propagator.is_free(literal):
            return True
        propagator.assume(literal)
        if not propagator.propagate(self._ticks):
            return False
        self._store.add(self._literals.holding(literal ^ 1))
        return True

    def _conclude(self, literal: i64) -> None:
        store, literals, substitution = self._store, self._literals, self._substitution
        while self._units.size:
            unit = self._units.pop()
            store.add_proof_clause(literals.holding(literal, unit))
            store.add(literals.holding(unit))
            store.delete_proof_clause(literals.holding(literal, unit))
        # Each literal is equated with this one, since propagation starts only from here.
        leader = literal
        while self._equal.size:
            other = self._equal.pop()
            if substitution.precedes(other, leader):
                leader = other
            elif substitution.precedes(literal, other):
                substitution.equate(other, literal)
        if leader != literal:
            substitution.equate(literal, leader)
        if substitution.apply():
            self._propagator.synchronize()


TECHNIQUE = Technique(
    "probe",
    "Find failed literals, and what both values of a variable imply",
    Prober,
    (Bound("steps", 20000, "ticks of one propagation"),),
    rate=40,
    ceiling=SEARCH_CEILING,
)
