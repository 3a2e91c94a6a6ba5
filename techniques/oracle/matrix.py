"""The matrix in a SAT solver, and the two verdicts that one SAT call can give."""

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.core.store import Store
from techniques.oracle.oracle import TICKS_PER_CLAUSE, Oracle, from_signed
from techniques.searches.lengths import SOLVED, has_longer


def suits_solver(store: Store) -> bool:
    """Whether the invocation has the ticks to load the matrix, and no clause is too long."""
    if 2 * TICKS_PER_CLAUSE * store.clause_count > store.budget.left():
        return False
    return not has_longer(store, store.uncounted_clauses(), SOLVED)


def load_matrix(store: Store, oracle: Oracle, with_universals: bool) -> bool:
    """Tell whether all of it went in before the invocation was over."""
    literals = Buffer()
    for clause in store.clauses():
        if not store.working():
            return False
        literals.clear()
        for slot in range(store.start(i64(clause)), store.end(i64(clause))):
            if with_universals or not store.is_universal(store.at(slot)):
                literals.push(store.at(slot))
        oracle.add(literals)
    return True


def occurring(store: Store, first_level: i64, last_level: i64) -> Buffer:
    """The variables of these levels that are in some clause, as positive literals."""
    found = Buffer()
    for variable in range(i64(1), store.literal_bound() >> 1):
        if first_level <= store.level(2 * variable) <= last_level and store.occurs(2 * variable):
            found.push(2 * variable)
    store.budget.spend(store.literal_bound())
    return found


def has_frozen(store: Store) -> bool:
    """If so, no one assignment can make the formula true."""
    outermost = occurring(store, 0, 0)
    for k in range(outermost.size):
        if store.is_frozen(outermost.at(k)):
            return True
    return False


def weakest_universals(store: Store) -> Buffer:
    """The universal assignment that satisfies the fewest literals."""
    assignment = Buffer()
    for variable in store.variables.universals:
        literal = 2 * i64(variable)
        assignment.push(literal ^ (1 if store.count(literal) > store.count(literal ^ 1) else 0))
    return assignment


def satisfy(store: Store, oracle: Oracle) -> None:
    """The model's existential literals satisfy every clause, so the formula is true.

    Trace: add them as units, `d` every clause, `d` the units. Only the deletions are valid
    ticks, which is all that a satisfaction proof needs.
    """
    variables, units, literals = occurring(store, 0, store.variables.innermost), Buffer(), Buffer()
    for k in range(variables.size):
        literal = variables.at(k)
        if not store.is_universal(literal):
            units.push(literal if oracle.is_true(literal) else literal ^ 1)
    clauses = store.clauses()
    for clause in clauses:
        if not _is_satisfied(store, oracle, i64(clause)):
            return
    for k in range(units.size):
        store.add_proof_clause(literals.holding(units.at(k)))
    for clause in clauses:
        store.remove(i64(clause))
    while units.size:
        store.delete_proof_clause(literals.holding(units.pop()))


def _is_satisfied(store: Store, oracle: Oracle, clause: i64) -> bool:
    for slot in range(store.start(clause), store.end(clause)):
        if not store.is_universal(store.at(slot)) and oracle.is_true(store.at(slot)):
            return True
    return False


def falsify(store: Store, oracle: Oracle) -> None:
    """The matrix has no model under the failed assumptions, all universal: the formula is false.

    Trace: add each lemma with the negated assumptions appended, add those alone, and reduce.
    """
    failed, literals = oracle.failed(), Buffer()
    refutation = oracle.refutation(failed)
    if refutation is None:
        return
    store.begin_refutation()
    for lemma in refutation[1] if store.is_traced() else []:
        from_signed(lemma, literals)
        for k in range(failed.size):
            literals.push(failed.at(k) ^ 1)
        if literals.normalize():
            store.add_proof_clause(literals)
    literals.clear()
    for k in range(failed.size):
        literals.push(failed.at(k) ^ 1)
    store.add(literals)


def existential_depth(store: Store, literals: Buffer) -> i64:
    """The level of the deepest existential literal, or -1."""
    depth: i64 = -1
    for k in range(literals.size):
        if not store.is_universal(literals.at(k)):
            depth = max(depth, store.level(literals.at(k)))
    return depth


def add_implied(store: Store, oracle: Oracle, clauses: list[list[int]]) -> None:
    """Clauses that the solver has shown to follow from the matrix.

    Trace: add the solver's lemmas, add the clauses, `d` the lemmas in reverse.
    """
    checked, literals = oracle.lemmas(clauses) if clauses else None, Buffer()
    if checked is None:
        return
    lemmas = checked[: len(checked) - len(clauses)]
    for lemma in lemmas:
        store.add_proof_clause(from_signed(lemma, literals))
    for clause in clauses:
        if not store.refuted:
            store.add(from_signed(clause, literals))
    for lemma in reversed(lemmas):
        store.delete_proof_clause(from_signed(lemma, literals))
