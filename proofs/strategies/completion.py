"""Functions for the variables that a strategy leaves out."""

from typing import NamedTuple

from proofs.circuit import FALSE
from proofs.sat.solver import Poll
from proofs.strategies.confirmation import Lost, confirm, confirm_dependencies
from proofs.strategies.definitions import Kind, definitions
from proofs.strategies.functions import Functions, Game
from proofs.strategies.synthesis import extended, synthesize


class Completion(NamedTuple):
    """`guessed` got a plain default, which need not be best. `searched` took a search."""

    guessed: list[int]
    searched: list[int]
    #: A play that is lost, or None if the completed functions are confirmed.
    lost: list[int] | None


def confirm_completed(given: Functions, game: Game, poll: Poll, *, partial: bool) -> Completion:
    """Raises ReadsAhead. Unless something was guessed, a lost play is lost by any completion."""
    confirm_dependencies(given, game)
    missing = [v for v in game.owned_by(given.universal_wins) if v not in given.outputs]
    levels, innermost = game.variables.levels, game.variables.innermost
    if given.universal_wins:
        occurring = {literal >> 1 for clause in game.clauses for literal in clause}
        guessed, inner = [v for v in missing if v in occurring], []
        whole = given._replace(outputs=given.outputs | dict.fromkeys(missing, FALSE))
    else:
        order = definitions(game, missing, True, poll) if missing else []
        free = [each.default >> 1 for each in order if each.kind is Kind.FREE]
        guessed = [v for v in free if levels[v] < innermost]
        inner = [v for v in free if levels[v] == innermost]
        whole = extended(given, order)
    searched: list[int] = []
    try:
        try:
            confirm(whole, game, poll, partial=partial)
        except Lost:
            if not inner or not given.outputs:
                guessed += inner
                raise
            searched = inner
            outer = whole.restricted(
                {*given.outputs, *(v for v in missing if levels[v] < innermost)}
            )
            confirm(synthesize(outer, game, poll, partial=partial), game, poll, partial=partial)
    except Lost as lost:
        return Completion(guessed, searched, lost.play)
    return Completion(guessed, searched, None)
