"""Refinement for any prefix, by playing the game one block at a time. It proves either verdict.

A *stage* is an existential block, with the universals just before it. One solver holds the
matrix, and answers at every stage; each stage has a challenger, which looks for universal values
that none of its responses answers. A loss teaches the matrix a clause over the earlier moves,
as in Q-resolution. A win is a cube over them, and the goal of a new response one stage further
out. This is close to Bjørner and Janota, "Playing with Quantified Satisfaction".

Trace: for truth, see `skolem.py`. For falsity: the solver's lemmas and the learned clauses with
their reductions, in the order that they need.
"""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.budget import UNLIMITED
from qbfpre.core.scratch import Marks, ordered_by
from qbfpre.core.store import Store
from techniques.oracle import matrix
from techniques.oracle.oracle import SATISFIABLE, UNSATISFIABLE, Oracle, signed, spelled, unsigned
from techniques.refinement.encoding import Encoding
from techniques.refinement.lessons import Lessons
from techniques.refinement.responses import Responses
from techniques.refinement.skolem import BlockStrategy, prove_truth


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
    def __init__(self, store: Store, responses: Responses, first_level: i64) -> None:
        self.responses = responses
        #: The universals from this level on, up to the block, are the challenger's.
        self.first_level = first_level
        self.level = store.level(responses.inner.top())
        self.challenger = Oracle(store.budget)
        self.encoding = Encoding(responses.circuit, self.challenger)
        #: For each win, the challenger's clause that says so.
        self.wins: list[list[int]] = []


@final
class Stages:
    def __init__(self, store: Store, forcing: bool, lessons: Lessons) -> None:
        self._store = store
        self._lessons = lessons
        self._matrix = Oracle(store.budget)
        self._variables = _assumption_order(store)
        self._outermost = matrix.occurring(store, 0, 0)
        self._stages: list[Stage] = []
        self._true = Marks()
        self._assumed = Buffer()
        self._losses: list[list[int]] = []
        self._make_stages(forcing)

    def _make_stages(self, forcing: bool) -> None:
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
                responses = Responses(store, blocks[level], clauses[level], forcing, is_last)
                self._stages.append(Stage(store, responses, before + 1))

    def run(self) -> None:
        """Here -1 is the outermost block, which has no challenger."""
        store = self._store
        if not matrix.load_matrix(store, self._matrix, with_universals=True):
            return
        self._true.reset(store.literal_bound())
        first = matrix.weakest_universals(store)
        for k in range(first.size):
            self._true.add(first.at(k))
        at: i64 = -1
        while store.working() and store.clause_count:
            answer = self._matrix.solve(self._assumptions(at), UNLIMITED)
            if answer == UNSATISFIABLE:
                at = self._learn_from_loss()
            elif answer == SATISFIABLE:
                self._take_model()
                at = self._next_challenge()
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

    def _learn_from_loss(self) -> i64:
        """Return the stage that must move otherwise, or -2 if the game is over."""
        store, failed = self._store, self._matrix.failed()
        self._lessons.note(failed)
        self._losses.append([signed(failed.at(k) ^ 1) for k in range(failed.size)])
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

    def _next_challenge(self) -> i64:
        """The play is won to its end. Return the last stage where the universals can do better."""
        goal = Buffer()
        at: i64 = len(self._stages) - 1
        while at >= 0:
            stage = self._stages[at]
            stage.encoding.require(stage.responses.add(self._true, goal) ^ 1)
            answer = self._challenge(stage)
            if answer != UNSATISFIABLE:
                return at if answer == SATISFIABLE else -2
            goal = self._cube(stage)
            at -= 1
        self._prove_truth()
        return -2

    def _challenge(self, stage: Stage) -> i64:
        store, responses, assumed = self._store, stage.responses, self._assumed
        outer = responses.outer
        assumed.clear()
        for k in range(outer.size):
            if store.level(outer.at(k)) < stage.first_level:
                assumed.push(responses.signal(self._value(outer.at(k))))
        answer = stage.challenger.solve(assumed, UNLIMITED)
        for k in range(outer.size if answer == SATISFIABLE else 0):
            x = outer.at(k)
            if store.level(x) >= stage.first_level:
                self._set(x if stage.challenger.is_true(responses.signal(x)) else x ^ 1)
        return answer

    def _cube(self, stage: Stage) -> Buffer:
        """The earlier moves under which the stage is won."""
        failed, outer, cube = stage.challenger.failed(), stage.responses.outer, Buffer()
        stage.wins.append([signed(failed.at(k) ^ 1) for k in range(failed.size)])
        needed = {failed.at(k) for k in range(failed.size)}
        for k in range(outer.size):
            if stage.responses.signal(self._value(outer.at(k))) in needed:
                cube.push(self._value(outer.at(k)))
        return cube

    def _prove_truth(self) -> None:
        store, strategies, move = self._store, [], Buffer()
        if matrix.has_frozen(store):
            return
        for stage in self._stages:
            lemmas = stage.challenger.lemmas(stage.wins)
            if lemmas is None:
                return
            strategies.append(BlockStrategy(store, stage.responses, lemmas))
        for k in range(self._outermost.size):
            move.push(self._value(self._outermost.at(k)))
        prove_truth(store, move, strategies)

    def _refute(self) -> None:
        store, literals = self._store, Buffer()
        steps = self._matrix.game_refutation(store.variables.levels, self._losses)
        if steps is None:
            return
        store.begin_refutation()
        for is_reduction, clause in steps:
            if is_reduction:
                store.reduce_lemma(spelled(clause, literals), unsigned(clause[0]))
            elif clause:
                store.add_lemma(spelled(clause, literals))
        store.refute()
