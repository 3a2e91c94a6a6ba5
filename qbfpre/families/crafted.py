"""The families that separate proof systems. Variables have the names that the papers use."""

from qbfpre.families.recipe import Blocks, Clauses, Numbering, Recipe


def phi_c(n: int) -> Recipe:
    """True. QRATE+ removes every clause and QRATE none (Lonsing and Egly, Definition 14)."""
    b1, b2, b3, b4, b5 = map(Numbering().take, (2 * n, n, n, n, n))

    def clauses() -> Clauses:
        for x1, x2, u1, x3, u2, x4 in zip(b1[::2], b1[1::2], b2, b3, b4, b5, strict=True):
            yield x1, u1, -x3
            yield x2, -u1, x3
            yield -x1, -u1, -x3
            yield -x2, u1, x3
            yield u1, -x3, x4
            yield -u2, -x4
            yield -x1, u2, -x4

    return Recipe([("e", b1), ("a", b2), ("e", b3), ("a", b4), ("e", b5)], clauses())


def phi_l(n: int) -> Recipe:
    """False. QRATU+ clears the first block, QRATU nothing (Lonsing and Egly, Definition 15)."""
    b1, b2, b3, b4 = map(Numbering().take, (2 * n, 2 * n, n, n))

    def clauses() -> Clauses:
        copies = zip(b1[::2], b1[1::2], b2[::2], b2[1::2], b3, b4, strict=True)
        for u1, u2, x1, x2, u3, x3 in copies:
            yield -u2, -x1, -x2
            yield -u1, -x1, x2
            yield u1, x1, -x2
            yield u2, x1, x2
            yield -x1, -x2, x3
            yield u3, -x3
            yield -x1, x2, -x3
            yield -u3, x3

    return Recipe([("a", b1), ("e", b2), ("a", b3), ("e", b4)], clauses())


def parity(n: int, *, universals: int) -> Recipe:
    """False: the universals win by playing the parity of the x. Two give QUParity, one LQParity.

    See Lonsing and Egly, Definition 16.
    """
    xs, zs, ts = map(Numbering().take, (n, universals, n - 1))
    positive, negative = list(zs), [-z for z in zs]

    def clauses() -> Clauses:
        yield *positive, ts[-1]
        yield *negative, -ts[-1]
        for before, x, t in zip([xs[0], *ts[:-1]], xs[1:], ts, strict=True):
            for z in positive, negative:
                yield -before, -x, *z, -t
                yield before, x, *z, -t
                yield -before, x, *z, t
                yield before, -x, *z, t

    return Recipe([("e", xs), ("a", zs), ("e", ts)], clauses())


def kbkf(n: int) -> Recipe:
    """False, with no short Q-resolution refutation (Kleine Büning, Karpinski and Flögel)."""
    rounds, fs = map(Numbering().take, (3 * n, n))
    ds, es, xs = rounds[::3], rounds[1::3], rounds[2::3]
    prefix: Blocks = []
    for d, e, x in zip(ds, es, xs, strict=True):
        prefix += [("e", (d, e)), ("a", (x,))]

    def clauses() -> Clauses:
        yield -ds[0], -es[0]
        for i in range(n):
            rest = [-ds[i + 1], -es[i + 1]] if i + 1 < n else [-f for f in fs]
            yield ds[i], xs[i], *rest
            yield es[i], -xs[i], *rest
        for x, f in zip(xs, fs, strict=True):
            yield x, f
            yield -x, f

    return Recipe([*prefix, ("e", fs)], clauses())


def exp_separation(n: int) -> Recipe:
    """False, with a linear Q-resolution refutation and only exponential ones in ∀Exp+Res."""
    rounds = [range(first, first + 4) for first in range(1, 4 * n, 4)]
    prefix: Blocks = []
    for e, u, c1, c2 in rounds:
        prefix += [("e", (e,)), ("a", (u,)), ("e", (c1, c2))]

    def clauses() -> Clauses:
        for e, u, c1, c2 in rounds:
            yield -e, c1
            yield -u, c1
            yield e, c2
            yield u, c2
        yield [-c for variables in rounds for c in variables[2:]]

    return Recipe(prefix, clauses())
