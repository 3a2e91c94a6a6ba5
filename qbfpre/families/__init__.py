"""Formulas of any size, for experiments and for scaling tests."""

from collections.abc import Callable
from typing import NamedTuple

from qbfpre.errors import OptionError, printable
from qbfpre.families import bomb, crafted, random_qbf
from qbfpre.families.recipe import Recipe
from qbfpre.formula import Formula

__all__ = ["generate", "names"]

# More than this would exhaust the memory of most machines, and is probably a slip.
_MAX_CLAUSES = 100_000_000


class _Family(NamedTuple):
    build: Callable[[int, int], Recipe]  # from the size and the seed
    smallest: int
    clause_count: Callable[[int], int]


_FAMILIES = {
    "phi-c": _Family(lambda n, _: crafted.phi_c(n), 1, lambda n: 7 * n),
    "phi-l": _Family(lambda n, _: crafted.phi_l(n), 1, lambda n: 8 * n),
    "quparity": _Family(lambda n, _: crafted.parity(n, universals=2), 2, lambda n: 8 * n - 6),
    "lqparity": _Family(lambda n, _: crafted.parity(n, universals=1), 2, lambda n: 8 * n - 6),
    "kbkf": _Family(lambda n, _: crafted.kbkf(n), 1, lambda n: 4 * n + 1),
    "exp-separation": _Family(lambda n, _: crafted.exp_separation(n), 1, lambda n: 4 * n + 1),
    "random": _Family(random_qbf.build, random_qbf.SMALLEST, random_qbf.clause_count),
    "bomb": _Family(lambda n, _: bomb.build(n), 1, bomb.clause_count),
}


def names() -> list[str]:
    """The families that `generate` knows."""
    return list(_FAMILIES)


def generate(family: str, n: int, *, seed: int = 0) -> Formula:
    """Build the member of size `n`. Only the family `random` reads the seed."""
    if not isinstance(family, str) or family not in _FAMILIES:
        raise OptionError(f"no family '{printable(family)}'; there are {', '.join(_FAMILIES)}")
    build, smallest, clause_count = _FAMILIES[family]
    if not isinstance(n, int) or n < smallest:
        raise OptionError(f"the size of {family} must be a whole number, {smallest} or more")
    if not isinstance(seed, int) or seed < 0:
        raise OptionError("the seed must be a whole number, 0 or more")
    if clause_count(n) > _MAX_CLAUSES:
        raise OptionError(f"{family} of that size would have more than {_MAX_CLAUSES:,} clauses")
    recipe = build(n, seed)
    title = f"qbfpre generate {family} {n}" + (f" --seed {seed}" if family == "random" else "")
    return Formula(recipe.prefix, recipe.clauses, comments=[title, *recipe.comments])
