"""Read anybody's strategy, and check it."""

import warnings
from collections.abc import Iterable
from typing import BinaryIO

from proofs.rejection import Rejected
from proofs.sat.solver import Poll
from proofs.sat.threads import THREADS
from proofs.strategies.completion import Completion, confirm_completed
from proofs.strategies.confirmation import ReadsAhead, confirm_dependencies
from proofs.strategies.files.aiger_reader import read_aiger
from proofs.strategies.files.ports import bind
from proofs.strategies.functions import Functions, Game, game_of
from qbfpre.certificates.proof_files import LostPlay, blaming
from qbfpre.certificates.strategy import Strategy
from qbfpre.certificates.strategy_request import require_specification
from qbfpre.certificates.strictness import read_input
from qbfpre.errors import InputWarning
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File, open_input
from qbfpre.formats.names import symbols
from qbfpre.formula import Formula, flat, name_of, naming

_SHOWN = 12  # variables or literals in a message
_SPARE_INPUTS = 1 << 20  # for numbers that the formula counts, and does not use


def read_strategy(formula: Formula | File, file: File, partial: bool, confirm: bool) -> Strategy:
    guard({"IN": formula, "STRATEGY": file}, {})
    formula = read_input(formula).formula
    with blaming(file), open_input(file) as stream:
        return checked_strategy(formula, stream, lambda: None, partial=partial, confirm=confirm)


def checked_strategy(
    formula: Formula,
    stream: BinaryIO,
    poll: Poll,
    *,
    partial: bool,
    confirm: bool = True,
    assumed: Iterable[int] = (),
) -> Strategy:
    """Raises Rejected."""
    if partial:
        require_specification(formula)
    game = game_of(flat(formula), poll)
    words = _Words(formula, game)
    file = read_aiger(
        stream, min(formula.num_variables, game.variables.first_fresh + _SPARE_INPUTS)
    )
    functions, lines = bind(file, game, formula.num_variables, symbols(formula) or {}, set(assumed))
    if partial and functions.universal_wins:
        raise Rejected(0, "--partial is for Skolem functions, but these are Herbrand functions")
    try:
        confirm_dependencies(functions, game)
    except ReadsAhead as fault:
        output, later = words.variables([fault.output]), words.variables([fault.later])
        reason = f"the function for {output} reads {later}, which is to its right in the prefix"
        raise Rejected(lines[fault.output], reason) from None
    if confirm:
        with THREADS.ended():
            completion = confirm_completed(functions, game, poll, partial=partial)
        if completion.lost is not None:
            raise words.loss(completion, functions, partial)
        if completion.searched:
            warnings.warn(
                f"the strategy has no function for {words.variables(completion.searched)}, which"
                " no gate defines; it wins together with functions that a search has found",
                InputWarning,
                stacklevel=3,
            )
    return Strategy(formula, game.variables, functions, partial)


class _Words:
    """Dense variables and literals, as the user knows them."""

    def __init__(self, formula: Formula, game: Game) -> None:
        self._formula, self._game, self._circuit = formula, game, naming(formula)

    def variables(self, variables: list[int]) -> str:
        return self._literals([2 * variable for variable in variables])

    def _literals(self, literals: list[int]) -> str:
        signed = map(self._game.variables.signed, literals[:_SHOWN])
        words = [name_of(self._formula, k) for k in signed]
        return " ".join(words + ["..."] * (len(literals) > _SHOWN))

    def loss(self, completion: Completion, functions: Functions, partial: bool) -> LostPlay:
        table, true = self._game.variables, set(completion.lost or ())
        if functions.universal_wins:
            result = "satisfies the matrix"
        elif self._circuit:
            result = "makes the circuit false"
        else:
            clause = next(clause for clause in self._game.clauses if true.isdisjoint(clause))
            result = f"falsifies `{self._literals(clause)} 0`".replace("` ", "`")
        reason = f"the functions lose a play{' that can be won' * partial}: it {result}"
        if completion.guessed:
            left_out = self.variables(completion.guessed)
            reason += f". The file has no function for {left_out}, so a default was played"
        play = sorted(true, key=lambda k: (table.level(k), table.names[k >> 1]))
        own = (
            k for k in map(table.signed, play) if not self._circuit or abs(k) in self._circuit.names
        )
        return LostPlay(reason, tuple(own))
