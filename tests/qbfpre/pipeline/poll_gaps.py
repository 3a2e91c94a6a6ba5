"""A program that counts the work between two polls of the budget, for each shape and technique.

It must run interpreted, where it can count every read of a literal or a list entry, whether the
code spends ticks on it or not. The stack is kept low, so that recursion on the input fails.
"""

import json
import sys
from itertools import product
from random import Random

import qbfpre
from benchmarks import shapes
from proofs.buffer import Buffer
from qbfpre.core import budget
from qbfpre.core.lists import Lists
from qbfpre.core.store import Store
from qbfpre.pipeline.registry import techniques

PERIOD = 1000


def table(random):
    """A function of eight universals, with a clause for each row."""
    rows = product(*((k, -k) for k in range(1, 9)))
    clauses = [[*row, random.choice((9, -9))] for row in rows]
    return qbfpre.Formula([("a", range(1, 9)), ("e", [9])], clauses)


def repeats(random):
    clauses = [[-4, 2, 3], [-4, -2, -3], [4, -2, 3], [4, 2, -3], [1, 3, 4], [-1, -3, -4]] * 120
    random.shuffle(clauses)
    return qbfpre.Formula([("e", [1]), ("a", [2]), ("e", [3, 4])], clauses)


def opposite_clauses(random):
    literals = [random.choice((k, -k)) for k in range(1, 700)]
    return qbfpre.Formula([], [literals, [-k for k in literals]])


def late_clashes(random):
    """Long clauses, any two of which differ in sign on many variables, but in none early on."""
    clauses = [[*range(1, 21), *(random.choice((k, -k)) for k in range(21, 41))] for _ in range(60)]
    return qbfpre.Formula([("a", range(21, 26)), ("e", range(26, 41))], clauses)


def units_under_a_long_clause(random):
    return qbfpre.Formula([], [range(1, 603), *([-k] for k in random.sample(range(1, 601), 600))])


def one_unit_again_and_again(_):
    """Each equivalence rewrites a clause to the unit, which heads a long occurrence list."""
    rings = [clause for k in range(2, 250) for clause in ([-1, k], [1, -k], [1, k], [1, 300, 301])]
    return qbfpre.Formula([], [[1], *rings])


SHAPES = {
    **{k.__name__: k for k in (table, repeats, opposite_clauses, late_clashes)},
    **{k.__name__: k for k in (units_under_a_long_clause, one_unit_again_and_again)},
    "long_clause": lambda _: shapes.long_clause(400),
    "wide_gate": lambda _: shapes.wide_gate(150),
    "busy_variable": lambda _: shapes.busy_variable(400),
    "deep_prefix": lambda _: shapes.many_blocks(100),
    "cycle": lambda _: shapes.cycle(800),
}


class Meter:
    """Is the `stop` of a run. The stretch after the last poll counts too."""

    def __init__(self):
        self.reads = 0
        for owner, name in [(Store, "at"), (Store, "size"), (Buffer, "at"), (Lists, "at")]:
            setattr(owner, name, self._counting(getattr(owner, name)))

    def _counting(self, method):
        def counted(owner, place):
            self.reads += 1
            return method(owner, place)

        return counted

    def longest_gap(self, formula, polls, **options):
        marks = []

        def stop():
            marks.append(self.reads)
            return len(marks) > polls

        qbfpre.preprocess(formula, stop=stop, **options)
        return max(
            after - before for before, after in zip(marks, [*marks[1:], self.reads], strict=True)
        )


def main(shape):
    """Print the longest gap of each technique, in reads for each literal of the formula."""
    assert budget.__file__.endswith(".py")
    budget._POLL_PERIOD = PERIOD
    random, meter, gaps = Random(shape), Meter(), {}
    formula = SHAPES[shape](random)
    qbfpre.preprocess(qbfpre.generate("kbkf", 2))  # for its imports, which go deep
    sys.setrecursionlimit(100)
    for name, technique in techniques().items():
        lifted = {flag: 10**6 for flag in technique.flags() if flag.endswith(("size", "ences"))}
        gap = meter.longest_gap(formula, random.randrange(20, 40), pipeline=name, bounds=lifted)
        gaps[name] = gap // formula.num_literals
    print(json.dumps(gaps))


if __name__ == "__main__":
    main(sys.argv[1])
