"""The formula as the library's users see it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, TypeAlias, cast

from proofs.flat import MAX_VARIABLE, FlatQbf
from qbfpre.core import packing
from qbfpre.errors import InputError

if TYPE_CHECKING:
    from pysat.formula import CNF

Quantifier: TypeAlias = Literal["a", "e"]
Prefix: TypeAlias = Iterable[tuple[str, Iterable[int]]]


class Formula:
    """An immutable QBF in prenex CNF, over plain signed integers.

    The prefix is a list of blocks, outermost first, such as `[("a", [1]), ("e", [2, 3])]`.
    A variable outside it is free, which means existential and outermost.
    """

    __slots__ = ("_comments", "_flat")

    def __init__(
        self,
        prefix: Prefix = (),
        clauses: Iterable[Iterable[int]] = (),
        *,
        comments: Iterable[str] = (),
        num_variables: int = 0,
    ) -> None:
        if not 0 <= num_variables <= MAX_VARIABLE:
            raise InputError(f"num_variables must be from 0 to {MAX_VARIABLE}")
        try:
            self._flat = packing.pack(map(_block, prefix), clauses, num_variables)
        except TypeError as error:
            raise InputError(f"not a prefix and a list of clauses: {error}") from error
        texts = [comments] if isinstance(comments, str) else comments
        self._comments = tuple(line for text in texts for line in text.splitlines() or [""])

    @classmethod
    def from_cnf(cls, cnf: CNF, prefix: Prefix = ()) -> Formula:
        """Quantify the clauses of a `pysat.formula.CNF`."""
        if getattr(cnf, "atmosts", None):
            raise InputError("cardinality constraints must be encoded as clauses first")
        comments = [line.removeprefix("c").strip() for line in cnf.comments]
        return cls(prefix, cnf.clauses, comments=comments, num_variables=cnf.nv)

    def to_cnf(self) -> CNF:
        """The matrix as a new `pysat.formula.CNF`; the prefix is `self.prefix`."""
        from pysat.formula import CNF

        cnf = CNF()
        cnf.clauses, cnf.nv = self.clauses, self.num_variables
        cnf.comments = [f"c {line}" for line in self._comments]
        return cnf

    @property
    def prefix(self) -> list[tuple[Quantifier, list[int]]]:
        """A new list of the blocks, which alternate and are not empty."""
        blocks = packing.unpack_prefix(self._flat.quantified, self._flat.levels)
        return cast(list[tuple[Quantifier, list[int]]], blocks)

    @property
    def clauses(self) -> list[list[int]]:
        """A new list of the clauses."""
        return packing.unpack_clauses(self._flat.literals)

    @property
    def comments(self) -> list[str]:
        """The comment lines before the header, without their `c`."""
        return list(self._comments)

    @property
    def num_variables(self) -> int:
        """The header's count: no variable is larger."""
        return self._flat.max_variable

    @property
    def num_clauses(self) -> int:
        return self._flat.clause_count

    @property
    def num_literals(self) -> int:
        return len(self._flat.literals) - self._flat.clause_count

    def __eq__(self, other: object) -> bool:
        """Equal formulas have the same blocks and clauses, in the same order."""
        if not isinstance(other, Formula):
            return NotImplemented
        return self.prefix == other.prefix and self._flat.literals == other._flat.literals

    def __hash__(self) -> int:
        return hash(bytes(memoryview(self._flat.literals)))

    def __reduce__(self) -> tuple[object, ...]:
        return _rebuild, (self.prefix, self.clauses, self._comments, self.num_variables)

    def __repr__(self) -> str:
        return f"<Formula: {self.num_variables} variables, {self.num_clauses} clauses>"


def _block(block: tuple[str, Iterable[int]]) -> tuple[str, Iterable[int]]:
    if len(block) != 2:
        raise InputError("a block is a quantifier and its variables, such as ('a', [1, 2])")
    return block[0], block[1]


def _rebuild(prefix: Prefix, clauses: list[list[int]], comments: list[str], count: int) -> Formula:
    return Formula(prefix, clauses, comments=comments, num_variables=count)


def flat(formula: Formula) -> FlatQbf:
    if not isinstance(formula, Formula):
        raise InputError(f"expected a qbfpre.Formula, not {type(formula).__name__}")
    return formula._flat


def from_flat(arrays: FlatQbf, comments: Iterable[str] = ()) -> Formula:
    formula = Formula.__new__(Formula)
    formula._flat, formula._comments = arrays, tuple(comments)
    return formula
