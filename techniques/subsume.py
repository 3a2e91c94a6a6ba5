"""Subsumption, forward and backward: a clause that contains another one goes.

The prefix plays no part. Trace: `d` the longer clause.
"""

from qbfpre.pipeline.technique import Technique
from techniques.searches.overlap import BOUNDS, Overlaps

TECHNIQUE = Technique(
    "subsume",
    "Remove clauses that contain another",
    lambda context: Overlaps(context, clashing=False),
    BOUNDS,
)
