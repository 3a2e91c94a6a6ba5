"""Compile the hot modules with mypyc. All other packaging is in pyproject.toml.

A module is hot if it imports mypyc's native integers. With QBFPRE_INTERPRETED=1, or
with no C compiler, nothing is compiled and the same files run interpreted.
"""

import os
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, setup

TRACE_WRITER = "proofs/writer.py"


def hot_modules(*packages: str) -> list[str]:
    files = sorted(file for package in packages for file in Path(package).rglob("*.py"))
    marker = "\nfrom mypy_extensions import "
    return [file.as_posix() for file in files if marker in file.read_text(encoding="utf-8")]


def has_compiler() -> bool:
    command = os.environ.get("CC") or sysconfig.get_config_var("CC")
    return command is None or shutil.which(shlex.split(command)[0]) is not None


def extensions() -> list[Extension]:
    if os.environ.get("QBFPRE_INTERPRETED") == "1":
        return []
    if not has_compiler():
        print("warning: no C compiler; qbfpre will run interpreted, and slowly", file=sys.stderr)
        return []
    from mypyc.build import mypycify

    # Calls are direct within a unit. The checker is a unit of its own: it shares no logic
    # with the engine, and a plain run does not load it.
    proofs = hot_modules("proofs")
    units = {
        "qbfpre.engine": hot_modules("qbfpre", "techniques")
        + [path for path in proofs if path == TRACE_WRITER],
        "proofs.checker": [path for path in proofs if path != TRACE_WRITER],
    }
    # The build environment lacks the run-time dependencies; `make lint` checks every type.
    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    return [
        extension
        for name, paths in units.items()
        if paths
        for extension in mypycify([*flags, *paths], group_name=name, target_dir=f"build/{name}")
    ]


setup(ext_modules=extensions())
