"""Which variables a run must leave open.

A range is never written out before it has met the formula, which refuses the first variable that
it does not have.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice
from numbers import Integral

from proofs.flat import FlatQbf
from qbfpre.errors import OptionError

#: So many frozen variables may lie below the header's count, and yet be in no clause or block.
MAX_UNUSED = 10**7


@dataclass(frozen=True)
class VariableList(Collection[int | str]):
    """Numbers, names and ranges, as on a command line."""

    parts: tuple[range | tuple[int | str], ...]

    def __iter__(self) -> Iterator[int | str]:
        return chain.from_iterable(self.parts)

    def __len__(self) -> int:
        return sum(map(len, self.parts))

    def __contains__(self, variable: object) -> bool:
        return any(variable in part for part in self.parts)


def variable_list(freeze: Iterable[int | str] | None) -> Collection[int | str]:
    """From any iterable, which may be good for only one pass."""
    if (isinstance(freeze, str | bytes) and freeze) or not isinstance(freeze, Iterable | None):
        raise OptionError(f"freeze takes a list of variables, not {freeze!r}")
    if isinstance(freeze, list | tuple | set | frozenset | range | VariableList):
        return freeze
    return [] if freeze is None else list(freeze)


def frozen_variables(
    formula: FlatQbf,
    freeze: Collection[int | str],
    freeze_outermost: bool,
    numbers: Mapping[str, int],
) -> set[int]:
    """They must be free or in the outermost block; raises OptionError. Names go by `numbers`."""
    if not freeze and not freeze_outermost:
        return set()
    level = dict(zip(map(int, formula.quantified), map(int, formula.levels), strict=True))
    occurring = {abs(int(literal)) for literal in formula.literals} - {0}
    outermost = 0 if occurring - level.keys() else min(level.values(), default=0)
    most = len(occurring) + len(level) + MAX_UNUSED
    if formula.max_variable > most and next(islice(freeze, most, None), None) is not None:
        raise OptionError(
            f"cannot freeze over {MAX_UNUSED} variables that the formula does not use"
        )
    frozen = set()
    for given in freeze:
        variable = numbers.get(given) if isinstance(given, str) else given
        if not isinstance(variable, Integral) or not 0 < variable <= formula.max_variable:
            is_slip = isinstance(given, str) and not numbers
            hint = "; variables and ranges look like 1-4,9" if is_slip else ""
            raise OptionError(f"cannot freeze {given!r}: the formula has no such variable{hint}")
        if level.get(variable, 0) > outermost:
            raise OptionError(f"cannot freeze {given!r}: it is not in the outermost block")
        frozen.add(int(variable))
    if freeze_outermost:
        frozen |= {variable for variable in occurring if level.get(variable, 0) == outermost}
    return frozen


def listed_variables(
    text: str, earlier: VariableList | None = None, flag: str = "--freeze"
) -> VariableList:
    """From the value of `--freeze`. What is no number or range may be a name of a circuit."""
    parts = (_part(word, flag) for word in re.findall(r"[^,\s]+", text))
    return VariableList((*(earlier.parts if earlier else ()), *parts))


def _part(word: str, flag: str) -> range | tuple[int | str]:
    match = re.fullmatch(r"([1-9][0-9]{0,9})(?:(?:-|\.\.)([0-9]{1,10}))?", word)
    if match is None:
        return (int(word) if re.fullmatch("0+[1-9][0-9]{0,9}", word) else word,)
    first, last = int(match[1]), int(match[2] or match[1])
    if first > last:
        raise OptionError(f"{flag} takes variables and ranges, such as 1-4,9, not {word!r}")
    return range(first, last + 1)
