"""What a technique declares. Flags, help, statistics and the docs' table derive from it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:
    from qbfpre.core.propagator import Propagator
    from qbfpre.core.scratch import Marks
    from qbfpre.core.store import Store

MAX_BOUND = 2**31 - 1
NO_CEILING = 2**60
#: For the techniques whose ticks wander over the whole formula, and so miss the cache.
SEARCH_CEILING = 30_000_000


class Bound(NamedTuple):
    """A parameter of a technique, set by `--TECHNIQUE-NAME=N`.

    It has the type of its default: an integer or a float from 0 up, or a boolean.
    """

    name: str
    default: int | float | bool
    help: str

    @property
    def kind(self) -> type:
        return next((kind for kind in (bool, float) if isinstance(self.default, kind)), int)


class Context(NamedTuple):
    """What a technique gets at its first invocation."""

    store: Store
    #: Shared by all techniques.
    propagator: Propagator
    #: Shared too, so what it holds lasts one invocation.
    marks: Marks
    #: This technique's bounds, by their own names. Each has the type of its default.
    bounds: Mapping[str, Any]
    #: Whether steps may rest on QRAT+, and on more than stock qrat-trim can follow.
    qup: bool
    #: What the technique counts of its own, by name. It goes into the statistics.
    counters: dict[str, int]


class Pass(Protocol):
    def run(self) -> Iterator[None] | None:
        """One invocation: change the store while there is work and `store.working()`.

        A long search is a generator, which pauses for other lines of work. None of those has its
        store, so it finds all as it was. It may be dropped at any pause.
        """


class Technique(NamedTuple):
    """The object that an entry point of the group `qbfpre.techniques` names."""

    name: str
    help: str
    start: Callable[[Context], Pass]
    bounds: tuple[Bound, ...] = ()
    #: The ticks that it earns for each literal that enters the formula.
    rate: int = 100
    #: The most that it earns at once, however large the formula.
    ceiling: int = NO_CEILING
    #: Whether, under a time limit, the main line's last invocation gets a larger budget.
    open_ended: bool = False
    #: Whether an invocation that is cut short goes on where it was, so that it can be sliced.
    resumes: bool = True
    #: Whether it may use extended universal reduction, from which no Herbrand function follows.
    uses_eur: bool = False
    #: Values of its bounds under which it does not. With none, it has to be switched off.
    without_eur: tuple[tuple[str, int], ...] = ()
    #: Whether large enough bounds let it decide any formula, so that `builtin` raises them.
    is_complete: bool = False
    #: Whether it is a solver in its own right, which enters a race.
    races: bool = False

    def flags(self) -> dict[str, Bound]:
        """The bounds by the names of their flags."""
        return {f"{self.name}-{bound.name}": bound for bound in self.bounds}
