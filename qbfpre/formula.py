"""The formula as the library's users see it."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, cast

from proofs.flat import MAX_VARIABLE, FlatQbf
from qbfpre.core import packing
from qbfpre.core.cofactors import cofactor
from qbfpre.core.naming import Naming, given_names, numbered_literals
from qbfpre.errors import InputError, InputWarning

if TYPE_CHECKING:
    from pysat.formula import CNF

Quantifier: TypeAlias = Literal["a", "e"]
Prefix: TypeAlias = Iterable[tuple[str, Iterable[int]]] | Iterable[int]


class Pool(Protocol):
    """Such as pysat's `IDPool`."""

    id2obj: dict[int, Any]


Names: TypeAlias = Mapping[int, str] | Mapping[str, int] | Pool

_SHOWN = 20


class Formula:
    """An immutable QBF in prenex CNF, over plain signed integers.

    The prefix is a list of blocks, outermost first, such as `[("a", [1]), ("e", [2, 3])]`.
    Or it lists signed variables, as pyqbf does: the same is `[-1, 2, 3]`.
    A variable outside it is free, which means existential and outermost.
    `names` is a dict from numbers to names or the reverse, or a pysat `IDPool`.
    """

    __slots__ = ("_comments", "_flat", "_names", "_naming", "_origin")
    _flat: FlatQbf
    _comments: tuple[str, ...]
    _origin: Hashable
    _names: dict[int, str]
    _naming: Naming | None

    def __init__(
        self,
        prefix: Prefix = (),
        clauses: Iterable[Iterable[int]] = (),
        *,
        comments: Iterable[str] = (),
        num_variables: int = 0,
        names: Names | None = None,
    ) -> None:
        if not isinstance(num_variables, Integral) or not 0 <= num_variables <= MAX_VARIABLE:
            raise InputError(f"num_variables must be from 0 to {MAX_VARIABLE}")
        if hasattr(prefix, "nv"):
            raise InputError("the prefix comes first; Formula.from_cnf takes pysat's formulas")
        self._names = {} if names is None else given_names(names)
        num_variables = max(num_variables, max(self._names, default=0))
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
        if self._names:
            told = set(self._comments)
            lines = (f"{number} {name}" for number, name in self._names.items())
            self._comments += tuple(line for line in lines if line not in told)
        self._origin = self._naming = None

    @classmethod
    def from_cnf(
        cls,
        cnf: CNF,
        prefix: Prefix = (),
        *,
        free: Literal["outermost", "innermost"] | None = None,
        names: Names | None = None,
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
        formula = cls(blocks, cnf.clauses, comments=comments, num_variables=cnf.nv, names=names)
        if free is None:
            _warn_of_free(formula)
        elif free == "innermost":
            blocks = [*formula.prefix, ("e", free_variables(formula))]
            formula = cls(blocks, cnf.clauses, comments=comments, num_variables=cnf.nv, names=names)
        return formula

    def assume(self, literals: Iterable[int | str]) -> Formula:
        """The formula in which these literals, such as `[3, -7]` or `["-reset"]`, are constants.

        Their variables may be of any block and of either quantifier, and leave the prefix. The
        others keep their numbers and names. Raises OptionError.
        """
        true = numbered(self, literals)
        return with_arrays(self, cofactor(self._flat, true)[0]) if true else self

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
        """A new dict of the variables' names, as they were given or read from QCIR."""
        return dict(self._names)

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
        return _rebuild, (*parts, self._names)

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
    names: dict[int, str] | None = None,
) -> Formula:
    formula = from_flat(flat(Formula(prefix, clauses, num_variables=count)), comments, None, naming)
    formula._names = names or formula._names
    return formula


def flat(formula: Formula) -> FlatQbf:
    if not isinstance(formula, Formula):
        maker = "Formula.from_cnf" if hasattr(formula, "nv") else "qbfpre.read or Formula"
        raise InputError(f"expected a qbfpre.Formula, from {maker}, not {type(formula).__name__}")
    return formula._flat


def origin(formula: Formula) -> Hashable:
    """The identity of the file that it was read from, or None."""
    return formula._origin


def naming(formula: Formula) -> Naming | None:
    """None unless it was read from QCIR."""
    return formula._naming


def numbers_by_name(formula: Formula) -> dict[str, int]:
    """A name that a quantifier gate binds may stand for several variables, and is left out."""
    names = formula._names
    return {names[k]: k for k in (formula._naming.own if formula._naming else names)}


def numbered(
    formula: Formula, literals: Iterable[int | str] | None, verb: str = "assume"
) -> list[int]:
    largest = formula.num_variables
    return numbered_literals(literals, lambda: numbers_by_name(formula), largest, verb)


def name_of(formula: Formula, literal: int) -> str:
    return "-" * (literal < 0) + formula._names.get(abs(literal), str(abs(literal)))


def with_arrays(formula: Formula, arrays: FlatQbf) -> Formula:
    """Other clauses and blocks over the same variables, which keep their names."""
    result = from_flat(arrays, formula._comments, formula._origin, formula._naming)
    result._names = formula._names
    return result


def from_flat(
    arrays: FlatQbf,
    comments: Iterable[str] = (),
    origin: Hashable = None,
    naming: Naming | None = None,
) -> Formula:
    formula = Formula.__new__(Formula)
    formula._flat, formula._comments = arrays, tuple(comments)
    formula._origin, formula._naming = origin, naming
    formula._names = naming.names if naming else {}
    return formula
