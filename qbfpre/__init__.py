"""A QBF preprocessor that proves every step in QRAT.

The public interface is the names here and in `qbfpre.plugin`. Every other module is internal.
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
    from qbfpre.formula import Formula
    from qbfpre.options import Options
    from qbfpre.preprocessing import preprocess
    from qbfpre.qdimacs import read, write
    from qbfpre.results import Progress, Result, Statistics
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'qbfpre' has no attribute {name!r}")
        return getattr(import_module(f"qbfpre.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Error",
    "Formula",
    "InputError",
    "InputWarning",
    "OptionError",
    "Options",
    "OutputError",
    "PluginWarning",
    "Progress",
    "Result",
    "Statistics",
    "TechniqueError",
    "__version__",
    "preprocess",
    "read",
    "write",
]
