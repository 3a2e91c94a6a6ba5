"""From candidates that cover every universal assignment to a satisfaction proof.

A variable's Skolem function is a decision list: that of its block's first candidate to succeed.

Trace: add the outermost block's move as units. Then for each block, outermost first: define an
extension variable for every node; add `y ↔ function`; add the solver's lemmas, which show that some
candidate succeeds wherever one of the block before does; add a lemma for each clause and entry of
the list that propagation cannot cross alone. Then `d` the clauses, the lemmas in reverse, the
definitions from outputs to inputs, and the units. Only the deletions are valid steps, which is all
that a satisfaction proof needs: docs/internals/cegar.md goes through them.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.circuit import FALSE, TRUE
from qbfpre.core.store import Store
from techniques.cegar.candidates import CandidateFunctions
from techniques.oracle.oracle import from_signed


def prove_truth(store: Store, move: Buffer, strategies: list["BlockStrategy"]) -> None:
    """The store stays as it is if variables run out."""
    if not store.variables.has_free_numbers(sum([each.size() for each in strategies])):
        return
    clauses, unit = store.clauses(), Buffer()
    for k in range(move.size):
        store.add_proof_clause(unit.holding(move.at(k)))
    before = Buffer()
    for strategy in strategies:
        before = strategy.introduce(before)
    for clause in clauses:
        store.remove(i64(clause))
    for strategy in reversed(strategies):
        strategy.withdraw()
    for k in range(move.size):
        store.delete_proof_clause(unit.holding(move.at(k)))


@final
class BlockStrategy:
    """`solver_lemmas` follow from the failure of every candidate. The candidates are used up."""

    def __init__(
        self, store: Store, candidates: CandidateFunctions, solver_lemmas: list[list[int]]
    ) -> None:
        self._store = store
        self._candidates = candidates
        self._circuit = candidates.circuit
        self._inner = candidates.inner
        self._lemmas = Buffer()  # clauses of signals, each followed by its size
        self._ends = Buffer()
        self._before = Buffer()
        self._names = vec[i32]()  # by node, its literal in the store
        self._literals = Buffer()
        self._inputs = Buffer()
        for k in range(candidates.successes.size):
            self._literals.push(candidates.successes.at(k))
        self._some_success = self._circuit.disjunction(self._literals)
        for lemma in solver_lemmas:
            from_signed(lemma, self._literals).push(self._some_success)
            self._note_lemma()
        self._build_decision_lists()

    def size(self) -> int:
        return self._circuit.node_count()

    def introduce(self, before: Buffer) -> Buffer:
        """Takes the successes of the block before, as literals, and returns this block's."""
        self._before = before
        self._name_nodes()
        for node in range(i64(1), self._circuit.node_count()):
            self._define_node(node, True)
        self._define_variables(True)
        self._ends = self._add_lemmas()
        for k in range(before.size + 1):
            self._step(self._covering(k), True)
        successes = Buffer()
        for k in range(self._candidates.successes.size):
            successes.push(self._name(self._candidates.successes.at(k)))
        return successes

    def withdraw(self) -> None:
        for k in range(self._before.size + 1):
            self._step(self._covering(self._before.size - k), False)
        for k in range(self._ends.size):
            self._store.delete_proof_clause(self._lemma(self._ends.at(k)))
        self._define_variables(False)
        for back in range(i64(1), self._circuit.node_count()):
            self._define_node(self._circuit.node_count() - back, False)

    def _covering(self, k: i64) -> Buffer:
        """Some candidate succeeds if that one of the block before does; and last, in any case."""
        literals = self._literals.holding(self._name(self._some_success))
        if k < self._before.size:
            literals.push(self._before.at(k) ^ 1)
        if not literals.normalize():
            literals.clear()
        return literals

    def _build_decision_lists(self) -> None:
        """Leave the Skolem functions in the candidates' `signals`, from the last link back."""
        store, candidates = self._store, self._candidates
        varying, decisions = candidates.varying, candidates.signals
        own = decisions[:]
        link = candidates.successes.size - 1
        while link > 0:
            link -= 1
            store.budget.abandon_if_interrupted()
            success = candidates.successes.at(link)
            for k in range(varying.size):
                variable = varying.at(k) >> 1
                own[variable] = candidates.functions[link][k]
                chosen = self._circuit.ite(success, i64(own[variable]), i64(decisions[variable]))
                decisions[variable] = i32(chosen)
            for clause in candidates.clauses:
                self._bridge(i64(clause), success, own)

    def _bridge(self, clause: i64, success: i64, own: vec[i32]) -> None:
        """Say that the clause holds if this candidate is chosen, unless propagation sees that."""
        store, literals = self._store, self._literals
        store.budget.spend(store.size(clause))
        literals.holding(success ^ 1)
        needed = False
        for slot in range(store.start(clause), store.end(clause)):
            literal = store.at(slot)
            function = i64(own[literal >> 1]) ^ (literal & 1)
            if function == TRUE:
                return
            literals.push(self._candidates.signal(literal))
            needed = needed or (function != FALSE and function != literals.top())
        if needed:
            self._note_lemma()

    def _note_lemma(self) -> None:
        if self._literals.normalize():
            for k in range(self._literals.size):
                self._lemmas.push(self._literals.at(k))
            self._lemmas.push(self._literals.size)

    def _lemma(self, end: i64) -> Buffer:
        self._literals.clear()
        for k in range(end - self._lemmas.at(end), end):
            self._literals.push(self._name(self._lemmas.at(k)))
        return self._literals

    def _add_lemmas(self) -> Buffer:
        """Return where each one ends, the last one first."""
        ends = Buffer()
        end = self._lemmas.size - 1
        while end > 0:
            ends.push(end)
            end -= self._lemmas.at(end) + 1
        for k in range(ends.size):
            self._store.add_proof_clause(self._lemma(ends.at(ends.size - 1 - k)))
        return ends

    def _name_nodes(self) -> None:
        store, outer = self._store, self._candidates.outer
        self._names = vec[i32]([0] * self._circuit.node_count())
        for k in range(outer.size):
            self._names[self._candidates.signal(outer.at(k)) >> 1] = i32(outer.at(k))
        for node in range(i64(1), self._circuit.node_count()):
            if not self._circuit.is_leaf(node):
                self._names[node] = i32(store.extension_variable())

    def _name(self, signal: i64) -> i64:
        return i64(self._names[signal >> 1]) ^ (signal & 1)

    def _define_node(self, node: i64, adding: bool) -> None:
        if self._circuit.is_leaf(node):
            return
        output, inputs = self._name(2 * node), self._circuit.inputs(node, self._inputs)
        self._literals.holding(output)
        for k in range(inputs.size):
            self._literals.push(self._name(inputs.at(k) ^ 1))
        self._step(self._literals, adding)
        for k in range(inputs.size):
            self._step(self._literals.holding(output ^ 1, self._name(inputs.at(k))), adding)

    def _define_variables(self, adding: bool) -> None:
        for k in range(self._inner.size):
            variable = self._inner.at(k)
            function = self._name(self._candidates.signal(variable))
            self._step(self._literals.holding(variable, function ^ 1), adding)
            self._step(self._literals.holding(variable ^ 1, function), adding)

    def _step(self, literals: Buffer, adding: bool) -> None:
        """The first literal is the pivot. An empty buffer stands for a tautology."""
        if literals.size and adding:
            self._store.add_proof_clause(literals)
        elif literals.size:
            self._store.delete_proof_clause(literals)
