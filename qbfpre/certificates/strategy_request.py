"""What a caller of `solve` or `check` asks of a strategy, and the way from functions to that."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from numbers import Integral

from proofs.sat.solver import Poll
from proofs.strategies.confirmation import confirm, is_quickly_confirmed, try_random_plays
from proofs.strategies.functions import Functions, Game, game_of
from proofs.strategies.shrinking import shrunk
from qbfpre.certificates.strategy import Strategy
from qbfpre.errors import OptionError
from qbfpre.formats.files import File
from qbfpre.formula import Formula, flat, free_variables, naming

#: Only to load a larger circuit into a SAT solver takes longer than to check its proof.
_MOST_TRIED_GATES = 100_000


@dataclass(frozen=True)
class StrategyRequest:
    skolem: File | None = None
    herbrand: File | None = None
    #: Whether the result is to have the strategy, whoever wins.
    keeps: bool = False
    #: The numbers of the variables whose functions are wanted, or None for all.
    outputs: Collection[int] | None = None
    partial: bool = False

    def wants(self, verdict: bool) -> bool:
        """That player's functions. A partial strategy is always the existential player's."""
        if verdict:
            return self.keeps or self.skolem is not None
        return self.herbrand is not None or (self.keeps and not self.partial)

    def fitted(self, formula: Formula, outputs: Iterable[int | str] | None) -> "StrategyRequest":
        """With these outputs. Raises OptionError if the request does not fit the formula."""
        if self.partial:
            if self.herbrand is not None or not self.wants(True):
                raise OptionError("--partial goes with --skolem, and not with --herbrand")
            require_specification(formula)
        if outputs is None:
            return self
        if isinstance(outputs, str | bytes) or not isinstance(outputs, Iterable):
            raise OptionError(f"outputs takes a list of variables, not {outputs!r}")
        if not self.wants(True) and not self.wants(False):
            raise OptionError("--outputs belongs to --skolem or --herbrand")
        kinds = dict.fromkeys(free_variables(formula), "e")
        kinds |= {v: quantifier for quantifier, block in formula.prefix for v in block}
        numbers = {name: k for k, name in formula.names.items()}
        chosen: set[int] = set()
        for given in outputs:
            number = numbers.get(given) if isinstance(given, str) else given
            if not isinstance(number, Integral) or number not in kinds or _is_gate(formula, number):
                raise OptionError(
                    f"--outputs names {given!r}, but the formula has no such variable"
                )
            if not self.wants(kinds[number] == "e"):
                kind = "existential" if kinds[number] == "e" else "universal"
                raise OptionError(f"--outputs names {given!r}, which is {kind}, and so an input")
            chosen.add(int(number))
        if not chosen:
            raise OptionError("--outputs names no variable")
        return replace(self, outputs=chosen)

    def finished(
        self, formula: Formula, functions: Functions, poll: Poll, partial: bool = False
    ) -> Strategy:
        """Shrunk, and then confirmed. Raises Rejected if the functions are wrong."""
        game = game_of(flat(formula), poll)
        kept = self._kept(formula, game, functions)
        functions = shrunk(functions, game, kept, poll)
        confirm(functions, game, poll, partial=partial)
        return Strategy(formula, game.variables, functions.restricted(kept), partial)

    def from_proof(self, formula: Formula, derived: Functions, poll: Poll) -> tuple[Strategy, bool]:
        """As `finished`, for the functions of a checked proof; and whether SAT calls confirmed it.

        Those calls may have to find the whole proof again, so they get a budget. If it runs out,
        the proof vouches for the functions, but only as they were derived: they are not shrunk.
        """
        game = game_of(flat(formula), poll)
        kept = self._kept(formula, game, derived)
        if derived.gate_count() <= _MOST_TRIED_GATES:
            functions = shrunk(derived, game, kept, poll)
            if is_quickly_confirmed(functions, game, poll):
                return Strategy(formula, game.variables, functions.restricted(kept), False), True
        try_random_plays(derived, game, poll)
        return Strategy(formula, game.variables, derived.restricted(kept), False), False

    def _kept(self, formula: Formula, game: Game, functions: Functions) -> set[int]:
        circuit, numbers = naming(formula), game.variables.names
        wanted = circuit.names if circuit and self.outputs is None else self.outputs
        return {v for v in functions.outputs if wanted is None or numbers[v] in wanted}

    def unwritten(self, verdict: bool) -> list[str]:
        """A note on the loser's strategy, if that was asked for."""
        if self.partial and not verdict:
            return ["the formula is false: the functions win for the inputs for which any could"]
        if (self.herbrand if verdict else self.skolem) is None:
            return []
        kind = "Herbrand" if verdict else "Skolem"
        return [f"the formula is {str(verdict).lower()}: it has no {kind} functions"]

    def deliver(self, strategy: Strategy) -> None:
        """Write it, if its player has a file."""
        if (file := self.skolem if strategy.player == "e" else self.herbrand) is not None:
            strategy.write(file)


def _is_gate(formula: Formula, number: int) -> bool:
    return (circuit := naming(formula)) is not None and number not in circuit.names


def require_specification(formula: Formula) -> None:
    """Raises OptionError unless the prefix is ∀X ∃Y. Either block may be empty."""
    blocks = "".join(quantifier for quantifier, _ in formula.prefix)
    is_free = "a" in blocks and bool(free_variables(formula))
    if is_free or blocks not in ("", "a", "e", "ae"):
        shown = ("e" * is_free + blocks.removeprefix("e" * is_free)).translate({97: "∀", 101: "∃"})
        remark = ", since free variables are outermost" if is_free else ""
        shown = shown if len(shown) < 10 else f"{shown[:6]}…"
        raise OptionError(f"--partial needs the prefix ∀∃, but the formula has {shown}{remark}")
