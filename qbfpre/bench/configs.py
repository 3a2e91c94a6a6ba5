"""Configurations: what preprocesses each formula, what solves it, and the ablations."""

import re
import shlex
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from qbfpre.bench import stages, versions
from qbfpre.bench.rows import Limits, Setup
from qbfpre.bench.stages import NONE, Stage
from qbfpre.errors import OptionError, printable
from qbfpre.pipeline import settings
from qbfpre.solvers import processes

DEFAULTS = {"qbfpre": "", "raw": NONE}

# A name becomes part of a file's name, and a label in a plot. The class lacks only the slash.
_NAME = re.compile(r"[A-Za-z0-9][!-.0-~]{0,79}")


@dataclass(frozen=True)
class Config:
    """One way to treat every formula."""

    name: str
    stages: tuple[Stage, ...]  # each gets the output of the one before
    solver: tuple[str, ...]
    limits: Limits
    check: bool

    def __post_init__(self) -> None:
        if not _NAME.fullmatch(self.name):
            raise OptionError(
                f"'{printable(self.name)}' cannot name a configuration: use up to 80 ASCII"
                " characters, with a letter or digit first, and no space or slash"
            )

    def setup(self) -> Setup:
        """Describe a run with the programs as they are here and now; the formula is left open."""
        seconds, total = self.limits.for_preprocessing(), self.limits.total_seconds
        # In a chain, qbfpre's own limit depends on the time that is left.
        shown = [self.stages[0].within(seconds)] if len(self.stages) == 1 else self.stages
        return Setup(
            config=self.name,
            formula_sha256="",
            preprocessor=" | ".join(stage.command() for stage in shown),
            preprocessor_version=" | ".join(stage.version() for stage in self.stages),
            solver=shlex.join(self.solver),
            solver_version=versions.of_command(self.solver) if self.solver else "",
            preprocess_limit=seconds if self.stages else None,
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
    ablate_only: Iterable[str] | None = None,
) -> list[Config]:
    """The configurations in the order given, then the ablations."""
    if not isinstance(specs, Mapping) or not all(
        isinstance(s, str) for s in (*specs, *specs.values())
    ):
        raise OptionError("configs maps each name to one string, such as {'a': '--no-ve'}")
    if not isinstance(solver, str) or not isinstance(limits, Limits):
        raise OptionError("solver takes a command as one string, and limits a bench.Limits")
    for name in solvers:
        settings.require("configuration", name, specs)

    def config(name: str, spec: str) -> Config:
        try:
            chain = stages.parse(spec)
        except OptionError as error:
            raise OptionError(f"configuration {printable(name)}: {error}") from error
        is_checked = check and any(stage.is_ours for stage in chain)
        return Config(name, chain, _command(solvers.get(name, solver)), limits, is_checked)

    configs = [config(name, spec) for name, spec in specs.items()]
    ours = [each for each in configs if any(stage.is_ours for stage in each.stages)]
    ablate = ablate or ablate_only is not None
    if not ours and (ablate or check):
        flag = "--ablate" if ablate else "--check"
        raise OptionError(f"{flag} needs a configuration of qbfpre's own flags")
    if ablate:
        for ablation in _ablations(min(ours, key=lambda each: len(each.stages) > 1), ablate_only):
            if ablation.name in specs:
                raise OptionError(f"--ablate needs the name '{ablation.name}' for itself")
            configs.append(ablation)
    return configs


def _ablations(base: Config, only: Iterable[str] | None) -> Iterator[Config]:
    plans = [settings.plan(stage.options()) for stage in base.stages if stage.is_ours]
    running = [name for plan in plans for name in plan.bounds]
    known = dict.fromkeys(name for plan in plans for name in plan.known)
    for technique in dict.fromkeys(running if only is None else _listed(only)):
        settings.require("technique", technique, known)
        if technique not in running:
            raise OptionError(f"--ablate-only: {technique} is off in {base.name} already")
        without = tuple(stage.without(technique) for stage in base.stages)
        yield replace(base, name=f"{base.name}-no-{technique}", stages=without)


def _listed(only: Iterable[str]) -> list[str]:
    names = re.findall(r"[^,\s]+", only) if isinstance(only, str) else only
    names = list(names) if isinstance(names, Iterable) else []
    if not names or not all(isinstance(name, str) for name in names):
        raise OptionError("--ablate-only takes the names of one or more techniques")
    return names


def _command(solver: str) -> tuple[str, ...]:
    if solver == NONE:
        return ()
    if not (words := processes.split(solver)):
        raise OptionError(f"the solver's command is empty; '{NONE}' runs no solver")
    return tuple(words)
