"""Moving a defined variable inward, to the innermost block: the reverse of `move`.

The output of a gate over its own and outer blocks is no choice of the player's, so it may as well
come last. A solver then has fewer moves to try in that block, and `ve` can eliminate it. No input
may be deeper than the output at the time of the move, so a gate moves before its inputs. The
outermost block keeps its variables, since no expansion copies them there.

Trace: define a fresh variable by the same gate, its first clause once more with an innermost
variable, which gives it its level. Add the two binaries of the equivalence, rewrite the other
clauses, and `d` the binaries: the two gates imply them. Last, `d` the old gate on its output.
"""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.pipeline.technique import Bound, Context, Technique
from techniques.searches.definitions import GateFinder
from techniques.searches.lengths import REWRITTEN, has_longer
from techniques.searches.substitution import Substitution


@final
class InwardMover:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._max_occurrences: i64 = context.bounds["occurrences"]
        self._gate = GateFinder(self._store)
        self._substitution = Substitution(self._store)
        self._literals = Buffer()
        self._anchor: i64 = 0  # an innermost variable

    def run(self) -> None:
        store = self._store
        self._anchor = self._innermost()
        for variable in self._outputs_first():
            if not store.working() or not store.variables.has_free_numbers(1):
                return
            if self._find(2 * i64(variable)):
                self._move()

    def _innermost(self) -> i64:
        store = self._store
        found: i64 = 0
        store.budget.spend(store.literal_bound())
        for variable in range(i64(1), store.literal_bound() >> 1):
            if store.occurs(2 * variable) and store.level(2 * variable) > store.level(found):
                found = 2 * variable
        return found

    def _find(self, literal: i64) -> bool:
        store, level = self._store, self._store.level(literal)
        if not 0 < level < store.level(self._anchor) or not store.is_pivot(literal):
            return False
        occurrences = store.count(literal) + store.count(literal ^ 1)
        return 0 < occurrences <= self._max_occurrences and self._gate.find(literal, level)

    def _outputs_first(self) -> vec[i32]:
        """The defined variables, each before its inputs. The highest number breaks a cycle."""
        store = self._store
        count = store.literal_bound() >> 1
        inputs, starts = Buffer(), vec[i32]([0, 0])
        readers = vec[i32]([0] * count)
        for variable in range(i64(1), count):
            if store.working() and self._find(2 * variable):
                self._gather_inputs(variable, inputs)
            starts = append(starts, i32(inputs.size))
        for k in range(inputs.size):
            readers[inputs.at(k)] += 1
        order, ready = vec[i32](), Buffer()
        is_placed = vec[bool]([False] * count)
        for in_cycle in range(i64(2)):
            for root in range(count - 1, i64(0), -1):
                if in_cycle or readers[root] == 0:
                    ready.push(root)
                while ready.size:
                    variable = ready.pop()
                    if is_placed[variable] or starts[variable] == starts[variable + 1]:
                        continue
                    is_placed[variable] = True
                    order = append(order, i32(variable))
                    for k in range(i64(starts[variable]), i64(starts[variable + 1])):
                        readers[inputs.at(k)] -= 1
                        if readers[inputs.at(k)] == 0:
                            ready.push(inputs.at(k))
        return order

    def _gather_inputs(self, variable: i64, into: Buffer) -> None:
        store = self._store
        for entry in self._gate.negative:
            store.budget.spend(store.size(i64(entry)))
            for slot in range(store.start(i64(entry)), store.end(i64(entry))):
                if store.at(slot) >> 1 != variable:
                    into.push(store.at(slot) >> 1)

    def _move(self) -> None:
        store, gate, old = self._store, self._gate, self._gate.output
        positive = gate.others(old, gate.positive)
        negative = gate.others(old ^ 1, gate.negative)
        if has_longer(store, positive, REWRITTEN) or has_longer(store, negative, REWRITTEN):
            return
        new = store.fresh(store.level(self._anchor))
        self._define(old, new)
        self._relate(old, new, adding=True)
        self._replace(positive, old, new)
        self._replace(negative, old ^ 1, new ^ 1)
        self._relate(old, new, adding=False)
        for clause in gate.positive:
            store.remove(i64(clause), old)
        for clause in gate.negative:
            store.remove(i64(clause), old ^ 1)

    def _define(self, old: i64, new: i64) -> None:
        store, gate = self._store, self._gate
        store.add_proof_clause(self._anchored(old, new), new ^ 1)
        for clause in gate.negative:
            store.add(self._renamed(i64(clause), old ^ 1, new ^ 1), new ^ 1)
        store.delete_proof_clause(self._anchored(old, new))
        for clause in gate.positive:
            store.add(self._renamed(i64(clause), old, new), new)

    def _anchored(self, old: i64, new: i64) -> Buffer:
        self._renamed(i64(self._gate.negative[0]), old ^ 1, new ^ 1).push(self._anchor)
        return self._literals

    def _relate(self, old: i64, new: i64, adding: bool) -> None:
        """Add or delete old ↔ new, which the two definitions imply under each selector's value."""
        self._substitution.binary_by_cases(old ^ 1, new, self._gate.selector, adding)
        self._substitution.binary_by_cases(old, new ^ 1, self._gate.selector, adding)

    def _replace(self, clauses: vec[i32], old: i64, new: i64) -> None:
        for clause in clauses:
            self._store.replace(i64(clause), self._renamed(i64(clause), old, new))

    def _renamed(self, clause: i64, old: i64, new: i64) -> Buffer:
        self._store.copy(clause, self._literals, old).push(new)
        return self._literals


TECHNIQUE = Technique(
    "inward",
    "Move defined variables in to the innermost block",
    InwardMover,
    (Bound("occurrences", 1024, "skip variables with more clauses"),),
    resumes=False,
)
