"""What holds of the store between two passes, which `--paranoid` checks.

Nothing here spends ticks or changes anything, so a run writes the same bytes with it and without.
"""

from librt.vecs import vec
from mypy_extensions import i32, i64

from qbfpre.core.propagator import Propagator
from qbfpre.core.scratch import Marks
from qbfpre.core.store import FIRST, Store, signature_bit


def violation(store: Store, propagator: Propagator) -> str:
    """The first invariant that is broken, in words; or nothing."""
    if store.refuted:  # nothing reads the store again
        return ""
    fault = _in_clauses(store) or _in_occurrences(store) or _in_universals(store)
    if not fault and (clause := propagator.unwatched_clause()):
        fault = f"{_shown(store, clause)} lacks a watch"
    return fault or _in_tags(store)


def _shown(store: Store, clause: i64) -> str:
    slots = range(store.start(clause), store.end(clause))
    return f"the clause {[store.variables.external(store.at(slot)) for slot in slots]}"


def _in_clauses(store: Store) -> str:
    seen, clauses = Marks(), store.uncounted_clauses()
    literals: i64 = 0
    for clause in clauses:
        literals += store.size(i64(clause))
        if fault := _in_clause(store, i64(clause), seen):
            return f"{_shown(store, i64(clause))} {fault}"
    if len(clauses) != store.clause_count or literals != store.literal_count:
        return "the totals of clauses and literals are wrong"
    return ""


def _in_clause(store: Store, clause: i64, seen: Marks) -> str:
    seen.reset(store.literal_bound())
    signature: i64 = 0
    for slot in range(store.start(clause), store.end(clause)):
        literal = store.at(slot)
        if seen.has(literal & ~1):
            return "has a variable twice"
        if store.level(literal) > store.depth(clause):
            return "does not end in its deepest literal"
        seen.add(literal & ~1)
        signature |= signature_bit(literal)
    if store.depth(clause) & 1:
        return "is not universally reduced"
    if store.size(clause) == 1 and store.find_unit(store.at(store.start(clause))) == 0:
        return "is not known as a unit"
    return "" if signature == store.signature(clause) else "has a wrong signature"


def _in_occurrences(store: Store) -> str:
    """Apart from removed clauses, each list has just the clauses of its literal, oldest first."""
    counts = vec[i32]([0] * store.literal_bound())
    sums = vec[i64]([0] * store.literal_bound())  # spares a search of each clause for its literal
    for clause in store.uncounted_clauses():
        for slot in range(store.start(i64(clause)), store.end(i64(clause))):
            counts[store.at(slot)] += 1
            sums[store.at(slot)] += i64(clause)
    for literal in range(i64(2), store.literal_bound()):
        left, total = i64(counts[literal]), sums[literal]
        is_right = left == store.count(literal)
        before: i64 = 0
        for clause in store.listed_as_stored(literal):
            is_right = is_right and before < i64(clause)
            before = i64(clause)
            if store.alive(before):
                left, total = left - 1, total - before
        if left or total or not is_right:
            return f"the occurrence list or count of {store.variables.external(literal)} is wrong"
    return ""


def _in_universals(store: Store) -> str:
    listed = Marks()
    listed.reset(store.literal_bound())
    for variable in store.variables.universals:
        listed.add(2 * i64(variable))
    for literal in range(i64(2), store.literal_bound(), 2):
        if store.is_universal(literal) and store.occurs(literal) and not listed.has(literal):
            return f"{store.variables.external(literal)} is missing from the universals"
    return ""


def _in_tags(store: Store) -> str:
    """Only a search that an interrupt has ended may leave one: no pass runs after it."""
    clause: i64 = FIRST
    while clause < store.arena_end() and not store.budget.stopped:
        if store.tag(clause):
            return f"{_shown(store, clause)} still has a tag"
        clause = store.end(clause)
    return ""
