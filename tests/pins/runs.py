"""The pinned runs: generated formulas under several options, and the hashes of what they write."""

from functools import partial
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from random import Random

import qbfpre
from benchmarks import shapes
from tests.support import random_qbf

FILE = Path(__file__).with_name("hashes.tsv")
_DIGITS = 12


def _tangle(seed, variables):
    return qbfpre.Formula(*random_qbf(Random(seed), variables))


_FAMILIES = {
    "phi-c": (3, 8),
    "phi-l": (3, 8),
    "quparity": (4, 24),
    "lqparity": (4, 24),
    "kbkf": (4, 12),
    "exp-separation": (3, 6),
    "random": (5, 6, 14),
    "bomb": (2, 4),
}
_SHAPES = {
    shapes.circuit: (150, 500),
    shapes.long_clause: (60,),
    shapes.wide_gate: (20,),
    shapes.busy_variable: (120,),
    shapes.many_blocks: (16, 40),
    shapes.long_game: (10,),
    shapes.chain: (30,),
    shapes.cycle: (30,),
}
FORMULAS = {
    **{f"{k}-{n}": partial(qbfpre.generate, k, n) for k, sizes in _FAMILIES.items() for n in sizes},
    **{f"{k.__name__}-{n}": partial(k, n) for k, sizes in _SHAPES.items() for n in sizes},
    **{f"tangle-{seed}": partial(_tangle, seed, 20 + 6 * seed) for seed in range(14)},
}

# CEGAR decides most small formulas before any other technique runs, so some runs go without it.
_NO_SAT = {"refine": False, "sat": False}
RUNS = {
    **{name: {"preset": name} for name in ("default", "bloqqer", "qratpre", "light")},
    "no-attempts": {"attempts": False},
    "plain": {"qup": False},
    "frozen": {"freeze_outermost": True},
    "no-refine": {"techniques": {"refine": False}, "attempts": False},
    "no-sat": {"techniques": _NO_SAT, "qup": False, "keep": False, "seed": 1, "attempts": False},
    "refine": {"only": "refine"},
    "game": {"only": "refine", "bounds": {"refine-expansion": 0}},
    "inward": {"pipeline": "move,inward,ve"},
    "bdd": {"only": "bdd"},
    "hidden": {"pipeline": "hte,hbce,cce,eur,qratu,vivify,probe"},
}


def _digest(data):
    return sha256(data).hexdigest()[:_DIGITS]


def outcomes(name):
    """By run: the hashes of the output and the trace. Also the techniques that changed anything."""
    formula, hashes, active = FORMULAS[name](), {}, set()
    for run, options in RUNS.items():
        trace, output = BytesIO(), BytesIO()
        kind = "qratplus" if options.get("qup", True) else "qrat"
        result = qbfpre.preprocess(formula, **{kind: trace} | options)
        qbfpre.write(result.formula, output)
        hashes[run] = _digest(output.getvalue()), _digest(trace.getvalue())
        active |= {key for key, each in result.statistics.techniques.items() if each.changes}
    return hashes, active


def pinned():
    """By formula and run."""
    table = {name: {} for name in FORMULAS}
    for line in FILE.read_text().splitlines()[1:]:
        name, run, output, trace = line.split("\t")
        table[name][run] = output, trace
    return table


def renew():
    rows = [("formula", "run", "output", "trace")]
    rows += [(name, run, *pair) for name in FORMULAS for run, pair in outcomes(name)[0].items()]
    FILE.write_text("".join("\t".join(row) + "\n" for row in rows))
