"""The entry points of the installed packages.

Importing `importlib.metadata` takes longer than preprocessing a small formula. So where packages
lie in plain folders, their `entry_points.txt` is read directly; any other layout is left to it.
"""

import os
import sys
from collections.abc import Iterator
from functools import reduce
from importlib import import_module
from importlib.machinery import PathFinder


def entry_points(group: str) -> list[tuple[str, str]]:
    """Each one's name and its target, such as `module:attribute`."""
    if not _only_plain_folders():
        from importlib import metadata

        return [(entry.name, entry.value) for entry in metadata.entry_points(group=group)]
    return [entry for folder in _metadata_folders() for entry in _declared(folder, group)]


def load(target: str) -> object:
    module, _, attributes = target.partition("[")[0].partition(":")
    names = filter(None, attributes.strip().split("."))
    return reduce(getattr, names, import_module(module.strip()))


def _only_plain_folders() -> bool:
    finders = [finder for finder in sys.meta_path if hasattr(finder, "find_distributions")]
    packed = (os.path.isfile(path) or str(path).lower().endswith(".egg") for path in sys.path)
    return len(finders) == 1 and PathFinder in finders and not any(packed)


def _metadata_folders() -> list[str]:
    """One for each package: the first on the path hides the others of its name."""
    folders: dict[str, str] = {}
    for path in sys.path:
        try:
            children = os.listdir(path or os.curdir)
        except OSError:
            continue
        for child in children:
            stem, _, suffix = child.lower().rpartition(".")
            if suffix in ("dist-info", "egg-info"):
                package = stem.partition("-")[0].replace(".", "_")
                folders.setdefault(package, os.path.join(path, child))
    return list(folders.values())


def _declared(folder: str, group: str) -> Iterator[tuple[str, str]]:
    try:
        with open(os.path.join(folder, "entry_points.txt"), "rb") as file:
            text = file.read().decode(errors="replace")
    except OSError:
        return
    section = ""
    for line in map(str.strip, text.splitlines() if group in text else ()):
        if line.startswith("[") and line.endswith("]"):
            section = line.strip("[]")
        elif section == group and line and not line.startswith("#"):
            name, _, target = line.partition("=")
            yield name.strip(), target.strip()
