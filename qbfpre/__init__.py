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
    TechniqueError,
)
from qbfpre.version import VERSION as __version__

# The rest is imported on first use, so that each command loads only what it needs.
_HOMES = {
    "Answer": "restoring",
    "Checked": "checking",
    "ProofError": "checking",
    "Solution": "solving",
    "SolverError": "solving",
    "solve": "solving",
    "check": "checking",
    "generate": "families",
    "restore": "restoring",
    "translate": "translating",
    "Formula": "formula",
    "Options": "options",
    "Progress": "results",
    "Result": "results",
    "Statistics": "results",
    "preprocess": "preprocessing",
    "read": "qdimacs",
    "write": "qdimacs",
}

if TYPE_CHECKING:
    from qbfpre.checking import Checked, ProofError, check
    from qbfpre.families import generate
    from qbfpre.formula import Formula
    from qbfpre.options import Options
    from qbfpre.preprocessing import preprocess
    from qbfpre.qdimacs import read, write
    from qbfpre.restoring import Answer, restore
    from qbfpre.results import Progress, Result, Statistics
    from qbfpre.solving import Solution, SolverError, solve
    from qbfpre.translating import translate
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'qbfpre' has no attribute {name!r}")
        return getattr(import_module(f"qbfpre.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Answer",
    "Checked",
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
    "Solution",
    "SolverError",
    "Statistics",
    "TechniqueError",
    "__version__",
    "check",
    "generate",
    "preprocess",
    "read",
    "restore",
    "solve",
    "translate",
    "write",
]
