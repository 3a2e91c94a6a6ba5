"""Experiments: formulas times configurations, each run under limits, and a report on them."""

from qbfpre.shadowing import require_own_packages

require_own_packages()

from qbfpre.bench.experiment import run
from qbfpre.bench.journal import load
from qbfpre.bench.rows import Limits, Row
from qbfpre.bench.summary import Score, Summary

__all__ = ["Limits", "Row", "Score", "Summary", "load", "run"]
