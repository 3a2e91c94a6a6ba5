"""Confirm that a strategy wins, without trusting whatever it came from.

For Skolem functions each clause is a question of its own, asked in the order of the circuit. What
is shown helps with the next, and most need no search. The hard ones go to one last call together.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from random import Random
from typing import Final

from proofs.circuit import FALSE, TRUE
from proofs.rejection import Rejected
from proofs.sat.deciding import find_model
from proofs.sat.memory import require_memory
from proofs.sat.solver import Poll, Solver
from proofs.strategies import aig
from proofs.strategies.definitions import Kind, definitions
from proofs.strategies.functions import Functions, Game

_CONFLICTS_A_CLAUSE: Final = 3000
_MOST_HARD_CLAUSES: Final = 8  # after so many, the rest is left to the last call
_TRIAL_PROPAGATIONS: Final = 8_000_000
_RANDOM_PLAYS: Final = 256
_CLAUSES_A_POLL: Final = 4096


class Lost(Rejected):
    """`play` has the true literal of each variable."""

    def __init__(self, play: list[int]) -> None:
        super().__init__(0, "the functions lose against some play")
        self.play = play


class ReadsAhead(Rejected):
    def __init__(self, output: int, later: int) -> None:
        super().__init__(0, "a function reads a variable to its right")
        self.output, self.later = output, later


def confirm(functions: Functions, game: Game, poll: Poll, *, partial: bool = False) -> None:
    """Raise ReadsAhead or Lost, unless the functions respect the prefix and win every play.

    With `partial`, a play counts only if some values of the existentials would have won it.
    """
    confirm_dependencies(functions, game)
    signals = functions.inputs | functions.outputs
    clauses = _instances(game.clauses, signals, poll)
    cnf = aig.tseitin(functions.circuit)
    if functions.universal_wins:
        model = find_model(chain(cnf, clauses), poll)
    else:
        goals = _in_order(clauses)
        last, premise, lemmas = functions.circuit.node_count() - 1, [], []
        if partial and goals:
            rivals = {v: 2 * k for k, v in enumerate(functions.outputs, last + 1)}
            premise = _instances(game.clauses, functions.inputs | rivals, poll)
            lemmas = list(_agreements(functions, rivals, game, poll))
            last += len(rivals)
        model = _counterexample([*cnf, *premise], lemmas, goals, last, poll) if goals else None
    if model is not None:
        raise _lost(functions, model)


def is_quickly_confirmed(functions: Functions, game: Game, poll: Poll) -> bool:
    """As `confirm`, but False if a fixed budget runs out first."""
    confirm_dependencies(functions, game)
    clauses = _instances(game.clauses, functions.inputs | functions.outputs, poll)
    cnf = aig.tseitin(functions.circuit)
    if functions.universal_wins:
        goals: list[list[int]] = [[]]
        solver = _loaded(chain(cnf, clauses), poll)
    else:
        solver, goals = _loaded(cnf, poll), _in_order(clauses)
    answer = solver.prove_each(goals, 0, _TRIAL_PROPAGATIONS, _TRIAL_PROPAGATIONS)[1]
    if answer:
        raise _lost(functions, solver.model())
    return answer is False


def try_random_plays(functions: Functions, game: Game, poll: Poll) -> None:
    """Raise as `confirm` does, if the fault shows in the prefix or in one of these plays."""
    confirm_dependencies(functions, game)
    random, ones = Random(0), (1 << _RANDOM_PLAYS) - 1
    leaves = {signal: random.getrandbits(_RANDOM_PLAYS) for signal in functions.inputs.values()}
    values = aig.simulate(functions.circuit, leaves, ones)
    signals, satisfied = functions.inputs | functions.outputs, ones
    for count, clause in enumerate(game.clauses):
        if count % _CLAUSES_A_POLL == 0:
            poll()
        holds = 0
        for literal in clause:
            holds |= values[signals[literal >> 1] ^ (literal & 1)]
        satisfied &= holds
    if lost := satisfied if functions.universal_wins else satisfied ^ ones:
        first = lost & -lost
        raise _lost(functions, [signal >> 1 for signal, value in leaves.items() if value & first])


def _lost(functions: Functions, model: list[int]) -> Lost:
    true = set(model)
    return Lost(functions.play({v for v, k in functions.inputs.items() if k >> 1 in true}))


def _in_order(clauses: list[list[int]]) -> list[list[int]]:
    return sorted(clauses, key=lambda clause: abs(clause[-1]) if clause else 0)


def confirm_dependencies(functions: Functions, game: Game) -> None:
    depths, circuit = functions.depths(game.variables), functions.circuit
    for variable, signal in functions.outputs.items():
        node = signal >> 1
        if depths[node] > game.variables.levels[variable]:
            while not circuit.is_leaf(node):
                node = max((circuit.input(node, k) >> 1 for k in (0, 1)), key=depths.__getitem__)
            raise ReadsAhead(variable, list(functions.inputs)[node - aig.FIRST])


def _instances(clauses: list[list[int]], signals: dict[int, int], poll: Poll) -> list[list[int]]:
    """The distinct clauses over these signals that are not plainly true, for a SAT solver."""
    found: dict[tuple[int, ...], None] = {}
    for count, clause in enumerate(clauses):
        if count % _CLAUSES_A_POLL == 0:
            poll()
        image = {signals[literal >> 1] ^ (literal & 1) for literal in clause} - {FALSE}
        if TRUE not in image and len({signal >> 1 for signal in image}) == len(image):
            found[tuple(sorted(image))] = None
    return [[aig.number(signal) for signal in clause] for clause in found]


def _agreements(
    functions: Functions, rivals: dict[int, int], game: Game, poll: Poll
) -> Iterator[list[int]]:
    """Where the inputs alone define a variable, all values that win agree on it."""
    for definition in definitions(game, list(rivals), False, poll):
        if definition.kind is Kind.FREE:
            return
        variable = definition.default >> 1
        own, rival = aig.number(functions.outputs[variable]), aig.number(rivals[variable])
        yield [own, -rival]
        yield [-own, rival]


def _counterexample(
    cnf: list[list[int]], lemmas: list[list[int]], goals: list[list[int]], last: int, poll: Poll
) -> list[int] | None:
    """A model of `cnf` that falsifies a goal. The goals imply the lemmas, and `last` is the largest
    variable."""
    solver = _loaded(cnf, poll)
    hard: list[int] = []
    questions, position = lemmas + goals, 0
    while position < len(questions) and len(hard) < _MOST_HARD_CLAUSES:
        position, answer = solver.prove_each(questions, position, _CONFLICTS_A_CLAUSE)
        if answer:
            return solver.model()
        if position < len(questions):
            hard.append(position)
            position += 1
    del solver
    left = [questions[k] for k in (*hard, *range(position, len(questions))) if k >= len(lemmas)]
    if not left:
        return None
    shown = (questions[k] for k in range(position) if k not in hard)
    selectors = range(last + 1, last + 1 + len(left))
    denials = ([-own, -k] for own, goal in zip(selectors, left, strict=True) for k in goal)
    return find_model(chain(cnf, shown, denials, [selectors]), poll)


def _loaded(clauses: Iterable[list[int]], poll: Poll) -> Solver:
    solver = Solver(poll)
    for count, clause in enumerate(clauses):
        if count % _CLAUSES_A_POLL == 0:
            poll()
            require_memory()
        solver.add_clause(clause)
    return solver
