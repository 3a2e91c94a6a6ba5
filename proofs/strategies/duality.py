"""The negation of a formula, whose Skolem functions are the formula's Herbrand functions.

Herbrand functions follow only from some refutations, but Skolem functions from any proof of truth.

The quantifiers change sides, except that gates stay existential and go innermost: the existential
player gains nothing by another value for one. The new matrix says that some clause is false.
"""

from typing import NamedTuple

from proofs.circuit import TRUE, Circuit
from proofs.sat.solver import Poll
from proofs.strategies import aig
from proofs.strategies.definitions import Kind, definitions, follow, open_clauses
from proofs.strategies.functions import Functions, Game


class Dual(NamedTuple):
    """A formula over numbers of its own."""

    prefix: list[tuple[str, list[int]]]
    clauses: list[list[int]]
    #: By number, the game's variable.
    originals: dict[int, int]


def dual(game: Game, poll: Poll) -> Dual:
    order, levels = definitions(game, game.owned_by(False), True, poll), game.variables.levels
    players = game.owned_by(True) + [each.default >> 1 for each in order if each.kind is Kind.FREE]
    circuit = Circuit()
    signals = {v: circuit.leaf() for v in sorted(players, key=lambda v: levels[v])}
    originals = {signal >> 1: v for v, signal in signals.items()}
    for each in order:
        if each.kind is not Kind.FREE:
            follow(each, circuit, signals)
    failures = {
        aig.some(circuit, [signals[k >> 1] ^ (k & 1) for k in clause]) ^ 1
        for clause in open_clauses(game, order, poll)
    }
    prefix = [("ae"[levels[v] & 1], [number]) for number, v in originals.items()]
    prefix.append(("e", [TRUE >> 1, *range(aig.FIRST + len(originals), circuit.node_count())]))
    return Dual(prefix, [*aig.tseitin(circuit), list(map(aig.number, sorted(failures)))], originals)


def herbrand_functions(skolem: Functions, originals: dict[int, int], game: Game) -> Functions:
    """`originals` has the game's variable for each of the dual's that stands for one."""
    read = {originals[v]: signal for v, signal in skolem.inputs.items()}
    inputs = {v: read.get(v) or skolem.circuit.leaf() for v in game.owned_by(False)}
    outputs = {originals[v]: signal for v, signal in skolem.outputs.items() if v in originals}
    return Functions(True, skolem.circuit, inputs, outputs).compacted()
