"""Compile the hot modules with mypyc. All other packaging is in pyproject.toml.

A module is hot if it imports mypyc's native integers. With QBFPRE_INTERPRETED=1, or
with no working C compiler, nothing is compiled and the same files run interpreted.
"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import Distribution, Extension, setup
from setuptools.errors import BaseError, CCompilerError

CHECKER = ("proofs/checker/", "proofs/strategies/", "proofs/translators/")
# A unit is one huge C file, in which GCC would stop inlining the accessors. Clang ignores these.
INLINING = ["--param=inline-unit-growth=150", "--param=max-inline-insns-auto=70"]
# An installer runs these before the build, and they need no C code.
METADATA_COMMANDS = {"egg_info", "dist_info", "sdist"}


def hot_modules(*packages: str) -> list[str]:
    files = sorted(file for package in packages for file in Path(package).rglob("*.py"))
    marker = "\nfrom mypy_extensions import "
    return [file.as_posix() for file in files if marker in file.read_text(encoding="utf-8")]


def only_describes() -> bool:
    words = set(sys.argv[1:])
    builds = any(word.startswith(("build", "bdist", "install")) for word in words)
    return bool(words & METADATA_COMMANDS) and not builds


def can_compile() -> bool:
    """Try an empty extension, so that a fault in ours stays an error."""
    with TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        probe = Distribution({"ext_modules": [Extension("probe", [str(source)])]})
        command = probe.get_command_obj("build_ext")
        command.build_lib = command.build_temp = folder
        try:
            probe.run_command("build_ext")
        except (BaseError, CCompilerError, OSError) as error:
            print(f"warning: cannot compile: {error}", file=sys.stderr)
            return False
    return True


def extensions() -> list[Extension]:
    if os.environ.get("QBFPRE_INTERPRETED") == "1" or only_describes():
        return []
    if not can_compile():
        print("warning: qbfpre will run interpreted, and slowly", file=sys.stderr)
        return []
    from mypyc.build import mypycify

    # Calls are direct within a unit. The checker is a unit of its own: it shares no logic
    # with the engine, and a plain run does not load it.
    hot = hot_modules("qbfpre", "techniques", "proofs")
    units = {
        "qbfpre.engine": [path for path in hot if not path.startswith(CHECKER)],
        "proofs.checking": [path for path in hot if path.startswith(CHECKER)],
    }
    # The build environment lacks the run-time dependencies; `make lint` checks every type.
    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    compiled = [
        extension
        for name, paths in units.items()
        if paths
        for extension in mypycify([*flags, *paths], group_name=name, target_dir=f"build/{name}")
    ]
    if os.name == "posix":
        for extension in compiled:
            extension.extra_compile_args = [*extension.extra_compile_args, *INLINING]
    return compiled


setup(ext_modules=extensions(), options={"build_ext": {"parallel": os.cpu_count()}})
