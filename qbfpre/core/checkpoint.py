"""A checkpoint: a copy of the store, from which an attempt goes its own way."""

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.formats.line_writer import LineWriter
from qbfpre.core.budget import Budget
from qbfpre.core.store import HEADER, Store


def copy_of(store: Store, budget: Budget, lines: LineWriter | None) -> Store:
    """Between two passes. It writes no line, and costs the original no tick."""
    variables, literals = store.variables.copy(), Buffer()
    counts = vec[i32]([i32(store.count(k)) for k in range(store.literal_bound())])
    words = store.literal_count + HEADER * store.clause_count
    copy = Store(variables, store.trace.branch(variables, lines), budget, counts, words)
    for clause in store.uncounted_clauses():
        copy.attach(store.copy(i64(clause), literals))
    return copy
