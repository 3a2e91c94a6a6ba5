"""Small games, and brute force over an ASCII AIGER file that shares no code with the product."""

import itertools
import os

from qbfpre import Formula

#: How many random games each test plays.
GAMES = int(os.environ.get("QBFPRE_GAMES", "60"))


def random_game(rng, is_specification):
    """Some of the existentials are gates, in both directions or in one."""
    numbers = rng.sample(range(1, 12), rng.randint(3, 8))
    cut = rng.randint(1, len(numbers) - 1)
    kinds = "a" * cut + "e" * 8 if is_specification else rng.choices("ae", k=len(numbers))
    clauses = []

    def signed(variables):
        return [v * rng.choice((1, -1)) for v in variables]

    for place, (kind, gate) in enumerate(zip(kinds, numbers, strict=False)):
        if kind == "e" and place >= 2 and rng.random() < 0.4:
            g, a, b = signed([gate, *rng.sample(numbers[:place], 2)])
            conjunction, parity = [[-g, a], [-g, b], [g, -a, -b]], [[-g, a, b], [-g, -a, -b]]
            clauses += rng.choice([conjunction, conjunction[:2], [*parity, [g, -a, b], [g, a, -b]]])
    for _ in range(rng.randint(1, len(numbers))):
        clauses.append(signed(rng.choices(numbers, k=rng.randint(2, 4))))
    return Formula([(kind, [v]) for kind, v in zip(kinds, numbers, strict=False)], clauses)


def evaluate(aag, true):
    """By variable, the value of each output where these inputs are true. Gates are in order."""
    rows = [line.split() for line in aag.decode().splitlines()]
    inputs, _, outputs, gates = map(int, rows[0][2:])
    symbols = dict(row for row in rows[1 + inputs + outputs + gates :])
    values = {0: False}
    values |= {int(rows[1 + k][0]) >> 1: int(symbols[f"i{k}"]) in true for k in range(inputs)}

    def value(literal):
        return values[int(literal) >> 1] ^ bool(int(literal) & 1)

    for gate, left, right in rows[1 + inputs + outputs :][:gates]:
        values[int(gate) >> 1] = value(left) and value(right)
    return {int(symbols[f"o{k}"]): value(rows[1 + inputs + k][0]) for k in range(outputs)}


def assignments(variables):
    return itertools.product(*[(v, -v) for v in variables])


def satisfies(formula, literals):
    return all(not set(clause).isdisjoint(literals) for clause in formula.clauses)


def wins(formula, aag, player, partial=False):
    """Outputs that the file lacks take any values, chosen last."""
    order = [(kind, v) for kind, block in formula.prefix for v in block]
    own, seen = [v for kind, v in order if kind == player], {}
    for theirs in assignments(v for kind, v in order if kind != player):
        outputs = evaluate(aag, theirs)
        for v, value in outputs.items():
            earlier = sum(kind != player for kind, _ in order[: order.index((player, v))])
            if seen.setdefault((v, theirs[:earlier]), value) != value:
                return False
        if partial and not any(satisfies(formula, theirs + ours) for ours in assignments(own)):
            continue
        play = theirs + tuple(v if value else -v for v, value in outputs.items())
        rests = assignments(v for v in own if v not in outputs)
        if not any(satisfies(formula, play + rest) == (player == "e") for rest in rests):
            return False
    return True
