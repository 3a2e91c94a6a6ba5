"""In a checkout, a compiled module shadows its source. One that is out of date must never run.

A build in place leaves a manifest of the sources that its modules rest on. A file whose time has
changed is compared by its checksum, so a copy of the checkout is as good as the original.
"""

import os
from collections.abc import Iterable
from functools import cache
from zlib import crc32

from qbfpre.errors import Error, printable

ROOT = os.path.dirname(os.path.dirname(__file__))
MANIFEST = os.path.join("qbfpre", "compiled.tsv")


class StaleError(Error, ImportError):
    """A source has changed since it was compiled."""


@cache
def require_fresh_build(root: str = ROOT) -> None:
    if not all(os.path.exists(os.path.join(root, name)) for name in ("setup.py", "Makefile")):
        return  # an installed package, whose files come and go together
    changed = changed_sources(root)
    if changed is None and any(name.endswith(".so") for name in os.listdir(f"{root}/qbfpre")):
        changed = ["the source"]
    if changed:
        advice = f"run `make dev` or `make build` in {printable(root)}"
        raise StaleError(f"the compiled modules are older than {changed[0]}; {advice}")


def changed_sources(root: str) -> list[str] | None:
    """The files of the manifest that differ from it; None if there is no manifest."""
    try:
        with open(os.path.join(root, MANIFEST), encoding="utf-8") as manifest:
            rows = [line.split() for line in manifest]
    except FileNotFoundError:
        return None
    return [name for name, *marks in rows if not _is_same(os.path.join(root, name), *marks)]


def manifest_of(root: str, sources: Iterable[str]) -> str:
    paths = {name: os.path.join(root, name) for name in sorted(sources)}
    return "".join(f"{name}\t{_time(path)}\t{_checksum(path)}\n" for name, path in paths.items())


def _is_same(path: str, time: str, checksum: str) -> bool:
    try:
        return _time(path) == time or _checksum(path) == checksum
    except FileNotFoundError:
        return False


def _time(path: str) -> str:
    return str(os.stat(path).st_mtime_ns)


def _checksum(path: str) -> str:
    with open(path, "rb") as source:
        return f"{crc32(source.read()):08x}"
