"""The guard against long clauses.

A changed clause is written anew, so a technique that changes a huge one a literal at a time is
quadratic. Each technique that could do so leaves clauses alone from some length on.
"""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i32, i64

from qbfpre.core.store import Store
from qbfpre.pipeline.technique import Bound

#: For a technique that visits a clause once for each of its literals. The user may change it.
SEARCHED: Final = 1024
#: For replacing one variable, which rewrites each of its clauses.
REWRITTEN: Final = 20_000
#: For the SAT solver, which can take quadratic time over one clause and does not count that.
SOLVED: Final = 50_000


def size_bound(help: str = "skip longer clauses") -> Bound:
    return Bound("size", SEARCHED, help)


def has_longer(store: Store, clauses: vec[i32], length: i64) -> bool:
    for clause in clauses:
        if store.size(i64(clause)) > length:
            return True
    return False
