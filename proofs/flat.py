"""A QBF as flat arrays of plain integers: all that the engine and the checker share."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from librt.vecs import vec
    from mypy_extensions import i32

MAX_VARIABLE = 2**31 - 1


class FlatQbf(NamedTuple):
    """A formula as it was written, in the user's numbers. Nobody changes its arrays."""

    #: The header's count or the largest variable, whichever is more. It may dwarf the rest.
    max_variable: int
    #: The variables of the prefix, outermost first, each once. Any other is free: level 0.
    quantified: vec[i32]
    #: The level of each: even for existential, odd for universal, rising by one a block.
    levels: vec[i32]
    #: Signed literals, each clause closed by 0. Repeats and tautologies are kept.
    literals: vec[i32]
    clause_count: int
