"""Between the numbers of a formula and the names that its file gave the variables."""

from collections.abc import Collection, Iterable

from qbfpre.core.freezing import frozen_variables
from qbfpre.formula import Formula, flat, naming


def as_written(formula: Formula, variables: Collection[int | str]) -> Collection[int | str]:
    """On a command line, a circuit's variables go by their names even if those are numerals."""
    if (circuit := naming(formula)) is None:
        return variables
    known, names = set(circuit.names.values()), []
    for name in map(str, variables):
        names.append(name)
        if name not in known:  # it will be refused, and may begin a huge range
            break
    return names


def frozen_numbers(formula: Formula, freeze: Collection[int | str], outermost: bool) -> set[int]:
    arrays, circuit = flat(formula), naming(formula)
    numbers = {circuit.names[k]: k for k in circuit.own} if circuit and freeze else {}
    return frozen_variables(arrays, freeze, outermost, numbers)


def own_part(formula: Formula, literals: Iterable[int]) -> tuple[int, ...]:
    """Without the values of a circuit's gates, and of the variables that gates bind."""
    circuit = naming(formula)
    return tuple(k for k in literals if circuit is None or abs(k) in circuit.own)


def literal_name(formula: Formula, literal: int) -> str:
    circuit = naming(formula)
    return "-" * (literal < 0) + circuit.names[abs(literal)] if circuit else str(literal)
