"""CEGAR with function learning for a prefix ∃Z ∀X ∃Y, after RAReQS. Z, or X and Y, may be empty.

The abstraction, a partial expansion, proposes a move for Z. The verifier looks for a
counterexample: an X on which every candidate Skolem function so far fails. Under both, the matrix
either has a model, which becomes a new candidate, or has none, and the abstraction is refined by X.

Invariant: the abstraction is implied by the formula, and the verifier's models are just the (Z, X)
on which all candidates fail. Candidates are functions of Z too, so they outlive a move. Each round
takes the current (Z, X) from the verifier or the current Z from the abstraction, so the loop ends.
"""

from typing import final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import Marks
from qbfpre.core.store import Store
from techniques.cegar.candidates import CandidateFunctions
from techniques.cegar.encoding import Encoding
from techniques.cegar.expansion import PartialExpansion
from techniques.cegar.learned_clauses import LearnedClauses
from techniques.cegar.skolem import BlockStrategy, prove_truth
from techniques.oracle import matrix
from techniques.oracle.oracle import SATISFIABLE, UNKNOWN, UNSATISFIABLE, Oracle, Pausing


@final
class FunctionLearning:
    def __init__(
        self, store: Store, last_universal_level: i64, forcing: bool, learned: LearnedClauses
    ) -> None:
        self._store = store
        self._learned = learned
        self._z = matrix.occurring(store, 0, 0)
        self._x = matrix.occurring(store, 1, last_universal_level)
        self._y = matrix.occurring(store, last_universal_level + 1, store.variables.innermost)
        self._candidates = CandidateFunctions(store, self._y, store.clauses(), forcing, True)
        self._matrix = Oracle(store.budget)
        self._verifier = Oracle(store.budget)
        self._encoding = Encoding(self._candidates.circuit, self._verifier)
        self._expansion = PartialExpansion(store)
        self._assignment = Buffer()  # the move for Z, then the counterexample
        self._move = Buffer()  # the same move, in the circuit's signals
        self._true = Marks()

    def run(self) -> Pausing[None]:
        store = self._store
        if matrix.load_matrix(store, self._matrix, with_universals=True):
            self._assignment = matrix.weakest_universals(store)
            while (yield from self._propose_move()) and (yield from self._refute_move()):
                pass

    def _propose_move(self) -> Pausing[bool]:
        """Find a move that survives every counterexample so far, the one in `_assignment` too."""
        expansion = self._expansion
        self._true.reset(self._store.literal_bound())
        for k in range(self._assignment.size):
            self._true.add(self._assignment.at(k))
        self._move.clear()
        self._assignment.clear()
        if self._z.size == 0:
            return True
        expansion.add(self._true)
        answer = yield from expansion.oracle.search(Buffer())
        if answer == UNSATISFIABLE:
            expansion.refute()
        for k in range(self._z.size):
            z = self._z.at(k)
            self._assignment.push(
                z if expansion.oracle.is_true(expansion.copies.copy(z)) else z ^ 1
            )
            self._move.push(self._candidates.signal(self._assignment.top()))
        return answer == SATISFIABLE

    def _refute_move(self) -> Pausing[bool]:
        """Whether a counterexample refutes this move only. If not, the search is over."""
        candidates = self._candidates
        while (yield from self._verify()):
            answer = yield from self._matrix.search(self._assignment)
            if answer == UNKNOWN:
                return False
            if answer == SATISFIABLE:
                self._encoding.require(candidates.add(self._model(), Buffer()) ^ 1)
            elif self._core_has_move():
                return True
            else:
                matrix.falsify(self._store, self._matrix)
                return False
        return False

    def _verify(self) -> Pausing[bool]:
        verifier, candidates = self._verifier, self._candidates
        answer = yield from verifier.search(self._move)
        if answer == UNSATISFIABLE and not matrix.has_frozen(self._store):
            needed = verifier.failed()
            refutation = verifier.refutation(needed)
            if refutation is not None:
                self._assignment.size = self._z.size
                strategy = BlockStrategy(self._store, candidates, refutation[1])
                prove_truth(self._store, self._assignment, [strategy])
        self._assignment.size = self._z.size
        for k in range(self._x.size):
            x = self._x.at(k)
            self._assignment.push(x if verifier.is_true(candidates.signal(x)) else x ^ 1)
        return answer == SATISFIABLE

    def _model(self) -> Marks:
        self._true.reset(self._store.literal_bound())
        for k in range(self._y.size):
            y = self._y.at(k)
            self._true.add(y if self._matrix.is_true(y) else y ^ 1)
        return self._true

    def _core_has_move(self) -> bool:
        failed = self._matrix.failed()
        self._learned.note(failed)
        for k in range(failed.size):
            if not self._store.is_universal(failed.at(k)):
                return True
        return False
