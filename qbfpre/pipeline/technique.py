"""What a technique declares. Flags, help, statistics and the docs' table derive from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from qbfpre.core.propagator import Propagator
    from qbfpre.core.scratch import Marks
    from qbfpre.core.store import Store

MAX_BOUND = 2**31 - 1
NO_CEILING = 2**60
#: For the techniques whose steps wander over the whole formula, and so miss the cache.
SEARCH_CEILING = 30_000_000


class Bound(NamedTuple):
    """A limit of a technique: an integer from 0 up, set by `--TECHNIQUE-NAME=N`."""

    name: str
    default: int
    help: str


class Context(NamedTuple):
    """What a technique gets when its first turn comes."""

    store: Store
    #: Shared by all techniques.
    propagator: Propagator
    #: Shared too, so what it holds lasts one turn.
    marks: Marks
    #: This technique's bounds, by their own names.
    bounds: Mapping[str, int]
    #: Whether steps may rest on QRAT+, and on more than stock qrat-trim can follow.
    qup: bool


class Pass(Protocol):
    def run(self) -> None:
        """Take a turn: change the store while there is work and `store.working()`."""


class Technique(NamedTuple):
    """The object that an entry point of the group `qbfpre.techniques` names."""

    name: str
    help: str
    start: Callable[[Context], Pass]
    bounds: tuple[Bound, ...] = ()
    #: The steps that it earns for each literal that enters the formula.
    rate: int = 100
    #: The most that it earns at once, however large the formula.
    ceiling: int = NO_CEILING
    #: Whether, under a time limit, the run's last turn may go beyond its budget.
    open_ended: bool = False
    #: Whether a turn that is cut short goes on where it was, so that it can be tried in slices.
    resumes: bool = True

    def flags(self) -> dict[str, Bound]:
        """The bounds by the names of their flags."""
        return {f"{self.name}-{bound.name}": bound for bound in self.bounds}
