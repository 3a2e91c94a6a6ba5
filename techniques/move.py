"""Moving a defined variable outward, to the first existential block that has its inputs.

That frees universal reduction, and spares the variable from expansion. A definition is a
gate, or one-sided: if y implies only literals of outer blocks, it may as well be true
whenever it can. QRAT cannot move a variable, so a fresh one takes its place.

Trace: define the fresh variable by the same clauses, one sign after the other; then replace
the old one as in an equivalence.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.pipeline.technique import Bound, Context, Technique
from techniques.searches.definitions import GateFinder
from techniques.searches.substitution import Substitution


@final
class Mover:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._max_occurrences: i64 = context.bounds["occurrences"]
        self._one_sided = context.bounds["one-sided"] > 0
        self._touched = self._store.touched_literals()
        self._finder = GateFinder(self._store)
        self._substitution = Substitution(self._store)
        self._literals = Buffer()
        # Frozen universals are at level 0 here, but not to a checker.
        self._outermost: i64 = 2 if self._store.variables.frozen_universal else 0

    def run(self) -> None:
        store = self._store
        while store.working() and store.variables.has_free_numbers(1):
            literal = store.next_touched(self._touched)
            if literal == 0:
                return
            if store.level(literal) > self._outermost and store.is_pivot(literal):  # noqa: SIM102
                if 0 < store.count(literal) + store.count(literal ^ 1) <= self._max_occurrences:
                    self._try(literal)

    def _try(self, literal: i64) -> None:
        store, gate = self._store, self._finder
        if gate.find(literal, store.level(literal) - 2):
            self._move(gate.output, gate.positive, gate.negative, gate.selector)
        elif self._one_sided:
            for sign in range(i64(2)):
                implying = store.occurrences(literal ^ sign ^ 1)
                if len(implying) == 0 or store.size(i64(implying[0])) == 1:
                    continue  # pure or a unit: it has no inputs to go to
                if self._target(literal, implying) < store.level(literal):
                    self._move(literal ^ sign, vec[i32](), implying, 0)
                    return

    def _target(self, literal: i64, clauses: vec[i32]) -> i64:
        """The first existential level with every other variable of these clauses."""
        store = self._store
        level = self._outermost
        for clause in clauses:
            store.budget.spend(store.size(i64(clause)))
            for slot in range(store.start(i64(clause)), store.end(i64(clause))):
                if store.at(slot) >> 1 != literal >> 1:
                    level = max(level, store.level(store.at(slot)))
            if level >= store.level(literal):
                break
        return level + (level & 1)

    def _move(self, old: i64, positive: vec[i32], negative: vec[i32], selector: i64) -> None:
        store, literals = self._store, self._literals
        if not self._substitution.is_cheap(old):
            return
        new = store.fresh(self._target(old, negative))
        for clause in negative:
            store.add_proof_clause(self._renamed(i64(clause), old ^ 1, new ^ 1), new ^ 1)
        for clause in positive:
            store.add_proof_clause(self._renamed(i64(clause), old, new), new)
        if len(positive):
            self._substitution.equate(old, new, selector)
        else:
            store.add_proof_clause(literals.holding(new, old ^ 1), new)
            store.add_proof_clause(literals.holding(old, new ^ 1), old)
            self._substitution.assume_equated(old, new)
        self._substitution.apply()
        # The rewritten definition makes these duplicates.
        for clause in negative:
            store.delete_proof_clause(self._renamed(i64(clause), old ^ 1, new ^ 1))
        for clause in positive:
            store.delete_proof_clause(self._renamed(i64(clause), old, new))

    def _renamed(self, clause: i64, old: i64, new: i64) -> Buffer:
        self._store.copy(clause, self._literals, old).push(new)
        return self._literals


TECHNIQUE = Technique(
    "move",
    "Move defined variables out to the block of their inputs",
    Mover,
    (
        Bound("occurrences", 1024, "skip variables with more clauses"),
        Bound("one-sided", 1, "1 moves one-sided definitions too, 0 only gates"),
    ),
)
