"""Deletion-based minimization under a monotone property."""

from collections.abc import Callable, Collection, Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


class Enough(Exception):
    """Raised by a test to end the search with what suffices so far."""


def shrunk(items: Iterable[T], suffices: Callable[[list[T]], Collection[T] | None]) -> list[T]:
    """A part of `items`, which suffice, from which no item can go. It keeps their order.

    `suffices` returns None, or a part of its argument that suffices too. Whatever has a part that
    suffices must suffice. So an item that was needed once stays needed.

    The run that is left out doubles after a success and halves after a failure. That takes about
    one test an item where most are needed, and a logarithmic number for each one where few are.
    """
    needed: list[T] = []
    untested, step = list(items), 1
    while untested:
        step = min(step, len(untested))
        try:
            part = suffices([*needed, *untested[step:]])
        except Enough:
            return [*needed, *untested]
        if part is not None:
            kept = set(part)
            untested, step = [item for item in untested[step:] if item in kept], 2 * step
        elif step > 1:
            step //= 2
        else:
            needed.append(untested.pop(0))
    return needed
