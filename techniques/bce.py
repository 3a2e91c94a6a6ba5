"""Quantified blocked clause elimination (QBCE): a clause that an existential literal blocks goes.

Each outer resolvent on that literal must be a tautology, so the clause has QRAT on it.
Trace: `d` the clause on the blocking literal.
"""

from qbfpre.pipeline.technique import Technique
from techniques.searches.blocking import BOUNDS, Blocking

TECHNIQUE = Technique(
    "bce",
    "Remove blocked clauses (QBCE)",
    lambda context: Blocking(context, universal=False),
    BOUNDS,
)
