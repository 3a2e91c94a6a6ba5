"""Versions by content: a version number stays the same while a program is being worked on."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from qbfpre.solvers.processes import locate
from qbfpre.version import VERSION

_DIGITS = 16


def digest(path: Path) -> str:
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def of_command(argv: Sequence[str]) -> str:
    """Covers the executable, and each argument that names a file, such as a script."""
    return _combined([Path(locate(argv[0])), *map(Path, filter(os.path.isfile, argv[1:]))])


def of_qbfpre(plugins: Iterable[str] = ()) -> str:
    """Covers the source and compiled code of qbfpre and of every technique that it loads."""
    entries = metadata.entry_points(group="qbfpre.techniques")
    packages = {"qbfpre", "proofs", *(entry.module.partition(".")[0] for entry in entries)}
    files = (file for package in sorted(packages) for file in _code(package))
    notes = [*sorted(entry.value for entry in entries), metadata.version("python-sat")]
    return f"{VERSION}+{_combined([*files, *map(Path, plugins)], notes)}"


def _code(package: str) -> Iterator[Path]:
    spec = find_spec(package)
    if spec is None:
        return
    if spec.submodule_search_locations is None and spec.has_location and spec.origin:
        yield Path(spec.origin)
    for folder in spec.submodule_search_locations or ():
        yield from sorted(file for file in Path(folder).rglob("*") if file.suffix in (".py", ".so"))


def _combined(files: Iterable[Path], notes: Iterable[str] = ()) -> str:
    parts = [*map(digest, files), *notes]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:_DIGITS]
