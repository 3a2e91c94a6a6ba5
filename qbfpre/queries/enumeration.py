"""Every winning move of the outermost block, from one preprocessed formula.

The listed variables are frozen, so that formula has the same winning assignments of them as the
input. Each move or cube that is found is forbidden. So none comes twice, and the list is whole once
the player loses.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from typing import Unpack

from qbfpre.core.monitoring import Monitor, ProgressFunction, StopFunction
from qbfpre.errors import OptionError
from qbfpre.formats.files import File
from qbfpre.formats.names import own_part, warn_of_universal_unit
from qbfpre.formats.reading import as_formula
from qbfpre.formula import Formula, name_of, numbered
from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options, Overrides
from qbfpre.queries.backend import Backend
from qbfpre.queries.game import Game
from qbfpre.queries.preparation import reduced
from qbfpre.queries.shrinking import shrunk
from qbfpre.solvers.outer_assignment import outermost

Move = tuple[int, ...]
_LISTING = "listing moves"


def winning_moves(
    formula: Formula | File,
    options: Options | None = None,
    *,
    assume: Iterable[int | str] = (),
    project: Iterable[int | str] | None = None,
    cubes: bool = False,
    limit: int | None = None,
    solver: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: ProgressFunction | None = None,
    stop: StopFunction | None = None,
    **overrides: Unpack[Overrides],
) -> Iterator[Move]:
    """Yield each assignment of the outermost block with which that block's player wins.

    With `project`, some variables of that block, it yields each assignment of those that extends
    to one, once. With `cubes` it yields prime implicants instead: partial assignments that
    together cover exactly the same. The other arguments are those of `solve`. If the time runs out
    or the solver gives up, the generator raises SolverError; at `stop`, Stopped.
    """
    backend = Backend(settings.merged(options, overrides), solver, jobs)
    monitor = Monitor(progress, stop)
    if limit is not None and (not isinstance(limit, int) or limit < 1):
        raise OptionError("--limit must be 1 or more")
    given = as_formula(formula)
    formula = given.assume(assume)
    warn_of_universal_unit(given, formula)
    goal, block = outermost(formula)
    variables = own_part(formula, block) if project is None else _chosen(formula, project, block)

    def listed() -> Iterator[Move]:
        backend.start(monitor)
        with backend.completing("the list is incomplete"):
            left = reduced(formula, variables, goal, backend)
            yield from (_cubes if cubes else _moves)(left, variables, goal, backend)

    return islice(listed(), limit)


def _chosen(formula: Formula, project: Iterable[int | str], block: list[int]) -> Move:
    if isinstance(project, str | bytes) or not isinstance(project, Iterable):
        raise OptionError(f"project takes a list of variables, not {project!r}")
    own, chosen, verb = set(block), set[int](), "project onto"
    most = len(own) + 1  # a range is not written out beyond the first variable that is refused
    items = iter(project)
    while some := numbered(formula, islice(items, most), verb):
        for variable in some:
            if variable not in own:
                cause = "it is not in the outermost block" if variable > 0 else "it has a sign"
                raise OptionError(f"cannot {verb} {name_of(formula, variable)}: {cause}")
        chosen.update(some)
    return tuple(sorted(chosen))


def _moves(formula: Formula, variables: Move, goal: bool, backend: Backend) -> Iterator[Move]:
    game = Game(formula, variables, goal, backend)
    while (outcome := game.ask()).wins:
        value = {abs(literal): literal for literal in outcome.move}
        # A variable that has vanished may take either value.
        choices = ((value[v],) if v in value else (-v, v) for v in variables)
        for count, move in enumerate(product(*choices)):
            if count:
                backend.poll(_LISTING)
            yield move
        if not outcome.move:
            return
        game.forbid(outcome.move)


def _cubes(formula: Formula, variables: Move, goal: bool, backend: Backend) -> Iterator[Move]:
    """A cube is an implicant if the player wins even when the opponent completes it."""
    game = Game(formula, variables, goal, backend)
    spoiler = Game(formula, variables, not goal, backend)

    def implicant_in(cube: list[int]) -> list[int] | None:
        spoilt = spoiler.ask(cube)
        return None if spoilt.wins else spoilt.reason

    while (outcome := game.ask()).wins:
        cube = shrunk(outcome.reason, implicant_in)
        yield tuple(cube)
        if not cube:
            return
        game.forbid(cube)
