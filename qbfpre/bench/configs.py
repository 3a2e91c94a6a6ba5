"""Configurations: our own flags, another preprocessor's command, or no preprocessing."""

import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from qbfpre.bench import versions
from qbfpre.bench.rows import Limits, Setup
from qbfpre.errors import OptionError, printable
from qbfpre.peers.arguments import split
from qbfpre.pipeline import flags, settings
from qbfpre.pipeline.options import Options
from qbfpre.solvers import processes

NONE = "none"
DEFAULTS = {"qbfpre": "", "raw": NONE}

# A name becomes part of a file's name, and a label in a plot.
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.+-]{0,79}")
# qbfpre stops by itself after this share of its limit, and has the rest to write its output.
_WORKING_SHARE = 0.8
# The flags of `qbfpre run` that are no part of its options, and that name no file.
_OTHER_FLAGS = ("--force", "-f", "--ignore", "-i", "--verbose", "-v")


@dataclass(frozen=True)
class Config:
    """One way to treat every formula."""

    name: str
    kind: Literal["qbfpre", "command", "none"]
    words: tuple[str, ...]  # our flags, or the whole command
    solver: tuple[str, ...]
    limits: Limits
    check: bool

    def options(self) -> Options:
        """What our flags ask for."""
        return split(list(self.words))[0].options

    def setup(self) -> Setup:
        """Describe a run with the programs as they are here and now; the formula is left open."""
        ours, total = self.kind == "qbfpre", self.limits.total_seconds
        other_version = versions.of_command(self.words) if self.kind == "command" else ""
        return Setup(
            config=self.name,
            formula_sha256="",
            preprocessor=shlex.join(["qbfpre", *self.words] if ours else self.words),
            preprocessor_version=versions.of_qbfpre(flags.plugin_files(list(self.words)))
            if ours
            else other_version,
            solver=shlex.join(self.solver),
            solver_version=versions.of_command(self.solver) if self.solver else "",
            preprocess_limit=None if self.kind == "none" else self.limits.for_preprocessing(),
            solve_limit=self.limits.solve_seconds if self.solver and total is None else None,
            total_limit=total,
            check_limit=self.limits.check_seconds if self.check else None,
            memory_limit_mib=self.limits.memory_mib,
        )


def parse_pairs(pairs: Iterable[str]) -> dict[str, str]:
    """Read each `NAME=SPEC` of a command line."""
    specs: dict[str, str] = {}
    for pair in pairs:
        name, equals, spec = pair.partition("=")
        if not equals:
            raise OptionError(f"a configuration is NAME=FLAGS, not '{printable(pair)}'")
        if name in specs:
            raise OptionError(f"two configurations are named '{printable(name)}'")
        specs[name] = spec
    return specs


def build(
    specs: Mapping[str, str],
    *,
    solver: str,
    solvers: Mapping[str, str],
    limits: Limits,
    ablate: bool,
    check: bool,
) -> list[Config]:
    """The configurations in the order given, then the ablations of the first that is ours."""
    if not isinstance(specs, Mapping) or not all(
        isinstance(s, str) for s in (*specs, *specs.values())
    ):
        raise OptionError("configs maps each name to one string, such as {'a': '--no-ve'}")
    if not isinstance(solver, str) or not isinstance(limits, Limits):
        raise OptionError("solver takes a command as one string, and limits a bench.Limits")
    for name in solvers:
        settings.require("configuration", name, specs)

    def config(name: str, words: list[str], like: str = "") -> Config:
        command = solvers.get(like or name, solver)
        solver_words = () if command == NONE else _command(processes.split(command))
        if not _NAME.fullmatch(name):
            raise OptionError(
                f"'{printable(name)}' cannot name a configuration: use up to 80 letters, digits"
                " and _ . + -, with a letter or digit first"
            )
        if words == [NONE]:
            return Config(name, "none", (), solver_words, limits, False)
        if words and not words[0].startswith("-"):
            return Config(name, "command", _command(words), solver_words, limits, False)
        return Config(name, "qbfpre", _flags(name, words, limits), solver_words, limits, check)

    configs = [config(name, processes.split(spec)) for name, spec in specs.items()]
    base = next((each for each in configs if each.kind == "qbfpre"), None)
    if base is None and (ablate or check):
        flag = "--ablate" if ablate else "--check"
        raise OptionError(f"{flag} needs a configuration of qbfpre's own flags")
    if base and ablate:
        for technique in settings.plan(base.options()).bounds:
            name = f"{base.name}-no-{technique}"
            if name in specs:
                raise OptionError(f"--ablate needs the name '{name}' for itself")
            configs.append(config(name, [*base.words, f"--no-{technique}"], base.name))
    return configs


def _command(words: list[str]) -> tuple[str, ...]:
    if not words:
        raise OptionError(f"the solver's command is empty; '{NONE}' runs no solver")
    return tuple(words)


def _flags(name: str, words: list[str], limits: Limits) -> tuple[str, ...]:
    """Refuse what every run would refuse, and add the time limit."""
    try:
        request, rest = split(words)
        options = request.options
        settings.plan(options)
        if strangers := [word for word in rest if word not in _OTHER_FLAGS]:
            raise OptionError(f"{printable(strangers[0])} is not a flag for experiments")
    except OptionError as error:
        raise OptionError(f"configuration {name}: {error}") from error
    if settings.seconds_allowed(options) is not None:
        return tuple(words)
    return (f"--time-limit={limits.for_preprocessing() * _WORKING_SHARE:g}", *words)
