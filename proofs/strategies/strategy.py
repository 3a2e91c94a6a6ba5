"""The winner's strategy, as functions of the opponent's variables, built from witnesses.

Skolem functions win for the existential player, Herbrand functions for the universal one: they
are a model or a countermodel, which the papers draw as a pre-model in the assignment tree.
Both start as constants for the end of the trace, and are amended as each step is undone.
"""

from typing import NamedTuple

from proofs.checker.database.levels import Levels
from proofs.checker.database.numbering import Variables
from proofs.checker.rules.witness import Witness
from proofs.circuit import FALSE, Circuit
from proofs.strategies import aig


class Strategy(NamedTuple):
    """Variables are dense. The leaves of the circuit are the inputs, and come before its gates."""

    variables: Variables
    universal_wins: bool
    circuit: Circuit
    #: The opponent's variables, and the winner's, each with its signal.
    inputs: dict[int, int]
    outputs: dict[int, int]


class StrategyBuilder:
    """Takes witnesses, last step first.

    A step may change how the functions so far read one of the opponent's variables. Instead of
    rewriting them all, the leaf that they read becomes an alias, and a new leaf takes over.
    """

    def __init__(self, variables: Variables, universal_wins: bool) -> None:
        self._variables = variables
        self._universal_wins = universal_wins
        self._draft = Circuit()
        self._aliases: dict[int, int] = {}
        #: By level and variable: the winner's functions, and the opponent's current leaves.
        self._signals: dict[int, dict[int, int]] = {}
        self._levels = Levels(variables.innermost)  # those in `_signals`

    def undo(self, witness: Witness) -> None:
        draft, literal = self._draft, witness.literal
        level = self._variables.level(literal)
        self._forget_between(level, witness.block_end)
        condition = aig.every(draft, (aig.some(draft, map(self._read, c)) for c in witness.clauses))
        condition ^= witness.unless
        signals, sign = self._signals_at(level), literal & 1
        if self._is_winners(level):
            signals[literal >> 1] = draft.or_(self._read(literal), condition) ^ sign
        elif (leaf := signals.pop(literal >> 1, None)) is not None:
            self._aliases[leaf >> 1] = draft.or_(self._read(literal), condition) ^ sign

    def finish(self) -> Strategy:
        variables, rough = self._variables, Circuit()
        own = sorted(range(1, variables.first_fresh), key=lambda v: variables.names[v])
        winners = [v for v in own if self._is_winners(variables.levels[v])]
        inputs = {v: rough.leaf() for v in own if not self._is_winners(variables.levels[v])}
        images = {self._read(2 * v) >> 1: signal for v, signal in inputs.items()}
        roots = [self._read(2 * v) for v in winners]
        roots = aig.copy(self._draft, roots, rough, images, self._aliases)
        # Folding leaves gates that nothing reads; a second copy drops them.
        circuit = Circuit()
        images = {signal >> 1: circuit.leaf() for signal in inputs.values()}
        outputs = dict(zip(winners, aig.copy(rough, roots, circuit, images, {}), strict=True))
        return Strategy(variables, self._universal_wins, circuit, inputs, outputs)

    def _is_winners(self, level: int) -> bool:
        return level % 2 == self._universal_wins

    def _signals_at(self, level: int) -> dict[int, int]:
        if level not in self._signals:
            self._signals[level] = {}
            self._levels.enter(level)
        return self._signals[level]

    def _read(self, literal: int) -> int:
        level = self._variables.level(literal)
        signals = self._signals_at(level)
        if literal >> 1 not in signals:
            signals[literal >> 1] = FALSE if self._is_winners(level) else self._draft.leaf()
        return signals[literal >> 1] ^ (literal & 1)

    def _forget_between(self, level: int, block_end: int) -> None:
        """The other player's levels inside the block did not occur, so they become constants."""
        for vanished in self._levels.take_between(level, block_end):
            del self._signals[vanished]


def skolem_functions(variables: Variables, witnesses: list[Witness]) -> Strategy:
    """From the witnesses of a satisfaction proof, which are used up."""
    builder = StrategyBuilder(variables, universal_wins=False)
    while witnesses:
        builder.undo(witnesses.pop())
    return builder.finish()
