"""Refinement for a prefix ∃Z ∀X ∃Y, in the manner of RAReQS. Z, or X and Y, may be empty.

The partial expansion proposes a move for Z. The challenger looks for an X that no response
so far answers. The matrix either yields a new response to it, or shows that it beats the
move, and then the expansion grows by it. Responses are functions of Z too, so they stay.
"""

from typing import final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.core.budget import UNLIMITED
from qbfpre.core.scratch import Marks
from qbfpre.core.store import Store
from techniques.oracle import matrix
from techniques.oracle.oracle import SATISFIABLE, UNKNOWN, UNSATISFIABLE, Oracle
from techniques.refinement.encoding import Encoding
from techniques.refinement.expansion import PartialExpansion
from techniques.refinement.lessons import Lessons
from techniques.refinement.responses import Responses
from techniques.refinement.skolem import BlockStrategy, prove_truth


@final
class ThreeBlocks:
    def __init__(
        self, store: Store, last_universal_level: i64, forcing: bool, lessons: Lessons
    ) -> None:
        self._store = store
        self._lessons = lessons
        self._z = matrix.occurring(store, 0, 0)
        self._x = matrix.occurring(store, 1, last_universal_level)
        self._y = matrix.occurring(store, last_universal_level + 1, store.variables.innermost)
        self._responses = Responses(store, self._y, store.clauses(), forcing, True)
        self._matrix = Oracle(store.budget)
        self._challenger = Oracle(store.budget)
        self._encoding = Encoding(self._responses.circuit, self._challenger)
        self._expansion = PartialExpansion(store)
        self._assignment = Buffer()  # the move for Z, then the challenge
        self._move = Buffer()  # the same move, in the circuit's signals
        self._true = Marks()

    def run(self) -> None:
        store = self._store
        if matrix.load_matrix(store, self._matrix, with_universals=True):
            self._assignment = matrix.weakest_universals(store)
            while self._propose() and self._is_beaten():
                pass

    def _propose(self) -> bool:
        """Find a move that survives every challenge so far, the one in `_assignment` too."""
        expansion = self._expansion
        self._true.reset(self._store.literal_bound())
        for k in range(self._assignment.size):
            self._true.add(self._assignment.at(k))
        self._move.clear()
        self._assignment.clear()
        if self._z.size == 0:
            return True
        expansion.add(self._true)
        answer = expansion.oracle.solve(Buffer(), UNLIMITED)
        if answer == UNSATISFIABLE:
            expansion.refute()
        for k in range(self._z.size):
            z = self._z.at(k)
            self._assignment.push(
                z if expansion.oracle.is_true(expansion.copies.copy(z)) else z ^ 1
            )
            self._move.push(self._responses.signal(self._assignment.top()))
        return answer == SATISFIABLE

    def _is_beaten(self) -> bool:
        """Whether a challenge beats this move only. If not, the search is over."""
        responses = self._responses
        while self._challenge():
            answer = self._matrix.solve(self._assignment, UNLIMITED)
            if answer == UNKNOWN:
                return False
            if answer == SATISFIABLE:
                self._encoding.require(responses.add(self._model(), Buffer()) ^ 1)
            elif self._blames_move():
                return True
            else:
                matrix.falsify(self._store, self._matrix)
                return False
        return False

    def _challenge(self) -> bool:
        challenger, responses = self._challenger, self._responses
        answer = challenger.solve(self._move, UNLIMITED)
        if answer == UNSATISFIABLE and not matrix.has_frozen(self._store):
            needed = challenger.failed()
            refutation = challenger.refutation(needed)
            if refutation is not None:
                self._assignment.size = self._z.size
                strategy = BlockStrategy(self._store, responses, refutation[1])
                prove_truth(self._store, self._assignment, [strategy])
        self._assignment.size = self._z.size
        for k in range(self._x.size):
            x = self._x.at(k)
            self._assignment.push(x if challenger.is_true(responses.signal(x)) else x ^ 1)
        return answer == SATISFIABLE

    def _model(self) -> Marks:
        self._true.reset(self._store.literal_bound())
        for k in range(self._y.size):
            y = self._y.at(k)
            self._true.add(y if self._matrix.is_true(y) else y ^ 1)
        return self._true

    def _blames_move(self) -> bool:
        failed = self._matrix.failed()
        self._lessons.note(failed)
        for k in range(failed.size):
            if not self._store.is_universal(failed.at(k)):
                return True
        return False
