"""QSAT-style game solving for any prefix, one block at a time. It proves either verdict.

A *stage* is an existential block, with the universals just before it. One solver holds the
matrix, and moves at every stage. Each stage has a verifier, which looks for universal values on
which all of its candidates fail. A lost play gives a learned clause over the earlier moves, as in
Q-resolution. A won stage gives a learned cube over them, which is the goal of a new candidate one
stage further out. This is close to Bjørner and Janota, "Playing with Quantified Satisfaction".

Invariant: each learned clause follows by resolution and universal reduction, and wherever a stage's
learned cube holds, some candidate of that stage succeeds against all its universals. Each round
excludes the current play from the matrix or from a verifier, so the loop ends.

Trace: for truth, see `skolem.py`. For falsity: the solver's lemmas and the learned clauses with
their reductions, in the order that they need.
"""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import Marks, ordered_by
from qbfpre.core.store import Store
from techniques.cegar.candidates import CandidateFunctions
from techniques.cegar.encoding import Encoding
from techniques.cegar.learned_clauses import LearnedClauses
from techniques.cegar.skolem import BlockStrategy, prove_truth
from techniques.oracle import matrix
from techniques.oracle.oracle import (
    SATISFIABLE,
    UNSATISFIABLE,
    Oracle,
    Pausing,
    from_signed,
    signed,
    unsigned,
)


def _assumption_order(store: Store) -> Buffer:
    """Existentials first, and inner ones first: a core then tends to name the latest state."""
    variables, top = (
        matrix.occurring(store, 0, store.variables.innermost).copy(),
        store.variables.innermost,
    )
    levels = [store.level(i64(positive)) for positive in variables]
    keys = vec[i32]([i32(top - level + (top if level & 1 else 0)) for level in levels])
    result = Buffer()
    for positive in ordered_by(variables, keys):
        result.push(i64(positive))
    return result


@final
class Stage:
    def __init__(self, store: Store, candidates: CandidateFunctions, first_level: i64) -> None:
        self.candidates = candidates
        #: The universals from this level on, up to the block, are the verifier's.
        self.first_level = first_level
        self.level = store.level(candidates.inner.top())
        self.verifier = Oracle(store.budget)
        self.encoding = Encoding(candidates.circuit, self.verifier)
        #: Each as the verifier's clause that is its negation.
        self.learned_cubes: list[list[int]] = []


