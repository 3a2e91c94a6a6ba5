"""The formula as the library's users see it."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, cast

from proofs.flat import MAX_VARIABLE, FlatQbf
from qbfpre.core import packing
from qbfpre.errors import InputError, InputWarning

if TYPE_CHECKING:
    from pysat.formula import CNF

Quantifier: TypeAlias = Literal["a", "e"]
Prefix: TypeAlias = Iterable[tuple[str, Iterable[int]]] | Iterable[int]

_SHOWN = 20


class Naming(NamedTuple):
    """The variables of a circuit. Any other number of its formula stands for a gate."""

    names: dict[int, str]
    #: Those of the prefix, free ones too. Quantifier gates bind the rest.
    own: frozenset[int]


class Formula:
    """An immutable QBF in prenex CNF, over plain signed integers.

    The prefix is a list of blocks, outermost first, such as `[("a", [1]), ("e", [2, 3])]`.
    Or it lists signed variables, as pyqbf does: the same is `[-1, 2, 3]`.
    A variable outside it is free, which means existential and outermost.
    """

    __slots__ = ("_comments", "_flat", "_naming", "_origin")
    _flat: FlatQbf
    _comments: tuple[str, ...]
    _origin: Hashable
    _naming: Naming | None

    def __init__(
        self,
        prefix: Prefix = (),
        clauses: Iterable[Iterable[int]] = (),
        *,
        comments: Iterable[str] = (),
        num_variables: int = 0,
    ) -> None:
        if not isinstance(num_variables, Integral) or not 0 <= num_variables <= MAX_VARIABLE:
            raise InputError(f"num_variables must be from 0 to {MAX_VARIABLE}")
        if hasattr(prefix, "nv"):
            raise InputError("the prefix comes first; Formula.from_cnf takes pysat's formulas")
        try:
            blocks = _blocks(prefix)
            if hasattr(clauses, "nv"):  # pysat's formulas iterate over their clauses alone
                _require_cnf(clauses)
                blocks = blocks or _blocks(getattr(clauses, "prefix", ()))
            self._flat = packing.pack(blocks, clauses, int(num_variables))
            if hasattr(clauses, "nv"):
                _warn_of_free(self)
        except TypeError as error:
            raise InputError(f"not a prefix and a list of clauses: {error}") from error
        self._comments = _lines(comments)
        self._origin = self._naming = None

    @classmethod
    def from_cnf(
        cls,
        cnf: CNF,
        prefix: Prefix = (),
        *,
        free: Literal["outermost", "innermost"] | None = None,
    ) -> Formula:
        """Quantify the clauses of a `pysat.formula.CNF`; by default as pyqbf's `PCNF` says.

        Variables outside the prefix are existential, and `free` says where. An encoding's
        auxiliary variables belong innermost. Without `free` they are outermost, with a warning.
        """
        _require_cnf(cnf)
        if free not in (None, "outermost", "innermost"):
            raise InputError(f"free is 'outermost' or 'innermost', not {free!r}")
        comments = [line.removeprefix("c").strip() for line in cnf.comments]
        blocks: Prefix = cls(prefix).prefix or getattr(cnf, "prefix", [])
        formula = cls(blocks, cnf.clauses, comments=comments, num_variables=cnf.nv)
        if free is None:
            _warn_of_free(formula)
        elif free == "innermost":
            blocks = [*formula.prefix, ("e", free_variables(formula))]
            formula = cls(blocks, cnf.clauses, comments=comments, num_variables=cnf.nv)
        return formula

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
    def names(self) -> dict[int, str]:
        """For a formula that was read from QCIR, a new dict of its variables' names. Else empty."""
        return dict(self._naming.names) if self._naming else {}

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
        parts = self.prefix, self.clauses, self._comments, self.num_variables, self._naming
        return _rebuild, parts

    def __repr__(self) -> str:
        return f"<Formula: {self.num_variables} variables, {self.num_clauses} clauses>"


def _blocks(prefix: Prefix) -> list[tuple[str, Iterable[int]]]:
    if isinstance(prefix, set | frozenset) and len(prefix) > 1:
        raise InputError("a prefix has an order, so it cannot be a set")
    return [_block(item) for item in prefix]


def _block(item: Any) -> tuple[str, Iterable[int]]:
    if isinstance(item, Integral) and not isinstance(item, bool):
        return "a" if item < 0 else "e", [abs(int(item))]
    if len(item) != 2 or isinstance(item, str):
        raise InputError("a block is a quantifier and its variables, such as ('a', [1, 2])")
    return item[0], item[1]


def _lines(comments: Iterable[str]) -> tuple[str, ...]:
    try:
        texts = [comments] if isinstance(comments, str) else comments
        return tuple(line for text in texts for line in str.splitlines(text) or [""])
    except TypeError:
        raise InputError("comments must be strings") from None


def _require_cnf(cnf: object) -> None:
    if not all(hasattr(cnf, field) for field in ("clauses", "nv", "comments")):
        hint = "; of a WCNF, take .unweighted()" if hasattr(cnf, "soft") else ""
        raise InputError(f"expected a pysat.formula.CNF, not {type(cnf).__name__}{hint}")
    if getattr(cnf, "atmosts", None):
        raise InputError("cardinality constraints must be encoded as clauses first")


def _warn_of_free(formula: Formula) -> None:
    if any(level & 1 for level in formula._flat.levels) and (free := free_variables(formula)):
        shown = " ".join(map(str, free[:_SHOWN])) + (" ..." if len(free) > _SHOWN else "")
        warnings.warn(
            f"the variables {shown} are outside the prefix, and so become outermost; for an"
            " encoding's auxiliary variables, call Formula.from_cnf with free='innermost'",
            InputWarning,
            stacklevel=3,
        )


def free_variables(formula: Formula) -> list[int]:
    arrays = flat(formula)
    return sorted(set(map(abs, memoryview(arrays.literals))).difference([0], arrays.quantified))


def _rebuild(
    prefix: Prefix,
    clauses: list[list[int]],
    comments: list[str],
    count: int,
    naming: Naming | None = None,
) -> Formula:
    return from_flat(flat(Formula(prefix, clauses, num_variables=count)), comments, None, naming)


def flat(formula: Formula) -> FlatQbf:
    if not isinstance(formula, Formula):
        maker = "Formula.from_cnf" if hasattr(formula, "nv") else "qbfpre.read or Formula"
        raise InputError(f"expected a qbfpre.Formula, from {maker}, not {type(formula).__name__}")
    return formula._flat


def origin(formula: Formula) -> Hashable:
    """The identity of the file that it was read from, or None."""
    return formula._origin


def naming(formula: Formula) -> Naming | None:
    return formula._naming


def from_flat(
    arrays: FlatQbf,
    comments: Iterable[str] = (),
    origin: Hashable = None,
    naming: Naming | None = None,
) -> Formula:
    formula = Formula.__new__(Formula)
    formula._flat, formula._comments = arrays, tuple(comments)
    formula._origin, formula._naming = origin, naming
    return formula
