"""Blocked literal elimination: a universal literal that blocks its clause leaves it.

Each resolvent on that literal must be a tautology on a variable no deeper than it.
Trace: `u` the literal.
"""

from qbfpre.pipeline.technique import Technique
from techniques.searches.blocking import BOUNDS, Blocking

TECHNIQUE = Technique(
    "ble",
    "Remove blocked universal literals",
    lambda context: Blocking(context, universal=True),
    BOUNDS,
)
