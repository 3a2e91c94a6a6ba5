"""Between the numbers of a formula and the names that its file gave the variables."""

from collections.abc import Collection, Iterable

from qbfpre.core.freezing import frozen_variables
from qbfpre.errors import OptionError
from qbfpre.formula import Formula, flat, naming


def as_written(formula: Formula, variables: Collection[int | str]) -> Collection[int | str]:
    """On a command line, a circuit's variables go by their names even if those are numerals."""
    return [str(variable) for variable in variables] if naming(formula) else variables


def frozen_numbers(formula: Formula, freeze: Collection[int | str], outermost: bool) -> set[int]:
    arrays, circuit = flat(formula), naming(formula)
    numbers = {circuit.names[k]: k for k in circuit.own} if circuit and freeze else {}
    first = dict(zip(arrays.quantified, arrays.levels, strict=True)) if numbers else {}
    for name in freeze:
        if isinstance(name, str) and name not in numbers:
            hint = "" if circuit else "; variables and ranges look like 1-4,9"
            raise OptionError(f"cannot freeze {name!r}: the formula has no such variable{hint}")
        if isinstance(name, str) and first[numbers[name]] > arrays.levels[0]:
            raise OptionError(f"cannot freeze {name!r}: it is not in the outermost block")
    chosen = [numbers[name] if isinstance(name, str) else name for name in freeze]
    return frozen_variables(arrays, chosen, outermost)


def own_part(formula: Formula, literals: Iterable[int]) -> tuple[int, ...]:
    """Without the values of a circuit's gates, and of the variables that gates bind."""
    circuit = naming(formula)
    return tuple(k for k in literals if circuit is None or abs(k) in circuit.own)


def literal_name(formula: Formula, literal: int) -> str:
    circuit = naming(formula)
    return "-" * (literal < 0) + circuit.names[abs(literal)] if circuit else str(literal)
