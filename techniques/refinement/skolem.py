"""From responses that cover every universal assignment to a satisfaction proof.

A variable's Skolem function is that of the first response that succeeds: a chain of choices.

Trace: add the outer block's move as units; define every node; add `y ↔ function`; add the
solver's lemmas, which show that some response succeeds; add a lemma for each clause and link
of the chain that propagation cannot cross alone. Then `d` the clauses, the lemmas in reverse,
the definitions from outputs to inputs, and the units. Only the deletions are valid steps,
which is all that a satisfaction proof needs.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.circuit import FALSE, TRUE
from qbfpre.core.store import Store
from techniques.oracle.oracle import spelled
from techniques.refinement.responses import Responses


@final
class SatisfactionProof:
    def __init__(self, store: Store, responses: Responses, outer: Buffer, inner: Buffer) -> None:
        self._store = store
        self._responses = responses
        self._circuit = responses.circuit
        self._outer = outer
        self._inner = inner
        self._lemmas = Buffer()  # clauses of signals, each followed by its size
        self._names = vec[i32]()  # by node, its literal in the store
        self._literals = Buffer()
        self._inputs = Buffer()

    def write(self, move: Buffer, solver_lemmas: list[list[int]]) -> None:
        """`move` is in signals. The store stays as it is if time or variables run out."""
        store, literals = self._store, self._literals
        for k in range(self._responses.successes.size):
            literals.push(self._responses.successes.at(k))
        some_success = self._circuit.disjunction(literals)
        for lemma in solver_lemmas:
            spelled(lemma, literals).push(some_success)
            self._note_lemma()
        literals.holding(some_success)
        self._note_lemma()
        self._build_chains()
        if not store.variables.has_room(self._circuit.node_count()):
            return
        clauses = store.clauses()
        self._name_nodes()
        for k in range(move.size):
            store.add_lemma(literals.holding(self._name(move.at(k))))
        for node in range(i64(1), self._circuit.node_count()):
            self._define_node(node, True)
        self._define_variables(True)
        ends = self._add_lemmas()
        for clause in clauses:
            store.remove(i64(clause))
        for k in range(ends.size):
            store.drop_lemma(self._lemma(ends.at(k)))
        self._define_variables(False)
        for back in range(i64(1), self._circuit.node_count()):
            self._define_node(self._circuit.node_count() - back, False)
        for k in range(move.size):
            store.drop_lemma(literals.holding(self._name(move.at(k))))

    def _build_chains(self) -> None:
        """Leave the Skolem functions in the responses' `signals`, from the last link back."""
        store, responses = self._store, self._responses
        varying, chain = responses.varying, responses.signals
        own = chain[:]
        clauses = store.clauses()
        link = responses.successes.size - 1
        while link > 0:
            link -= 1
            store.budget.abandon_if_interrupted()
            success = responses.successes.at(link)
            for k in range(varying.size):
                variable = varying.at(k) >> 1
                own[variable] = responses.functions[link][k]
                chosen = self._circuit.choice(success, i64(own[variable]), i64(chain[variable]))
                chain[variable] = i32(chosen)
            for clause in clauses:
                self._bridge(i64(clause), success, own)

    def _bridge(self, clause: i64, success: i64, own: vec[i32]) -> None:
        """Say that the clause holds if this response is chosen, unless propagation sees that."""
        store, literals = self._store, self._literals
        store.budget.spend(store.size(clause))
        literals.holding(success ^ 1)
        needed = False
        for slot in range(store.start(clause), store.end(clause)):
            literal = store.at(slot)
            function = i64(own[literal >> 1]) ^ (literal & 1)
            if function == TRUE:
                return
            literals.push(self._responses.signal(literal))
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
            self._store.add_lemma(self._lemma(ends.at(ends.size - 1 - k)))
        return ends

    def _name_nodes(self) -> None:
        store = self._store
        self._names = vec[i32]([0] * self._circuit.node_count())
        for k in range(self._outer.size):
            self._names[self._responses.signal(self._outer.at(k)) >> 1] = i32(self._outer.at(k))
        for node in range(i64(1), self._circuit.node_count()):
            if not self._circuit.is_leaf(node):
                self._names[node] = i32(store.fresh_for_lemmas())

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
            function = self._name(self._responses.signal(variable))
            self._step(self._literals.holding(variable, function ^ 1), adding)
            self._step(self._literals.holding(variable ^ 1, function), adding)

    def _step(self, literals: Buffer, adding: bool) -> None:
        """The first literal is the pivot."""
        if adding:
            self._store.add_lemma(literals)
        else:
            self._store.drop_lemma(literals)
