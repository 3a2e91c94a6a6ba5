"""Functions for innermost existentials, by repairing them until no play wins against them.

The variables stand in the order of `definitions.py`, and each is its default unless a rule says
otherwise. A *verifier* looks for values of the other variables under which a clause fails. A second
solver, which has the matrix, then names earlier values that a free variable's default cannot go
with. That is a new rule for the variable.

Invariant: every rule follows from the matrix and the half gates, which lose no play that can be
won. A new rule is false in the verifier's model, where all old ones hold, so the loop ends.
"""

from typing import Final, final

from mypy_extensions import i64

from proofs.circuit import FALSE, TRUE, Circuit
from proofs.sat.memory import require_memory
from proofs.sat.solver import Poll, Solver
from proofs.strategies import aig
from proofs.strategies.confirmation import Lost
from proofs.strategies.definitions import Definition, Kind, definitions, follow, open_clauses
from proofs.strategies.functions import Functions, Game

_NO_LIMIT: Final = -1
_STEPS_A_POLL: Final = 4096


def extended(given: Functions, order: list[Definition]) -> Functions:
    """With a function for each of these definitions, which replaces any that is given."""
    functions = given.compacted()
    signals = functions.inputs | functions.outputs
    for definition in order:
        follow(definition, functions.circuit, signals)
    outputs = {v: signal for v, signal in signals.items() if v not in functions.inputs}
    return functions._replace(outputs=outputs).compacted()


def synthesize(given: Functions, game: Game, poll: Poll, *, partial: bool) -> Functions:
    """Functions for the existentials that have none, all of the innermost level. Not confirmed.

    Raises Lost if none will do. With `partial`, a play counts only if it can be won at all.
    """
    missing = [v for v in game.owned_by(False) if v not in given.outputs]
    repair = _Repair(given, game, definitions(game, missing, True, poll), poll)
    if partial:
        repair.excuse_lost_plays()
    while repair.refine():
        require_memory()
    return extended(given, repair.order)


@final
class _Encoding:
    """A growing circuit in a SAT solver, with a signal for each variable."""

    def __init__(self, circuit: Circuit, signals: dict[int, int], poll: Poll) -> None:
        self.circuit, self.signals = circuit, signals
        self.solver, self._poll = Solver(poll), poll
        self._encoded = aig.FIRST
        self._clauses: i64 = 0
        self.add([TRUE])

    def signal(self, literal: int) -> int:
        return self.signals[literal >> 1] ^ (literal & 1)

    def image(self, clause: list[int]) -> list[int]:
        return [self.signal(literal) for literal in clause]

    def add(self, clause: list[int]) -> None:
        self._clauses += 1
        if self._clauses % _STEPS_A_POLL == 0:
            self._poll()
            require_memory()
        self.solver.add_clause([aig.number(signal) for signal in clause])

    def solve(self, assumptions: list[int]) -> bool:
        for gate, left, right in aig.gates(self.circuit, self._encoded):
            self.add([gate ^ 1, left])
            self.add([gate ^ 1, right])
            self.add([gate, left ^ 1, right ^ 1])
        self._encoded = self.circuit.node_count()
        numbers = [aig.number(signal) for signal in assumptions]
        return bool(self.solver.solve(numbers, _NO_LIMIT, _NO_LIMIT))


