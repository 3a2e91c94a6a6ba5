"""The formula of a `Solver`: a prefix that grows, and clauses that are pushed and popped."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, groupby

from qbfpre.formula import Formula

Clause = tuple[int, ...]
Blocks = list[tuple[str, list[int]]]


def variables_of(clauses: Iterable[Clause]) -> set[int]:
    return set(map(abs, chain.from_iterable(clauses)))


@dataclass(frozen=True)
class Snapshot:
    """The formula at one time. Nothing that it refers to changes later."""

    #: With the free variables in front.
    prefix: Blocks
    outermost: frozenset[int]
    #: The clauses are the first `size` of these.
    stack: list[Clause]
    size: int
    #: The count of clauses at each open `push`.
    marks: tuple[int, ...]
    num_variables: int
    names: dict[int, str]

    @property
    def goal(self) -> bool:
        """The truth value that the outermost block's player wants."""
        return not self.prefix or self.prefix[0][0] == "e"

    def clauses(self, start: int = 0, end: int | None = None) -> list[Clause]:
        return self.stack[start : self.size if end is None else end]

    @cached_property
    def formula(self) -> Formula:
        count = self.num_variables
        return Formula(self.prefix, self.clauses(), num_variables=count, names=self.names)


class ClauseStack:
    """Its methods take only what has been checked."""

    def __init__(self, formula: Formula) -> None:
        self.blocks: Blocks = [*formula.prefix]
        self.quantifiers = {variable: q for q, block in self.blocks for variable in block}
        self.num_variables, self.names = formula.num_variables, formula.names
        self.marks: list[int] = []
        self._clauses: list[Clause] = []
        #: How often each variable outside the prefix occurs.
        self.free = Counter[int]()
        self._snapshot: Snapshot | None = None
        self._has_new_prefix = True
        self.add(list(map(tuple, formula.clauses)), 0)

    def __len__(self) -> int:
        return len(self._clauses)

    def add(self, clauses: list[Clause], largest: int) -> None:
        before = len(self.free)
        self.free.update(self._free_occurrences(clauses))
        self._has_new_prefix |= len(self.free) != before
        self.num_variables = max(self.num_variables, largest)
        self._clauses += clauses

    def push(self) -> None:
        self.marks.append(len(self._clauses))

    def pop(self) -> None:
        mark, before = self.marks.pop(), len(self.free)
        self.free -= Counter(self._free_occurrences(self._clauses[mark:]))
        self._has_new_prefix |= len(self.free) != before
        self._clauses = self._clauses[:mark]  # a new list, since snapshots have the old one

    def quantify(
        self, quantifier: str, variables: list[int], at: int, names: dict[int, str]
    ) -> None:
        self.blocks = _merged([*self.blocks[:at], (quantifier, variables), *self.blocks[at:]])
        self.quantifiers |= dict.fromkeys(variables, quantifier)
        for variable in variables:
            del self.free[variable]
        self.num_variables = max([self.num_variables, *variables, *names])
        self.names, self._has_new_prefix = names, True

    def snapshot(self) -> Snapshot:
        last, clauses, marks = self._snapshot, self._clauses, tuple(self.marks)
        if last is None or self._has_new_prefix:
            prefix = _merged([("e", sorted(self.free)), *self.blocks])
            outermost = frozenset(prefix[0][1] if prefix else ())
            count = self.num_variables
            last = Snapshot(prefix, outermost, clauses, len(clauses), marks, count, self.names)
        elif last.stack is not clauses or (last.size, last.marks) != (len(clauses), marks):
            last = replace(last, stack=clauses, size=len(clauses), marks=marks)
        assert last.num_variables == self.num_variables  # a new variable is free, or in a block
        self._snapshot, self._has_new_prefix = last, False
        return last

    def _free_occurrences(self, clauses: list[Clause]) -> Iterable[int]:
        return (v for v in map(abs, chain.from_iterable(clauses)) if v not in self.quantifiers)


def _merged(blocks: Blocks) -> Blocks:
    runs = groupby((block for block in blocks if block[1]), key=lambda block: block[0])
    return [(quantifier, [v for _, block in run for v in block]) for quantifier, run in runs]
