"""The shadowing check: `proofs` and `techniques` are common names, so a user's own module may
hide one of ours."""

import os
import sys
from importlib.util import find_spec, module_from_spec, spec_from_file_location

from qbfpre.errors import Error, printable
from qbfpre.freshness import require_fresh_build

_HOME = os.path.dirname(os.path.dirname(__file__))


class ShadowError(Error, ImportError):
    """Another module has the name of one of qbfpre's packages."""


def require_own_packages() -> None:
    """Nor may an old compiled module hide its source."""
    require_fresh_build()
    for name in ("proofs", "techniques"):
        own = os.path.join(_HOME, name, "__init__.py")
        if name in sys.modules:
            found = getattr(sys.modules[name], "__file__", None) or repr(sys.modules[name])
        elif (found := getattr(find_spec(name), "origin", None)) is None:
            _load(name, own)  # a mere folder of that name must not win over an editable install
            continue
        if found != own and os.path.realpath(found) != os.path.realpath(own):
            raise ShadowError(f"{printable(found)} hides qbfpre's own package '{name}'; rename it")


def _load(name: str, path: str) -> None:
    spec = spec_from_file_location(name, path)
    if spec and spec.loader:
        sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
