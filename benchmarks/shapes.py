"""Large formulas: one like those of verification, and some that invite quadratic work."""

from collections.abc import Callable, Iterator
from random import Random

from qbfpre import Formula, generate

_WINDOW = 300  # a gate takes its inputs from so many signals before it


def circuit(clauses: int) -> Formula:
    """About so many clauses: a long, narrow circuit over five blocks, with side constraints."""
    random = Random(1)
    blocks: list[list[int]] = [[], [], [], [], []]

    def recent(variable: int, count: int) -> list[int]:
        chosen = random.sample(range(variable - _WINDOW, variable), count)
        return [random.choice((each, -each)) for each in chosen]

    def matrix() -> Iterator[list[int]]:
        for out in range(_WINDOW + 1, _WINDOW + 1 + clauses // 3):
            a, b, c, d = recent(out, 4)
            if out % 4 == 0:
                continue
            if out % 4 == 1:
                yield from ([-out, a], [-out, b], [out, -a, -b])
            else:
                yield from ([-out, -a, b], [-out, a, c], [out, -a, -b], [out, a, -c])
            if out % 4 == 3:
                yield [out, d, *recent(out, 5)]

    for variable in range(1, _WINDOW + 1 + clauses // 3):
        is_input = variable <= _WINDOW or variable % 4 == 0
        blocks[random.randrange(5) if is_input else 4].append(variable)
    return Formula(zip("eaeae", blocks, strict=True), matrix())


def long_clause(size: int) -> Formula:
    """One clause of so many literals: ten pure universals, and existentials that must be false."""
    last = size + 2
    prefix = [("a", range(1, 11)), ("e", range(11, last + 1))]
    needs = [[-y, sign * (last - y % 2)] for y in range(11, size + 1) for sign in (1, -1)]
    return Formula(prefix, [list(range(1, size + 1)), *needs])


def wide_gate(size: int) -> Formula:
    """An OR of so many exclusive ors, over inputs of the two blocks before them."""
    prefix = [("e", range(1, size + 2)), ("a", [3 * size]), ("e", range(size + 2, 2 * size + 2))]

    def matrix() -> Iterator[list[int]]:
        yield [3 * size, *range(size + 2, 2 * size + 2)]
        yield [-3 * size, -size - 2, 1]
        for a in range(1, size + 1):
            out, b = size + 1 + a, a + 1
            yield from ([-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b])

    return Formula(prefix, matrix())


def busy_variable(size: int) -> Formula:
    """A universal and an existential, each of them in all of so many clauses."""
    random, last = Random(1), size // 4 + 10

    def clause() -> list[int]:
        variables = (1, 2, *random.sample(range(3, last), 3))
        return [random.choice((each, -each)) for each in variables]

    return Formula([("a", [1]), ("e", range(2, last))], (clause() for _ in range(size)))


def many_blocks(size: int) -> Formula:
    """So many blocks of two variables, with clauses between neighbours."""
    random = Random(1)
    prefix = [("ae"[k % 2], [2 * k + 1, 2 * k + 2]) for k in range(size)]

    def clause(block: int) -> list[int]:
        levels = (block - 5, block - 4, block - 2, block - 1, block)
        return [random.choice((1, -1)) * (2 * level + random.choice((1, 2))) for level in levels]

    return Formula(prefix, (clause(block) for block in range(5, size, 2) for _ in range(8)))


def long_game(size: int) -> Formula:
    """So many blocks, one a move. Clauses span the last few moves, and a planted strategy wins:
    each answer copies a bit of the move before it, or its negation."""
    random, width = Random(1), 4
    prefix = [("ae"[k % 2], range(width * k + 1, width * k + width + 1)) for k in range(size)]

    def clauses(block: int) -> Iterator[list[int]]:
        signs = [random.choice((1, -1)) for _ in range(width)]
        for _ in range(25):
            bit, side = random.randrange(width), random.choice((1, -1))
            answer = width * block + 1 + bit
            recent = range(width * (block - 5) + 1, width * (block + 1) + 1)
            pool = [k for k in recent if k not in (answer, answer - width)]
            others = [random.choice((k, -k)) for k in random.sample(pool, 3)]
            yield [side * answer, -side * signs[bit] * (answer - width), *others]

    return Formula(prefix, (clause for block in range(5, size, 2) for clause in clauses(block)))


def random_family(size: int) -> Formula:
    return generate("random", size)


def bomb_family(size: int) -> Formula:
    return generate("bomb", size)


def chain(size: int) -> Formula:
    """So many implications in a row, whose ends a universal ties down."""
    x = size + 2
    links = ([-y, y + 1] for y in range(1, size + 1))
    ends = [[x, 1], [-x, -size - 1]]
    return Formula([("a", [x]), ("e", range(1, x))], [*links, *ends])


def cycle(size: int) -> Formula:
    """So many implications in a ring, which makes all their variables equal."""
    x = size + 1
    links = ([-y, y % size + 1] for y in range(1, size + 1))
    return Formula([("a", [x]), ("e", range(1, x))], [*links, [x, 1], [-x, -size]])


#: Each with the size at which it is measured.
HOSTILE: dict[Callable[[int], Formula], int] = {
    long_clause: 1_000_000,
    wide_gate: 250_000,
    busy_variable: 1_000_000,
    many_blocks: 100_000,
    long_game: 80_000,
    chain: 1_000_000,
    cycle: 1_000_000,
}
GENERATED = {random_family: 50_000, bomb_family: 300}
