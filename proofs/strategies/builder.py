"""Functions from the witnesses of a proof, after Heule, Seidl and Biere.

Any constants win at the end of the trace. They are amended as each step is undone.
"""

from typing import final

from mypy_extensions import i64

from proofs.checker.database.levels import Levels
from proofs.checker.database.numbering import Variables
from proofs.checker.rules.witness import Witness
from proofs.circuit import FALSE, TRUE, Circuit
from proofs.strategies import aig
from proofs.strategies.functions import Functions, Game


@final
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
        literal = witness.literal
        level = self._variables.level(literal)
        self._forget_between(level, witness.block_end)
        signals, sign = self._signals_at(level), literal & 1
        if self._is_winners(level):
            # A constant that nothing has read is still open. This one needs no amending, so a
            # variable that was eliminated gets its function from the clauses of one sign alone.
            if signals.setdefault(literal >> 1, TRUE ^ sign) != TRUE ^ sign:
                signals[literal >> 1] = self._amended(witness)
        elif (leaf := signals.pop(literal >> 1, None)) is not None:
            self._aliases[leaf >> 1] = self._amended(witness)

    def finish(self) -> Functions:
        game, universal = Game(self._variables, []), self._universal_wins
        inputs = {v: self._read(2 * v) for v in game.owned_by(not universal)}
        outputs = {v: self._read(2 * v) for v in game.owned_by(universal)}
        # Folding leaves gates that nothing reads; a second copy drops them.
        draft = Functions(universal, self._draft, inputs, outputs)
        return draft.compacted(self._aliases).compacted()

    def _amended(self, witness: Witness) -> int:
        draft, literal = self._draft, witness.literal
        parts = [aig.some(draft, [self._read(k) for k in clause]) for clause in witness.clauses]
        condition = aig.every(draft, parts) ^ witness.unless
        return aig.conjoin(draft, self._read(literal) ^ 1, condition ^ 1) ^ 1 ^ (literal & 1)

    def _is_winners(self, level: i64) -> bool:
        return (level & 1 == 1) == self._universal_wins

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
