"""Between the numbers of a formula and the names that its file gave the variables."""

import warnings
from collections.abc import Collection, Iterable

from qbfpre.core.cofactors import universal_unit
from qbfpre.core.freezing import frozen_variables, listed_variables
from qbfpre.errors import InputWarning, OptionError
from qbfpre.formula import Formula, flat, free_variables, name_of, naming, numbers_by_name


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


def chosen_outputs(formula: Formula, lists: list[str] | None) -> Collection[int | str] | None:
    """From the values of `--outputs`."""
    if not lists:
        return None
    try:
        return as_written(formula, listed_variables(",".join(lists)))
    except OptionError as error:
        raise OptionError(str(error).replace("--freeze", "--outputs", 1)) from None


def frozen_numbers(formula: Formula, freeze: Collection[int | str], outermost: bool) -> set[int]:
    arrays = flat(formula)
    numbers = numbers_by_name(formula) if freeze else {}
    return frozen_variables(arrays, freeze, outermost, numbers)


def own_part(formula: Formula, literals: Iterable[int]) -> tuple[int, ...]:
    """Without the values of a circuit's gates, and of the variables that gates bind."""
    circuit = naming(formula)
    return tuple(k for k in literals if circuit is None or abs(k) in circuit.own)


def symbols(formula: Formula) -> dict[int, str] | None:
    """For a strategy's ports: a distinct name for each variable but a circuit's gates, or None."""
    names = formula.names
    if naming(formula) or not names:
        return names if naming(formula) else None
    taken = set(names.values())
    for variable in (*map(int, flat(formula).quantified), *free_variables(formula)):
        if variable not in names:
            names[variable] = str(variable)
            while names[variable] in taken:
                names[variable] += "#"
    return names


def carried_comments(formula: Formula, keeps_numbers: bool) -> list[str]:
    caveat = "qbfpre has renumbered the variables; the comments below have the old numbers"
    return (
        formula.comments if keeps_numbers or not formula.comments else [caveat, *formula.comments]
    )


def warn_of_universal_unit(formula: Formula, assumed: Formula | None = None) -> None:
    """Such a clause is most often meant as the opponent's move. An assumption can mend it."""
    literal = 0 if naming(formula) else universal_unit(flat(formula))
    if literal and abs(literal) in memoryview(flat(assumed or formula).quantified):
        warnings.warn(universal_unit_warning(name_of(formula, literal)), InputWarning, stacklevel=3)


def universal_unit_warning(literal: str) -> str:
    return (
        f"the unit clause {literal} is over a universal variable, so the formula is false; to fix"
        f" that variable's value, assume it instead (`solve --assume={literal}`)"
    )
