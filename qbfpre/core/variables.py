"""The variables, numbered densely from 1, and their prefix.

Variable v has the literals 2v and 2v + 1, so `literal ^ 1` negates, `literal >> 1` is the
variable, and 0 is no literal. A *level* is the nesting level of a quantifier block: even ones
are existential and odd ones universal.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.flat import MAX_VARIABLE
from qbfpre.errors import InputError

#: A literal is stored in 32 bits.
MAX_COUNT: Final = 2**30 - 1


@final
class Variables:
    """A frozen variable counts as existential at level 0, and is never a pivot."""

    def __init__(self, max_name: i64) -> None:
        #: The user's number of each variable.
        self.names = vec[i32]([0])
        self.levels = vec[i32]([0])
        self.frozen = vec[bool]([False])
        #: Whether the frozen variables are universal to the user.
        self.frozen_universal = False
        self.max_name = max_name
        self.innermost: i64 = 0
        #: Every universal variable that may still occur.
        self.universals = vec[i32]()
        self._unmerged = True  # a block of the input may never have occurred at all

    def declare(self, name: i64, level: i64, frozen: bool) -> i64:
        variable: i64 = len(self.names)
        if variable > MAX_COUNT:
            raise InputError(f"the formula outgrows the limit of {MAX_COUNT} distinct variables")
        self.names = append(self.names, i32(name))
        self.levels = append(self.levels, i32(level))
        self.frozen = append(self.frozen, frozen)
        self.max_name = max(self.max_name, name)
        self.innermost = max(self.innermost, level)
        if level & 1:
            self.universals = append(self.universals, i32(variable))
        return variable

    def copy(self) -> "Variables":
        copy = Variables(self.max_name)
        copy.names, copy.levels, copy.frozen = self.names[:], self.levels[:], self.frozen[:]
        copy.universals = self.universals[:]
        copy.frozen_universal, copy.innermost = self.frozen_universal, self.innermost
        return copy

    def count_universals(self) -> i64:
        """As the user sees them, frozen ones too."""
        count: i64 = len(self.universals)
        for frozen in self.frozen:
            count += 1 if frozen and self.frozen_universal else 0
        return count

    def has_free_numbers(self, count: i64) -> bool:
        """Whether so many fresh variables can still be given a number."""
        return self.max_name + count <= MAX_VARIABLE

    def external(self, literal: i64) -> i64:
        name = i64(self.names[literal >> 1])
        return -name if literal & 1 else name

    def merge_blocks(self, counts: vec[i32]) -> vec[i32]:
        """Join existential blocks that no universal separates any more; return their variables.

        Universal blocks are never joined, since a fresh variable may come between them.
        """
        in_use = vec[bool]([False] * (self.innermost + 2))
        occurring = vec[i32]()
        for variable in self.universals:
            if counts[2 * i64(variable)] or counts[2 * i64(variable) + 1]:
                in_use[i64(self.levels[i64(variable)])] = True
                occurring = append(occurring, variable)
        emptied, self._unmerged = self._unmerged, False
        for variable in self.universals:
            emptied = emptied or not in_use[i64(self.levels[i64(variable)])]
        self.universals = occurring
        if not emptied:
            return vec[i32]()
        merged = vec[i32]([0] * (self.innermost + 2))
        block: i64 = 0
        for level in range(self.innermost + 1):
            if in_use[level]:
                block = level + 1
            merged[level] = i32(level if level & 1 else block)
        has_grown = vec[bool]([False] * (self.innermost + 2))
        for old in self.levels:
            if merged[i64(old)] != old:
                has_grown[i64(merged[i64(old)])] = True
        joined = vec[i32]()
        for k in range(i64(len(self.levels))):
            self.levels[k] = merged[i64(self.levels[k])]
            if has_grown[i64(self.levels[k])]:
                joined = append(joined, i32(k))
        return joined
