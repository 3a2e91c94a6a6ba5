"""The alias check of every command and function: no output is an input, or another output.

Files are compared by device and inode, and one that does not exist yet by its folder's, so links
and spellings make no difference.
"""

import os
import stat
import sys
from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any

from qbfpre.errors import OptionError
from qbfpre.formats.files import File, display_name, require_file, require_writable
from qbfpre.formats.output_check import require_fitting_name, spare_formula
from qbfpre.formula import Formula, origin

_STDIN, _STDOUT = "stdin", "stdout"


def guard(
    inputs: Mapping[str, Formula | File | None],
    outputs: Mapping[str, File | None],
    allowed: tuple[str, str] = ("", ""),
) -> None:
    """Refuse, before anything is written, files that clash, mislead or cannot be written.

    Both map roles to files. A formula stands for the file that it was read from. The two roles
    in `allowed`, an input's or an output's and then a later output's, may share a file.
    """
    if sum(isinstance(file, str) and file == "-" for file in inputs.values()) > 1:
        raise OptionError("only one file can be read from stdin")
    read: dict[Hashable, str] = {}
    for role, source in inputs.items():
        if isinstance(source, Formula):
            read[origin(source)] = role
        elif source is not None:
            require_file(source, role, "read")
            read[identity(source, _STDIN)] = role
    written: dict[Hashable, str] = {}
    for role, file in outputs.items():
        if file is None:
            continue
        require_file(file, role, "write")
        if (key := identity(file, _STDOUT)) is None:
            continue
        name = display_name(file, "<stdout>")
        if key in read and _is_stored(key) and ((read[key], role) != allowed or file == "-"):
            raise OptionError(f"{role} would overwrite the input, {name}")
        if written.setdefault(key, role) != role and (written[key], role) != allowed:
            raise OptionError(f"{written[key]} and {role} would both write to {name}")
    for role, file in outputs.items():
        if file is not None:
            spare_formula(role, file)
            require_fitting_name(role, file)
            require_writable(file)


def identity(file: File, standard: str = _STDIN) -> Hashable:
    """Equal for every link to a file and every spelling of its path. None for a device."""
    is_standard = isinstance(file, str) and file == "-"
    target: Any = getattr(sys, standard) if is_standard else file
    is_path = isinstance(target, str | os.PathLike)
    try:
        status = os.stat(target if is_path else target.fileno())
    except (OSError, ValueError, AttributeError):
        return _unborn(os.path.realpath(target)) if is_path else id(target)
    if stat.S_ISREG(status.st_mode):  # the time tells a later file that got the same inode
        return status.st_dev, status.st_ino, status.st_mtime_ns
    if stat.S_ISCHR(status.st_mode):  # nothing is lost on a terminal
        return standard if is_standard else None
    return f"{status.st_dev}:{status.st_ino}"


def stored_identity(file: File) -> Hashable:
    """The same for a file on disk, and else None: another object may get a stream's `id`."""
    key = identity(file)
    return key if isinstance(key, tuple) else None


def _unborn(path: str) -> Hashable:
    folder, name = os.path.split(path)
    with suppress(OSError):
        status = os.stat(folder)
        return status.st_dev, status.st_ino, name
    return folder, name


def _is_stored(key: Hashable) -> bool:
    """A socket may well be read and written."""
    return not isinstance(key, str)
