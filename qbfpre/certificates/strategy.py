"""A strategy as the library's users see it."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, Literal, overload

from proofs.checker.database.numbering import Variables
from proofs.strategies.files.aiger_writer import ascii_aiger, binary_aiger
from proofs.strategies.files.verilog import verilog
from proofs.strategies.functions import Functions
from qbfpre.errors import InputError, printable
from qbfpre.formats.alias_check import guard
from qbfpre.formats.compression import format_suffix
from qbfpre.formats.files import File, open_output
from qbfpre.formats.names import symbols
from qbfpre.formula import Formula, naming


class Strategy:
    """One player's moves, as functions of the opponent's earlier ones.

    It comes from `solve` or `check` with `strategy=True`, or from `Strategy.read`. The gates of a
    QCIR formula are no part of it.
    """

    def __init__(
        self, formula: Formula, variables: Variables, functions: Functions, partial: bool
    ) -> None:
        names, numbers = symbols(formula) or {}, variables.names

        def is_shown(variable: int) -> bool:
            return naming(formula) is None or numbers[variable] in names

        inputs, outputs = (
            [v for _, v in sorted((numbers[v], v) for v in ports) if is_shown(v)]
            for ports in (functions.inputs, functions.outputs)
        )
        self._formula, self._partial = formula, partial
        self._functions = functions._replace(
            inputs={v: functions.inputs[v] for v in inputs},
            outputs={v: functions.outputs[v] for v in outputs},
        ).compacted()
        self._numbers = {v: int(numbers[v]) for v in inputs + outputs}
        self._levels = {v: int(variables.levels[v]) for v in self._numbers}
        self._symbols = {v: names.get(k, str(k)) for v, k in self._numbers.items()}
        self._ports: dict[int | str, int] = {k: v for v, k in self._numbers.items()}
        self._ports.update({name: v for v, name in self._symbols.items() if names})
        self._variables, self._has_names = variables, bool(names)

    @staticmethod
    def read(
        formula: Formula | File, file: File, *, partial: bool = False, confirm: bool = True
    ) -> "Strategy":
        """From anybody's AIGER file. Raises ProofError if it is malformed, or if it can lose.

        `partial` is as for `check`. With `confirm=False` it is not put to a SAT solver.
        """
        from qbfpre.certificates.strategy_files import read_strategy

        return read_strategy(formula, file, partial, confirm)

    @property
    def player(self) -> Literal["e", "a"]:
        """Whose it is: "e" for Skolem functions, and "a" for Herbrand functions."""
        return "a" if self._functions.universal_wins else "e"

    @property
    def partial(self) -> bool:
        """Whether it is only known to win the plays that can be won."""
        return self._partial

    @property
    def inputs(self) -> tuple[int, ...]:
        """The opponent's variables."""
        return tuple(self._numbers[v] for v in self._functions.inputs)

    @property
    def outputs(self) -> tuple[int, ...]:
        """The variables that it has a function for."""
        return tuple(self._numbers[v] for v in self._functions.outputs)

    @property
    def num_gates(self) -> int:
        """The AND gates of its circuit."""
        return self._functions.gate_count()

    @overload
    def move(self, values: Mapping[Any, bool]) -> dict[int | str, bool]: ...

    @overload
    def move(self, values: Iterable[int] = ()) -> tuple[int, ...]: ...

    def move(
        self, values: Mapping[Any, bool] | Iterable[int] = ()
    ) -> dict[int | str, bool] | tuple[int, ...]:
        """The values of the player's next block, after these of all the opponent's blocks so far.

        Literals give literals. A mapping from numbers or names to truth values gives a dict, by
        names if the formula has them and no number was given. The player's own earlier values may
        be among those given. If it is not the player's turn, the move is empty.
        """
        given = self._given(values)
        inputs, levels = self._functions.inputs, self._levels
        last = max((levels[v] for v in given if v in inputs), default=-1)
        missing = min((v for v in inputs if v not in given), key=levels.__getitem__, default=None)
        if missing is not None and levels[missing] <= last:
            raise InputError(f"the opponent's variable {self._symbols[missing]} has no value")
        horizon = self._variables.innermost + 1 if missing is None else levels[missing]
        played = self._functions.play({v for v, value in given.items() if value})
        own = {k >> 1: k & 1 == 0 for k in played if k >> 1 not in inputs}
        for v in given.keys() & own.keys():
            if levels[v] < horizon and given[v] != own[v]:
                raise InputError(f"the strategy gives {self._symbols[v]} the other value")
        move = {v: value for v, value in own.items() if last < levels[v] < horizon}
        if not isinstance(values, Mapping):
            return tuple(self._numbers[v] * (1 if value else -1) for v, value in move.items())
        by_name = self._has_names and all(isinstance(key, str) for key in values)
        keys: Mapping[int, int | str] = self._symbols if by_name else self._numbers
        return {keys[v]: value for v, value in move.items()}

    def _given(self, values: Mapping[Any, bool] | Iterable[int]) -> dict[int, bool]:
        if isinstance(values, str | bytes) or not isinstance(values, Iterable):
            raise InputError("the values are literals, or a mapping from variables to truth values")
        given: dict[int, bool] = {}
        for key, value in values.items() if isinstance(values, Mapping) else map(_pair, values):
            if value not in (False, True):
                raise InputError(f"the value of {printable(key)} must be True or False")
            if (variable := self._ports.get(key)) is None:
                if not isinstance(key, int) or not self._is_left_out(key):
                    raise InputError(f"the strategy has no variable {key!r}")
            elif given.setdefault(variable, bool(value)) != value:
                raise InputError(f"the variable {self._symbols[variable]} has both values")
        return given

    def _is_left_out(self, number: int) -> bool:
        return 0 < number <= self._formula.num_variables and self._variables.find(number) != 0

    def write(self, file: File) -> None:
        """As binary AIGER if the name ends in `.aig`, Verilog for `.v`, and else as ASCII AIGER."""
        guard({"IN": self._formula}, {"the strategy": file})
        name = os.fspath(file) if isinstance(file, str | os.PathLike) else getattr(file, "name", "")
        writer = {".aig": binary_aiger, ".v": verilog}.get(format_suffix(str(name)))
        functions, largest = self._functions, self._formula.num_variables
        data = (
            writer(functions, self._symbols)
            if writer
            else ascii_aiger(functions, self._symbols, self._numbers, largest)
        )
        with open_output(file) as stream:
            stream.write(data)

    def __repr__(self) -> str:
        kind = "Herbrand" if self.player == "a" else "partial Skolem" if self.partial else "Skolem"
        counts = len(self._functions.outputs), len(self._functions.inputs), self.num_gates
        return "<Strategy: {1} {0} functions of {2} inputs, {3} gates>".format(kind, *counts)


def _pair(literal: object) -> tuple[int, bool]:
    if isinstance(literal, bool) or not isinstance(literal, Integral):
        raise InputError(f"{literal!r} is no literal; names go in a mapping to truth values")
    return abs(int(literal)), int(literal) > 0
