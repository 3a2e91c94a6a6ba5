"""Finding the formulas of an experiment."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, NoReturn

from qbfpre.bench.versions import digest
from qbfpre.errors import InputError
from qbfpre.formats.files import display_name

_FORMULA_NAME = re.compile(r"\.(q?dimacs|q?cnf|qcir)(\.(gz|xz|bz2|zst))?\Z", re.IGNORECASE)


class Instance(NamedTuple):
    name: str  # the path below the folder that holds all the formulas
    path: Path
    sha256: str


def collect(paths: Iterable[str | os.PathLike[str]]) -> list[Instance]:
    """The named files, and the formulas anywhere below the named folders, by name."""
    files: set[Path] = set()
    try:
        for path in (Path(os.path.abspath(path)) for path in paths):
            found = list(_search(path)) if path.is_dir() else [path]
            if not found:
                raise InputError(
                    f"{display_name(path)}: holds no .qdimacs, .dimacs, .cnf or .qcir file"
                )
            files.update(found)
        if not files:
            raise InputError("no formulas were named")
        root = os.path.commonpath([file.parent for file in files])
        return [_instance(file, root) for file in sorted(files)]
    except TypeError:
        raise InputError("the formulas of an experiment are paths of files or folders") from None
    except OSError as error:
        name = display_name(error.filename or "a formula")
        raise InputError(f"{name}: cannot read: {error.strerror}") from error


def _instance(file: Path, root: str) -> Instance:
    if file.exists() and not file.is_file():
        raise InputError(f"{display_name(file)}: not a regular file, so it cannot be read twice")
    return Instance(str(file.relative_to(root)), file, digest(file))


def _search(folder: Path) -> Iterator[Path]:
    def fail(error: OSError) -> NoReturn:
        raise error

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=fail, followlinks=True):
        real = os.path.realpath(parent)
        if real in seen:  # a link back to a folder that was searched
            folders.clear()
            continue
        seen.add(real)
        folders.sort()
        yield from (Path(parent, name) for name in names if _FORMULA_NAME.search(name))
