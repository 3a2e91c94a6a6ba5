"""Compile the hot modules with mypyc. All other packaging is in pyproject.toml.

A module is hot if it imports mypyc's native integers. With QBFPRE_INTERPRETED=1, or
with no working C compiler, nothing is compiled and the same files run interpreted.
"""

import ast
import os
import re
import sys
from collections.abc import Collection
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import ClassVar

from setuptools import Command, Distribution, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))

from qbfpre.freshness import MANIFEST, changed_sources, manifest_of

PACKAGES = ("qbfpre", "techniques", "proofs")
CHECKER = ("proofs/checker/", "proofs/strategies/", "proofs/translators/")
# A unit is one huge C file, in which GCC would stop inlining the accessors. Clang ignores these.
INLINING = ["--param=inline-unit-growth=150", "--param=max-inline-insns-auto=70"]
# With this, GCC inlines over the whole unit, and then generates its code on every core.
ALL_CORES = ["-flto=auto"]
# Half of the C code runs once, at import, or only converts the arguments of a call from Python.
COLD_FUNCTION = re.compile(
    r"^(?=(?:char CPyDef_\w+___top_level__|PyObject \*CPy(?:Py|InitOnly|Init)_\w+|int CPyExec_\w+"
    r"|[\w]+_[gs]et_\w+)\([^;\n]*\)(?: \{)?$)",
    re.MULTILINE,
)
COLD_MACRO = """\
#if defined(__GNUC__) && !defined(__clang__)
#define COLD __attribute__((optimize("O0")))
#else
#define COLD
#endif
"""
# An installer runs the first three before the build. None needs C code.
PLAIN_COMMANDS = {"egg_info", "dist_info", "sdist", "drop_stale"}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def files(pattern: str) -> list[Path]:
    return sorted(file for package in PACKAGES for file in Path(package).rglob(pattern))


def hot_modules() -> list[str]:
    marker = "\nfrom mypy_extensions import "
    return [file.as_posix() for file in files("*.py") if marker in file.read_text(encoding="utf-8")]


def imports(source: str) -> set[str]:
    """The project's files that this one imports."""
    names = set()
    for node in ast.walk(ast.parse(Path(source).read_bytes())):
        if isinstance(node, ast.ImportFrom):
            names |= {f"{node.module}", *(f"{node.module}.{each.name}" for each in node.names)}
    paths = (f"{name.replace('.', '/')}.py" for name in names)
    return {path for path in paths if os.path.exists(path)}


def manifest(compiled: Collection[str]) -> str:
    """A compiled module has the constants and the tuples' layouts of its imports built in."""
    return manifest_of(".", set(compiled).union(*map(imports, compiled)))


def needs_no_code() -> bool:
    words = set(sys.argv[1:])
    builds = any(word.startswith(("build", "bdist", "install")) for word in words)
    return bool(words & PLAIN_COMMANDS) and not builds


def compiler_fault(flags: list[str]) -> str:
    """Try an empty extension, so that a fault in ours stays an error."""
    with TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        empty = Extension("probe", [str(source)], extra_compile_args=flags, extra_link_args=flags)
        probe = Distribution({"ext_modules": [empty]})
        command = probe.get_command_obj("build_ext")
        command.build_lib = command.build_temp = folder
        try:
            probe.run_command("build_ext")
        except (BaseError, CCompilerError, OSError) as error:
            return str(error)
    return ""


def translate(units: dict[str, list[str]]) -> list[list[Extension]]:
    """From Python to C, each unit in a process. Its library is the first of its extensions."""
    from mypyc.build import mypycify

    # The build environment lacks the run-time dependencies; `make lint` checks every type.
    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    # An installer runs this file as no module, so none of its functions can be sent to a worker.
    with ProcessPoolExecutor(len(units), get_context("fork")) as pool:
        jobs = [
            pool.submit(
                mypycify,
                [*flags, f"--cache-dir=build/{unit}/cache", *paths],
                group_name=unit,
                target_dir=f"build/{unit}",
                debug_level="0",
            )
            for unit, paths in units.items()
        ]
    return [job.result() for job in jobs]


def mark_cold_functions(library: Extension) -> None:
    generated = Path(library.sources[0])
    marked = generated.with_suffix(".marked.c")
    code = COLD_MACRO + COLD_FUNCTION.sub("COLD ", generated.read_text(encoding="utf-8"))
    if not marked.exists() or marked.read_text(encoding="utf-8") != code:
        marked.write_text(code, encoding="utf-8")
    library.sources[0] = str(marked)


def extensions() -> list[Extension]:
    if os.environ.get("QBFPRE_INTERPRETED") == "1" or needs_no_code():
        return []
    if fault := compiler_fault([]) if os.name == "posix" else "the platform is not POSIX":
        say(f"warning: cannot compile: {fault}\nwarning: qbfpre will run interpreted, and slowly")
        return []
    # Calls are direct within a unit, so smaller ones would be slower. The checker is a unit of its
    # own: it shares no logic with the engine, and a plain run does not load it.
    hot = hot_modules()
    units = {
        "qbfpre.engine": [path for path in hot if not path.startswith(CHECKER)],
        "proofs.checking": [path for path in hot if path.startswith(CHECKER)],
    }
    say(f"translating {len(hot)} modules to C")
    built = translate(units)
    tuning = INLINING + ([] if compiler_fault(ALL_CORES) else ALL_CORES)
    for library, *_ in built:
        mark_cold_functions(library)
        library.extra_compile_args = [*library.extra_compile_args, *tuning]
        library.extra_link_args = [*library.extra_link_args, *tuning]
    libraries = [unit[0] for unit in built]
    return libraries + [shim for unit in built for shim in unit[1:]]


class Build(build_ext):
    """Says what it does, and leaves the manifest beside modules that are built in place."""

    def run(self) -> None:
        if self.extensions:
            say(f"compiling on {os.cpu_count()} cores, which takes about a minute of CPU time")
        super().run()
        if self.extensions and (self.inplace or self.editable_mode):
            Path(MANIFEST).write_text(SOURCES, encoding="utf-8")


class DropStale(Command):
    """For `make dev`. What is dropped runs interpreted, beside the compiled rest."""

    description = "remove the compiled modules that rest on a changed source"
    user_options: ClassVar[list[tuple[str, str, str]]] = []

    def initialize_options(self) -> None:
        pass

    def finalize_options(self) -> None:
        pass

    def run(self) -> None:
        shims = {f"{file.as_posix().split('.')[0]}.py": file for file in files("*.so")}
        kept = {source for source in shims if os.path.exists(source)}
        changed = changed_sources(".")
        stale = set(kept if changed is None else changed)
        needs = {source: imports(source) | {source} for source in kept}
        while dropped := {source for source in kept if needs[source] & stale}:
            kept, stale = kept - dropped, stale | dropped
        for source, shim in shims.items():
            if source not in kept and not (kept and "__mypyc" in source):
                shim.unlink()
        Path(MANIFEST).write_text(manifest(kept), encoding="utf-8")
        say(f"{len(kept)} of {len(hot_modules())} hot modules run compiled")


# Taken before the build, so that an edit in the meantime counts as a change.
SOURCES = manifest(hot_modules())

setup(
    ext_modules=extensions(),
    cmdclass={"build_ext": Build, "drop_stale": DropStale},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