@final
class GameSolver:
    def __init__(self, store: Store, forcing: bool, learned: LearnedClauses) -> None:
        self._store = store
        self._learned = learned
        self._matrix = Oracle(store.budget)
        self._variables = _assumption_order(store)
        self._outermost = matrix.occurring(store, 0, 0)
        self._stages: list[Stage] = []
        self._true = Marks()
        self._assumed = Buffer()
        self._learned_clauses: list[list[int]] = []
        self._forcing = forcing

    def _make_stages(self) -> Pausing[None]:
        """Each costs a pass over all variables, so it pauses between them."""
        store, levels = self._store, self._store.variables.innermost + 1
        clauses = vec[vec[i32]]([vec[i32]() for _ in range(levels)])
        for clause in store.clauses():
            depth = store.depth(i64(clause))
            clauses[depth] = append(clauses[depth], clause)
        blocks = [Buffer() for _ in range(levels)]
        for k in range(self._variables.size):
            blocks[store.level(self._variables.at(k))].push(self._variables.at(k))
        used = [level for level in range(2, levels, 2) if blocks[level].size]
        for before, level in zip([0, *used], used, strict=False):
            if store.working():
                is_last = level == used[-1]
                candidates = CandidateFunctions(
                    store, blocks[level], clauses[level], self._forcing, is_last
                )
                self._stages.append(Stage(store, candidates, before + 1))
                yield

    def run(self) -> Pausing[None]:
        """Here -1 is the outermost block, which has no verifier."""
        store = self._store
        yield from self._make_stages()
        if not matrix.load_matrix(store, self._matrix, with_universals=True):
            return
        self._true.reset(store.literal_bound())
        first = matrix.weakest_universals(store)
        for k in range(first.size):
            self._true.add(first.at(k))
        at: i64 = -1
        while store.working() and store.clause_count:
            answer = yield from self._matrix.search(self._assumptions(at))
            if answer == UNSATISFIABLE:
                at = self._learn_clause()
            elif answer == SATISFIABLE:
                self._take_model()
                at = yield from self._next_counterexample()
            if at < -1:
                return

    def _assumptions(self, at: i64) -> Buffer:
        """The moves so far. The later universals keep their last values, as a guess."""
        store, assumed = self._store, self._assumed
        level = self._stages[at].level if at >= 0 else 0
        assumed.clear()
        store.budget.spend(self._variables.size)
        for k in range(self._variables.size):
            positive = self._variables.at(k)
            if store.is_universal(positive) or store.level(positive) < level:
                assumed.push(self._value(positive))
        return assumed

    def _value(self, positive: i64) -> i64:
        return positive if self._true.has(positive) else positive ^ 1

    def _set(self, literal: i64) -> None:
        self._true.discard(literal ^ 1)
        self._true.add(literal)

    def _take_model(self) -> None:
        for k in range(self._variables.size):
            positive = self._variables.at(k)
            self._set(positive if self._matrix.is_true(positive) else positive ^ 1)

    def _learn_clause(self) -> i64:
        """Return the stage that must move otherwise, or -2 if the game is over."""
        store, failed = self._store, self._matrix.failed()
        self._learned.note(failed)
        self._learned_clauses.append([signed(failed.at(k) ^ 1) for k in range(failed.size)])
        depth, clause = matrix.existential_depth(store, failed), Buffer()
        if depth < 0:
            self._refute()
            return -2
        for k in range(failed.size):
            if store.level(failed.at(k)) <= depth:
                clause.push(failed.at(k) ^ 1)
        self._matrix.add(clause)
        at: i64 = len(self._stages) - 1
        while at >= 0 and self._stages[at].level > depth:
            at -= 1
        return at

    def _next_counterexample(self) -> Pausing[int]:
        """The play is won to its end. Return the last stage where the universals can do better."""
        goal = Buffer()
        at: i64 = len(self._stages) - 1
        while at >= 0:
            stage = self._stages[at]
            stage.encoding.require(stage.candidates.add(self._true, goal) ^ 1)
            answer = yield from self._verify(stage)
            if answer != UNSATISFIABLE:
                return at if answer == SATISFIABLE else -2
            goal = self._cube(stage)
            at -= 1
        self._prove_truth()
        return -2

    def _verify(self, stage: Stage) -> Pausing[int]:
        store, candidates, assumed = self._store, stage.candidates, self._assumed
        outer = candidates.outer
        assumed.clear()
        for k in range(outer.size):
            if store.level(outer.at(k)) < stage.first_level:
                assumed.push(candidates.signal(self._value(outer.at(k))))
        answer = yield from stage.verifier.search(assumed)
        for k in range(outer.size if answer == SATISFIABLE else 0):
            x = outer.at(k)
            if store.level(x) >= stage.first_level:
                self._set(x if stage.verifier.is_true(candidates.signal(x)) else x ^ 1)
        return answer

    def _cube(self, stage: Stage) -> Buffer:
        """The earlier moves under which the stage is won."""
        failed, outer, cube = stage.verifier.failed(), stage.candidates.outer, Buffer()
        stage.learned_cubes.append([signed(failed.at(k) ^ 1) for k in range(failed.size)])
        needed = {failed.at(k) for k in range(failed.size)}
        for k in range(outer.size):
            if stage.candidates.signal(self._value(outer.at(k))) in needed:
                cube.push(self._value(outer.at(k)))
        return cube

    def _prove_truth(self) -> None:
        store, strategies, move = self._store, [], Buffer()
        if matrix.has_frozen(store):
            return
        for stage in self._stages:
            lemmas = stage.verifier.lemmas(stage.learned_cubes)
            if lemmas is None:
                return
            strategies.append(BlockStrategy(store, stage.candidates, lemmas))
        for k in range(self._outermost.size):
            move.push(self._value(self._outermost.at(k)))
        prove_truth(store, move, strategies)

    def _refute(self) -> None:
        store, literals = self._store, Buffer()
        steps = self._matrix.game_refutation(store.variables.levels, self._learned_clauses)
        if steps is None:
            return
        store.begin_refutation()
        for is_reduction, clause in steps:
            if is_reduction:
                store.reduce_proof_clause(from_signed(clause, literals), unsigned(clause[0]))
            elif clause:
                store.add_proof_clause(from_signed(clause, literals))
        store.refute()
