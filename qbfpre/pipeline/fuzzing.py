"""Trying a technique on random formulas, against brute force and the checker."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from io import BytesIO
from random import Random

from qbfpre.errors import Error, OptionError, TechniqueError
from qbfpre.formula import Formula
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.preprocessing import preprocess
from qbfpre.pipeline.technique import Technique

_BRUTE_FORCE_VARIABLES = 24


def fuzz(
    technique: object,
    formulas: int | Iterable[Formula] = 500,
    *,
    seed: int = 0,
    bounds: Mapping[str, int] | None = None,
) -> int:
    """Run the technique alone on so many random formulas, or on these. Every fourth is frozen.

    Returns how many it changed. If a step is invalid, the truth value changes or the technique
    raises, this raises TechniqueError, which shows the formula, shrunk while it still failed.
    `bounds` go by their flags' names.
    """
    from qbfpre.families.tiny import tiny_formula

    if not isinstance(technique, Technique):
        raise OptionError("fuzz takes what qbfpre.plugin.technique made")
    random, changed = Random(seed), 0
    if isinstance(formulas, int):
        formulas = (tiny_formula(random) for _ in range(formulas))
    for index, formula in enumerate(formulas):
        options = Options(
            plugins=[technique],
            pipeline=f"{technique.name}*3",
            bounds=bounds or {},
            freeze_outermost=index % 4 == 3,
            paranoid=True,
        )
        try:
            changed += _changes(formula, options)
        except OptionError:
            raise
        except Error as error:
            raise _report(formula, options) from error
    return changed


def _changes(formula: Formula, options: Options) -> bool:
    from qbfpre.certificates.checking import check
    from qbfpre.families.tiny import brute_force

    trace = BytesIO()
    result = preprocess(formula, options, qratplus=trace)
    sizes = result.statistics.before.variables, result.statistics.after.variables
    if max(sizes) <= _BRUTE_FORCE_VARIABLES and brute_force(result.formula) != brute_force(formula):
        raise TechniqueError("the truth value changed")
    steps = BytesIO(trace.getvalue())
    check(formula, steps, result.formula, plus=True, freeze_outermost=options.freeze_outermost)
    return any(each.changes for each in result.statistics.techniques.values())


def _report(formula: Formula, options: Options) -> TechniqueError:
    def fault(candidate: Formula) -> str:
        try:
            _changes(candidate, options)
        except Error as error:
            return str(error)
        return ""

    smallest = _shrunk(formula, fault)
    frozen = ", under freeze_outermost=True" if options.freeze_outermost else ""
    shown = f"Formula({smallest.prefix}, {smallest.clauses})"
    return TechniqueError(f"{fault(smallest) or 'it failed once'}\non {shown}{frozen}")


def _shrunk(formula: Formula, fault: Callable[[Formula], str]) -> Formula:
    while (smaller := next(filter(fault, _neighbours(formula)), None)) is not None:
        formula = smaller
    return formula


def _neighbours(formula: Formula) -> Iterator[Formula]:
    """With one clause less, and then with one literal less."""
    clauses = formula.clauses

    def replacing(place: int, new: list[list[int]]) -> Formula:
        changed = [*clauses[:place], *new, *clauses[place + 1 :]]
        used = {abs(literal) for clause in changed for literal in clause}
        return Formula([(q, sorted(used.intersection(b))) for q, b in formula.prefix], changed)

    for place in range(len(clauses)):
        yield replacing(place, [])
    for place, clause in enumerate(clauses):
        for k in range(len(clause)):
            yield replacing(place, [clause[:k] + clause[k + 1 :]])
