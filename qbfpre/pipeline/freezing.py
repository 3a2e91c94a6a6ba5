"""Which variables a run must leave open."""

from proofs.flat import FlatQbf
from qbfpre.errors import OptionError
from qbfpre.pipeline.options import Options


def frozen_variables(formula: FlatQbf, options: Options) -> set[int]:
    """They must be free or in the outermost block; raises OptionError."""
    if not options.freeze and not options.freeze_outermost:
        return set()
    level = dict(zip(map(int, formula.quantified), map(int, formula.levels), strict=True))
    occurring = {abs(int(literal)) for literal in formula.literals} - {0}
    outermost = 0 if occurring - level.keys() else min(level.values(), default=0)
    frozen = set()
    for variable in options.freeze:
        if not isinstance(variable, int) or not 0 < variable <= formula.max_variable:
            raise OptionError(f"cannot freeze {variable!r}: the formula has no such variable")
        if level.get(variable, 0) > outermost:
            raise OptionError(f"cannot freeze {variable}: it is not in the outermost block")
        frozen.add(variable)
    if options.freeze_outermost:
        frozen |= {variable for variable in occurring if level.get(variable, 0) == outermost}
    return frozen
