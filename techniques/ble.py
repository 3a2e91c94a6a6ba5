"""Blocked literal elimination (BLE): a universal literal that blocks its clause leaves it.

Each outer resolvent on that literal must be a tautology, so this is a case of QRATU.
Trace: `u` the literal.
"""

from qbfpre.pipeline.technique import Technique
from techniques.searches.blocking import BOUNDS, Blocking

TECHNIQUE = Technique(
    "ble",
    "Remove blocked universal literals (BLE)",
    lambda context: Blocking(context, universal=True),
    BOUNDS,
)
