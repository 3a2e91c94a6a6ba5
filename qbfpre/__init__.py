"""A QBF preprocessor that proves every step in QRAT.

The public interface is the names here, in `qbfpre.plugin` and in `qbfpre.bench`.
Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from qbfpre.errors import (
    Error,
    InputError,
    InputWarning,
    OptionError,
    OutputError,
    PluginWarning,
    Stopped,
    TechniqueError,
)
from qbfpre.version import VERSION as __version__

# The rest is imported on first use, so that each command loads only what it needs.
_HOMES = {
    "Answer": "certificates.restoring",
    "Checked": "certificates.checking",
    "ProofError": "certificates.checking",
    "Strategy": "certificates.strategy",
    "Solution": "solvers.solving",
    "SolverError": "solvers.solving",
    "solve": "solvers.solving",
    "winning_moves": "queries.enumeration",
    "Solver": "queries.incremental",
    "Core": "queries.cores",
    "find_core": "queries.cores",
    "check": "certificates.checking",
    "generate": "families",
    "restore": "solvers.restoring",
    "translate": "certificates.translating",
    "verify": "certificates.verifying",
    "Formula": "formula",
    "Options": "pipeline.options",
    "Progress": "pipeline.results",
    "Result": "pipeline.results",
    "Size": "pipeline.results",
    "Statistics": "pipeline.results",
    "TechniqueStatistics": "pipeline.results",
    "preprocess": "pipeline.preprocessing",
    "read": "formats.reading",
    "write": "formats.qdimacs.writer",
}

if TYPE_CHECKING:
    from qbfpre.certificates.checking import Checked, ProofError, check
    from qbfpre.certificates.restoring import Answer
    from qbfpre.certificates.strategy import Strategy
    from qbfpre.certificates.translating import translate
    from qbfpre.certificates.verifying import verify
    from qbfpre.families import generate
    from qbfpre.formats.qdimacs.writer import write
    from qbfpre.formats.reading import read
    from qbfpre.formula import Formula
    from qbfpre.pipeline.options import Options
    from qbfpre.pipeline.preprocessing import preprocess
    from qbfpre.pipeline.results import Progress, Result, Size, Statistics, TechniqueStatistics
    from qbfpre.queries.cores import Core, find_core
    from qbfpre.queries.enumeration import winning_moves
    from qbfpre.queries.incremental import Solver
    from qbfpre.solvers.restoring import restore
    from qbfpre.solvers.solving import Solution, SolverError, solve
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'qbfpre' has no attribute {name!r}")
        import_module("qbfpre.shadowing").require_own_packages()
        return getattr(import_module(f"qbfpre.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Answer",
    "Checked",
    "Core",
    "Error",
    "Formula",
    "InputError",
    "InputWarning",
    "OptionError",
    "Options",
    "OutputError",
    "PluginWarning",
    "Progress",
    "ProofError",
    "Result",
    "Size",
    "Solution",
    "Solver",
    "SolverError",
    "Statistics",
    "Stopped",
    "Strategy",
    "TechniqueError",
    "TechniqueStatistics",
    "__version__",
    "check",
    "find_core",
    "generate",
    "preprocess",
    "read",
    "restore",
    "solve",
    "translate",
    "verify",
    "winning_moves",
    "write",
]
