"""Which variables a run must leave open."""

import re
from collections.abc import Collection, Iterable, Iterator
from numbers import Integral

from proofs.flat import FlatQbf
from qbfpre.errors import OptionError

_MAX_FROZEN = 10**8


def variable_list(freeze: Iterable[int | str] | None) -> list[int | str]:
    """From any iterable, which may be good for only one pass."""
    if (isinstance(freeze, str | bytes) and freeze) or not isinstance(freeze, Iterable | None):
        raise OptionError(f"freeze takes a list of variables, not {freeze!r}")
    return [] if freeze is None else list(freeze)


def frozen_variables(formula: FlatQbf, freeze: Collection[int], freeze_outermost: bool) -> set[int]:
    """They must be free or in the outermost block; raises OptionError."""
    if not freeze and not freeze_outermost:
        return set()
    level = dict(zip(map(int, formula.quantified), map(int, formula.levels), strict=True))
    occurring = {abs(int(literal)) for literal in formula.literals} - {0}
    outermost = 0 if occurring - level.keys() else min(level.values(), default=0)
    frozen = set()
    for variable in freeze:
        if not isinstance(variable, Integral) or not 0 < variable <= formula.max_variable:
            raise OptionError(f"cannot freeze {variable!r}: the formula has no such variable")
        if level.get(variable, 0) > outermost:
            raise OptionError(f"cannot freeze {variable}: it is not in the outermost block")
        frozen.add(int(variable))
    if freeze_outermost:
        frozen |= {variable for variable in occurring if level.get(variable, 0) == outermost}
    return frozen


def listed_variables(text: str) -> Iterator[int | str]:
    """From the value of `--freeze`. What is no number or range may be a name of a circuit."""
    for word in re.findall(r"[^,\s]+", text):
        match = re.fullmatch(r"([1-9][0-9]{0,9})(?:(?:-|\.\.)([0-9]{1,10}))?", word)
        if match is None:
            yield int(word) if re.fullmatch("0+[1-9][0-9]{0,9}", word) else word
            continue
        first, last = int(match[1]), int(match[2] or match[1])
        if not first <= last < first + _MAX_FROZEN:
            raise OptionError(f"--freeze takes variables and ranges, such as 1-4,9, not {word!r}")
        yield from range(first, last + 1)
