"""Strengthening, or self-subsuming resolution: beside C ∨ ¬l, the clause C ∨ D ∨ l loses l.

The matrix keeps its models, so l may have either quantifier.
Trace: add the shorter clause, `d` the longer.
"""

from qbfpre.pipeline.technique import Technique
from techniques.searches.subsumption import BOUNDS, Subsumption

TECHNIQUE = Technique(
    "strengthen",
    "Shorten clauses by self-subsuming resolution",
    lambda context: Subsumption(context, strengthens=True),
    BOUNDS,
)