@final
class _Repair:
    def __init__(self, given: Functions, game: Game, order: list[Definition], poll: Poll) -> None:
        self._given, self._game, self._poll = given, game, poll
        self.order = [each._replace(rules=list(each.rules)) for each in order]
        self._places = {each.default >> 1: place for place, each in enumerate(order)}
        self._known = [*given.inputs, *given.outputs]
        goals = list(open_clauses(game, order, poll))
        circuit = Circuit()
        self._matrix = _Encoding(circuit, {v: circuit.leaf() for v in self._known}, poll)
        _relax(order, circuit, self._matrix.signals)
        for clause in goals:
            self._matrix.add(self._matrix.image(clause))
        start = given.compacted()
        self._verifier = verifier = _Encoding(start.circuit, start.inputs | start.outputs, poll)
        #: By free variable, a leaf for "no rule that is yet to come forces it". It is assumed.
        self._unforced: dict[int, int] = {}
        for each in order:
            follow(each, verifier.circuit, verifier.signals)
            if each.kind is Kind.FREE:
                leaf = self._unforced[each.default >> 1] = verifier.circuit.leaf()
                signal = verifier.circuit.and_(verifier.signal(each.default), leaf)
                verifier.signals[each.default >> 1] = signal ^ (each.default & 1)
        verifier.add([aig.some(verifier.circuit, verifier.image(clause)) ^ 1 for clause in goals])

    def excuse_lost_plays(self) -> None:
        """The verifier must also show values that satisfy the matrix."""
        game, verifier, order = self._game, self._verifier, self.order
        if self._given.outputs:
            order = definitions(game, game.owned_by(False), True, self._poll)
        rivals = {v: verifier.signals[v] for v in self._given.inputs}
        _relax(order, verifier.circuit, rivals)
        for clause in open_clauses(game, order, self._poll):
            verifier.add([rivals[literal >> 1] ^ (literal & 1) for literal in clause])

    def refine(self) -> bool:
        """Tell whether there was a counterexample."""
        verifier = self._verifier
        if not verifier.solve(list(self._unforced.values())):
            return False
        model = verifier.solver.model()

        def true(variable: int) -> int:
            signal = verifier.signals[variable]
            is_true = signal >> 1 <= len(model) and model[(signal >> 1) - 1] > 0
            return 2 * variable + (is_true == (signal & 1 == 1))

        known = [true(variable) for variable in self._known]
        chosen = [true(each.default >> 1) for each in self.order]
        defaults = [k for k in chosen if k >> 1 in self._unforced and self._is_default(k)]
        core = self._core(known + defaults)
        place = max([self._places.get(k >> 1, -1) for k in core], default=-1)
        if place < 0:
            raise Lost(known + chosen)
        # Gates near the variable explain more at once than the inputs that decide them.
        nearer = self._core((known + chosen[: place + 1])[::-1])
        self._learn(place, nearer if chosen[place] in nearer else core)
        return True

    def _is_default(self, literal: int) -> bool:
        return self.order[self._places[literal >> 1]].default == literal

    def _core(self, literals: list[int]) -> list[int]:
        """Some of them that the matrix refutes. Early ones are preferred."""
        by_signal: dict[int, int] = {}
        for literal in literals:
            signal = self._matrix.signal(literal)
            if signal != TRUE and (signal not in by_signal or self._is_leaf(literal)):
                by_signal[signal] = literal
        assert FALSE not in by_signal, "both solvers have the same gates"
        is_satisfiable = self._matrix.solve(list(by_signal))
        assert not is_satisfiable, "a clause fails under these values"
        return [by_signal[2 * abs(k) + (k < 0)] for k in self._matrix.solver.core()]

    def _is_leaf(self, literal: int) -> bool:
        return literal >> 1 in self._unforced or literal >> 1 not in self._places

    def _learn(self, place: int, core: list[int]) -> None:
        definition, verifier = self.order[place], self._verifier
        rule, variable = [literal ^ 1 for literal in core], definition.default >> 1
        definition.rules.append(rule)
        self._matrix.add(self._matrix.image(rule))
        body = aig.some(verifier.circuit, verifier.image([k for k in rule if k >> 1 != variable]))
        old, new = self._unforced[variable], verifier.circuit.leaf()
        self._unforced[variable] = new
        verifier.add([old ^ 1, body])
        verifier.add([old ^ 1, new])
        verifier.add([old, body ^ 1, new ^ 1])


def _relax(order: list[Definition], circuit: Circuit, signals: dict[int, int]) -> None:
    """Gates follow their inputs, and each free variable is a new leaf."""
    for definition in order:
        if definition.kind is Kind.FREE:
            signals[definition.default >> 1] = circuit.leaf()
        else:
            follow(definition, circuit, signals)
