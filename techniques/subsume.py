"""Subsumption, forward and backward: a clause that contains another one goes.

The prefix plays no part. Trace: `d` the longer clause.
"""

from qbfpre.pipeline.technique import Technique
from techniques.searches.subsumption import BOUNDS, Subsumption

TECHNIQUE = Technique(
    "subsume",
    "Remove clauses that contain another",
    lambda context: Subsumption(context, strengthens=False),
    BOUNDS,
)
