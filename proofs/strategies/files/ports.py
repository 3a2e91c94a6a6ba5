"""Which variable each input and output of somebody's AIGER file stands for.

No reading can make a false claim pass, since the functions are confirmed afterwards.
"""

from collections.abc import Callable, Container, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from proofs.circuit import FALSE, TRUE, Circuit
from proofs.rejection import Rejected, quoted
from proofs.strategies import aig
from proofs.strategies.files.aiger_reader import Aiger, Port
from proofs.strategies.functions import Functions, Game

#: CADET and CAQE add a constant output of this name: 1 for Skolem functions, and 0 for Herbrand's.
_RESULT = "result"
#: A port for something that no clause depends on: an unused number, or a gate under another name.
_IGNORED = 0
#: The same for a variable that is assumed to be true. As an input, any other is false.
_ASSUMED = -1


class Bound(NamedTuple):
    functions: Functions
    #: By variable, the line of its output.
    lines: dict[int, int]


def bind(
    file: Aiger, game: Game, largest: int, names: Mapping[int, str], true: Container[int]
) -> Bound:
    """`names` are a circuit's, by number, and `largest` is the formula's count of variables.

    `true` has the numbers that have left the formula as true constants.
    The first reading that fits holds. If none does, the first one's rejection is raised.
    """

    def find(number: int) -> int:
        return _ASSUMED if number in true else game.variables.find(number)

    rejections = []
    by_name = {name: find(number) for number, name in names.items()}

    def by_number(symbol: str) -> int | None:
        if not _is_numeral(symbol) or not 0 < int(symbol) <= largest:
            return None
        return find(int(symbol))

    def by_numeral(symbol: str) -> int | None:
        return by_name.get(symbol, _IGNORED if _is_numeral(symbol) else None)

    lookups: list[Callable[[str], int | None]]
    lookups = [by_name.get, by_number, by_numeral] if names else [by_number]
    for reading in _readings(file, game, lookups, set(by_name.values())):
        try:
            return reading()
        except Rejected as rejected:
            rejections.append(rejected)
    raise rejections[0]


def _is_numeral(symbol: str) -> bool:
    return symbol.isascii() and symbol.isdigit() and len(symbol) <= 10


def _readings(
    file: Aiger, game: Game, lookups: list[Callable[[str], int | None]], named: set[int]
) -> Iterator[Callable[[], Bound]]:
    has_symbols = any(port.symbol is not None for port in file.inputs + file.outputs)
    if has_symbols or not file.is_binary:
        if not has_symbols and len(lookups) > 1:  # numerals as names go before the encoding's own
            lookups = [lookups[0], *lookups[:0:-1]]
        for lookup in lookups:
            yield partial(_by_symbols, file, game, lookup)
    if not has_symbols:
        for universal in (False, True):
            yield partial(_by_position, file, game, universal, named)


def _by_symbols(file: Aiger, game: Game, lookup: Callable[[str], int | None]) -> Bound:
    """A port without a symbol goes by its literal, as in QBFcert."""
    outputs, universal_wins = list(file.outputs), None
    last = outputs[-1] if outputs else None
    if last and last.symbol == _RESULT and last.literal < 2 and lookup(_RESULT) is None:
        universal_wins = outputs.pop().literal == 0
    if not file.outputs:  # CADET's form for a formula without universals
        outputs = [Port(2 * k, gate.line, None) for k, gate in file.gates.items()]

    def variable(port: Port, is_output: bool) -> tuple[int, Port]:
        if port.symbol is None and (port.literal & 1 or port.literal == 0 or file.is_binary):
            kind = "output" if is_output else "input"
            raise Rejected(port.line, f"the {kind} {port.literal} needs a symbol for its variable")
        symbol = port.symbol or str(port.literal >> 1)
        if (found := lookup(symbol)) is None:
            raise Rejected(port.line, f"the formula has no variable {quoted(symbol.encode())}")
        return found, port._replace(symbol=symbol)

    ins = [variable(port, False) for port in file.inputs]
    outs = [variable(port, True) for port in outputs]
    if universal_wins is None:
        levels = game.variables.levels
        sides = [levels[v] & 1 == 1 for v, _ in outs if v > 0] or [
            levels[v] & 1 == 0 for v, _ in ins if v > 0
        ]
        universal_wins = sides[0] if sides else not all(game.clauses)
    return _functions(file, game, universal_wins, ins, outs)


def _by_position(file: Aiger, game: Game, universal_wins: bool, named: set[int]) -> Bound:
    """All variables, in the order of their numbers: what is left when a tool drops the symbols."""
    inputs, outputs = (
        [v for v in game.owned_by(side) if not named or v in named]
        for side in (not universal_wins, universal_wins)
    )
    if (len(inputs), len(outputs)) != (len(file.inputs), len(file.outputs)):
        raise Rejected(0, "the ports have no symbols, and their counts fit neither player")
    ins, outs = zip(inputs, file.inputs, strict=True), zip(outputs, file.outputs, strict=True)
    return _functions(file, game, universal_wins, list(ins), list(outs))


def _functions(
    file: Aiger,
    game: Game,
    universal_wins: bool,
    ins: list[tuple[int, Port]],
    outs: list[tuple[int, Port]],
) -> Bound:
    """An input that is the winner's own variable is a free choice in QBFcert. It becomes false."""
    seen: set[int] = set()
    for ports in (ins, outs):
        for variable, port in ports:
            shown = quoted((port.symbol or "").encode())
            if variable > 0 and variable in seen:
                raise Rejected(port.line, f"a second port stands for the variable {shown}")
            seen.add(variable)
            if (
                variable > 0
                and ports is outs
                and game.variables.levels[variable] & 1 != universal_wins
            ):
                kind = "existential" if universal_wins else "universal"
                raise Rejected(port.line, f"the output {shown} is {kind}: it is the opponent's")
    circuit = Circuit()
    inputs = {v: circuit.leaf() for v in game.owned_by(not universal_wins)}
    signals = {0: FALSE} | {
        port.literal >> 1: inputs.get(v, TRUE if v == _ASSUMED else FALSE) for v, port in ins
    }

    def signal(literal: int) -> int:
        return signals[literal >> 1] ^ (literal & 1)

    for index, gate in file.gates.items():
        signals[index] = aig.conjoin(circuit, signal(gate.left), signal(gate.right))
    outputs = {v: signal(port.literal) for v, port in outs if v > 0}
    functions = Functions(universal_wins, circuit, inputs, outputs).compacted()
    return Bound(functions, {v: port.line for v, port in outs})
