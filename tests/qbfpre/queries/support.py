"""Random questions, and the ways to have them answered."""

import os
import shutil
from itertools import product

from tests.support import assign, truth

#: Little or no preprocessing leaves the work to the abstraction, and no ticks leave it to `solve`.
MANNERS = (
    {"solver": "builtin"},
    {"solver": "builtin", "only": []},
    {"solver": "builtin", "only": []},
    {"solver": "builtin", "only": "unit,pure,ve,exp,bce"},
    {"solver": "builtin", "only": "eq,gates", "ticks": 0},
    {"solver": "builtin", "only": [], "ticks": 40_000},
)


def seeds(default):
    return range(int(os.environ.get("QBFPRE_FORMULAS", default)))


def manner(seed, monkeypatch):
    options = dict(MANNERS[seed % len(MANNERS)])
    monkeypatch.undo()
    if "ticks" in options:
        monkeypatch.setattr("qbfpre.queries.game._TICKS", options.pop("ticks"))
        monkeypatch.setattr("qbfpre.queries.game._TICKS_PER_LITERAL", 0)
    if seed % 97 == 7 and shutil.which("depqbf"):
        options["solver"] = "depqbf"
    return options


def signed(rng, variables):
    return [variable * rng.choice((1, -1)) for variable in variables]


def some(rng, variables, most):
    variables = sorted(variables)
    return rng.sample(variables, rng.randint(0, min(most, len(variables))))


def assignments(variables):
    return product(*((-variable, variable) for variable in variables))


def value(formula, *literals):
    return truth(formula.prefix, assign(formula.clauses, *literals))
