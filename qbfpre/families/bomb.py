"""Conformant planning: the bomb in the toilet, with uncertain clogging.

One of n packages may hold a bomb, which dunking the package disarms. A dunk may clog the
toilet, nothing can be dunked in a clogged one, and flushing clears it. The planner takes at
most one action a step and observes nothing. The formula says that some plan of 2n - 1 steps
(the outermost block) works whatever happens (the universals), as the states (the innermost
block) show. It is true, and its plans dunk the packages in any order with a flush between.
"""

from collections.abc import Iterator

from qbfpre.families.recipe import Blocks, Clauses, Numbering, Recipe


def clause_count(n: int) -> int:
    return 2 * n + (2 * n - 1) * 6 * n


def build(n: int) -> Recipe:
    steps = 2 * n - 1
    take = Numbering().take
    actions = [take(n + 1) for _ in range(steps)]  # dunk each package, then flush
    location = take(max(1, (n - 1).bit_length()))  # the bomb's package, in binary
    clogs = take(steps)
    armed = [take(n) for _ in range(steps + 1)]
    clogged = take(steps + 1)
    ladders = [take(n) for _ in range(steps)]

    # A state variable is forced true where it holds, and being true never helps the planner.
    def clauses() -> Clauses:
        for package in range(n):
            elsewhere = [-bit if package >> i & 1 else bit for i, bit in enumerate(location)]
            yield *elsewhere, armed[0][package]
        for step in range(steps):
            *dunks, flush = actions[step]
            for dunk, before, after in zip(dunks, armed[step], armed[step + 1], strict=True):
                yield dunk, -before, after
                yield -dunk, -clogged[step]
                yield -dunk, -clogs[step], clogged[step + 1]
            yield flush, -clogged[step], clogged[step + 1]
            yield from _at_most_one(actions[step], ladders[step])
        for still_armed in armed[steps]:
            yield (-still_armed,)

    def comments() -> Iterator[str]:
        for step, (*dunks, flush) in enumerate(actions, 1):
            for package, dunk in enumerate(dunks, 1):
                yield f"{dunk} step {step}: dunk package {package}"
            yield f"{flush} step {step}: flush"
        for i, bit in enumerate(location):
            yield f"{bit} bit {i} of the bomb's place, counted from 0"
        for step, clog in enumerate(clogs, 1):
            yield f"{clog} a dunk at step {step} clogs the toilet"

    prefix: Blocks = [
        ("e", range(1, location.start)),
        ("a", range(location.start, clogs.stop)),
        ("e", range(clogs.stop, ladders[-1].stop)),
    ]
    return Recipe(prefix, clauses(), comments())


def _at_most_one(choices: range, ladder: range) -> Clauses:
    """Rung i of the ladder is true once one of the choices up to i is."""
    for i, rung in enumerate(ladder):
        yield -choices[i], rung
        yield -choices[i + 1], -rung
        if i:
            yield -ladder[i - 1], rung
