"""The incremental solver. `preparation.py` says when it keeps its preprocessed formula."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self, Unpack

from qbfpre.certificates.outputs import EITHER_STRATEGY
from qbfpre.certificates.strategy_request import StrategyRequest
from qbfpre.core.freezing import MAX_UNUSED
from qbfpre.core.monitoring import Monitor, ProgressFunction, StopFunction
from qbfpre.core.naming import given_names, numbered_literals
from qbfpre.errors import InputError, InputWarning, OptionError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File
from qbfpre.formats.names import universal_unit_warning, warn_of_universal_unit
from qbfpre.formats.reading import as_formula
from qbfpre.formula import Formula, Names, numbers_by_name
from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options, Overrides
from qbfpre.queries.backend import Backend
from qbfpre.queries.clause_stack import ClauseStack, Snapshot
from qbfpre.queries.preparation import Preparation
from qbfpre.queries.shrinking import shrunk
from qbfpre.solvers.deadline import GaveUp
from qbfpre.solvers.external import SolverError
from qbfpre.solvers.outer_assignment import outermost
from qbfpre.solvers.requested import RequestedCertificates

Literals = Iterable[int | str]


@dataclass
class _Answer:
    state: Snapshot
    assumptions: list[int]
    verdict: bool
    core: list[int]
    #: Values that are known to extend to a winning move, if the outermost block is the winner's.
    move: list[int]

    def formula(self) -> Formula:
        return self.state.formula.assume(self.assumptions)


class Solver:
    """Asks many questions about a formula that may change between them, in the manner of pysat.

    The options are those of `solve`, and `time_limit` holds for each call. `freeze` names the
    variables that assumptions and later clauses are expected to have, by default the outermost
    block; it affects only the speed. A call that raises leaves the solver as it was.
    """

    def __init__(
        self,
        formula: Formula | File | None = None,
        options: Options | None = None,
        *,
        bootstrap_with: Iterable[Literals] = (),
        solver: str | Sequence[str] | None = None,
        jobs: int | None = None,
        **overrides: Unpack[Overrides],
    ) -> None:
        options = settings.merged(options, overrides)
        self._backend = Backend(options, solver, jobs)
        is_empty, formula = formula is None, Formula() if formula is None else as_formula(formula)
        warn_of_universal_unit(formula)
        self._open_stack: ClauseStack | None = ClauseStack(formula)
        self._numbers = numbers_by_name(formula)
        self.append_formula(bootstrap_with)
        largest = max(self.nof_vars(), MAX_UNUSED if is_empty else 0)  # they may be yet to come
        expected = numbered_literals(options.freeze, lambda: self._numbers, largest, "freeze")
        self._expected = set(map(abs, expected))
        #: One for assumptions in the outermost block (False), and one for deeper ones (True).
        self._preparations: dict[bool, Preparation] = {}
        self._has_wasted_one = False
        self._answer: _Answer | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Free its memory and end its threads. It cannot be used afterwards."""
        self._open_stack, self._preparations, self._answer = None, {}, None

    @property
    def formula(self) -> Formula:
        """As it is now, with any free variables in an outermost existential block."""
        return self._stack.snapshot().formula

    def nof_vars(self) -> int:
        """The largest variable so far."""
        return self._stack.num_variables

    def nof_clauses(self) -> int:
        return len(self._stack)

    def add_clause(self, clause: Literals) -> None:
        """A variable that is in no block is existential and outermost."""
        self._add([clause])

    def append_formula(self, clauses: Iterable[Literals]) -> None:
        """Add each clause of a list or of a pysat `CNF`."""
        self._add(clauses)

    def add_block(
        self,
        quantifier: str,
        variables: Iterable[int],
        *,
        at: int | None = None,
        names: Names | None = None,
    ) -> None:
        """Quantify new or free variables by "a" or "e", innermost or before the block `at`.

        Blocks count from 0, and neighbours with one quantifier are one block. `pop` leaves them.
        """
        stack = self._stack
        block = [v for _, each in Formula([(quantifier, variables)]).prefix for v in each]
        at = len(stack.blocks) if at is None else at
        if not isinstance(at, int) or not 0 <= at <= len(stack.blocks):
            raise OptionError(f"`at` must be from 0 to {len(stack.blocks)}, not {at!r}")
        for variable in filter(stack.quantifiers.__contains__, block):
            raise InputError(f"variable {variable} is in a block already")
        new_names = {} if names is None else given_names(names)
        all_names = given_names(stack.names | new_names) if new_names else stack.names
        if any(variable in stack.free for variable in block):
            self._drop_preparations(0)
        if new_names:
            self._numbers = {name: number for number, name in all_names.items()}
        stack.quantify(quantifier, block, at, all_names)

    def push(self) -> None:
        """The clauses that are added from now on last until the matching `pop`."""
        self._stack.push()

    def pop(self) -> None:
        if not self._stack.marks:
            raise OptionError("cannot pop: nothing is pushed")
        self._drop_preparations(self._stack.marks[-1] + 1)
        self._stack.pop()

    def solve(
        self,
        assumptions: Literals = (),
        *,
        progress: ProgressFunction | None = None,
        stop: StopFunction | None = None,
    ) -> bool | None:
        """The truth value when the assumptions, of any block, are constants.

        None if the time limit or `stop` ends the call, or the solver gives up.
        """
        literals = self._literals(assumptions, "assume")
        self._backend.start(Monitor(progress, stop))
        try:
            self._answer = self._ask(self._stack.snapshot(), literals)
        except GaveUp:
            self._answer = None
        return self.get_status()

    def get_status(self) -> bool | None:
        """What the last `solve` returned. The next four methods tell of that call too."""
        return self._answer.verdict if self._answer else None

    def get_model(self) -> list[int] | None:
        """If it was true: the assumptions, and the first move if that is existential."""
        if not self._answer or not self._answer.verdict:
            return None
        return sorted([*self._answer.assumptions, *(self.get_move() or ())], key=abs)

    def get_move(
        self, *, progress: ProgressFunction | None = None, stop: StopFunction | None = None
    ) -> list[int] | None:
        """The winner's values for the block that is outermost under the assumptions.

        None if that block is the loser's. This may have to solve, and raises if it cannot.
        """
        self._backend.start(Monitor(progress, stop))
        if (answer := self._answer) is None:
            return None
        assumed = set(map(abs, answer.assumptions))
        left = [(q, [v for v in block if v not in assumed]) for q, block in answer.state.prefix]
        goal, block = outermost(Formula(left))
        if goal != answer.verdict:
            return None
        if len(answer.move) < len(block):
            with self._backend.completing("there is no move"):
                rest = self._backend.solve(answer.formula().assume(answer.move), move=True)
            if rest.verdict != goal:
                raise SolverError("the solver's verdicts contradict each other")
            answer.move += rest.assignment
        assert len(answer.move) == len(block)
        return sorted(answer.move, key=abs)

    def get_core(
        self,
        *,
        minimal: bool = False,
        progress: ProgressFunction | None = None,
        stop: StopFunction | None = None,
    ) -> list[int] | None:
        """If it was false: some of the assumptions, under which it is false too.

        With `minimal`, no existential one can go; that takes more solving.
        """
        self._backend.start(Monitor(progress, stop))
        if (answer := self._answer) is None or answer.verdict:
            return None
        if not minimal:
            return list(answer.core)
        universals = {v for q, block in answer.state.prefix if q == "a" for v in block}
        fixed = [literal for literal in answer.core if abs(literal) in universals]

        def is_false(part: list[int]) -> list[int] | None:
            formula = answer.state.formula.assume([*fixed, *part])
            return None if self._backend.solve(formula).verdict else part

        with self._backend.completing("the core is not minimal"):
            needed = shrunk((k for k in answer.core if abs(k) not in universals), is_false)
        return list(filter({*fixed, *needed}.__contains__, answer.core))

    def certify(
        self,
        *,
        qrat: File | None = None,
        qratplus: File | None = None,
        skolem: File | None = None,
        herbrand: File | None = None,
        progress: ProgressFunction | None = None,
        stop: StopFunction | None = None,
    ) -> Formula:
        """Write a checked proof or strategy, as `qbfpre.solve` does, and return what it is about.

        That is the formula of the last `solve`, under its assumptions. It is solved afresh.
        """
        files = {"--qrat": qrat, "--qratplus": qratplus, "--skolem": skolem, "--herbrand": herbrand}
        if (answer := self._answer) is None:
            raise OptionError("there is no answer to certify; call `solve` first")
        if qrat is not None and qratplus is not None:
            raise OptionError("a run writes one proof: QRAT or QRAT+, not both")
        kind, fitting = ("skolem", skolem) if answer.verdict else ("herbrand", herbrand)
        if qrat is None and qratplus is None and fitting is None:
            raise OptionError(f"to certify this answer, pass `qrat`, `qratplus` or `{kind}`")
        guard({}, files, EITHER_STRATEGY)
        self._backend.start(Monitor(progress, stop))
        formula, requested = answer.formula(), RequestedCertificates(qrat, qratplus)
        strategy = StrategyRequest(skolem, herbrand).fitted(formula, None)
        with self._backend.completing("there is no certificate"):
            self._backend.certify(
                formula, answer.verdict, requested, None if fitting is None else strategy
            )
        return formula

    @property
    def _stack(self) -> ClauseStack:
        if self._open_stack is None:
            raise OptionError("the solver has been deleted")
        return self._open_stack

    def _literals(self, given: Literals, verb: str) -> list[int]:
        return numbered_literals(given, lambda: self._numbers, self._stack.num_variables, verb)

    def _add(self, clauses: Iterable[Literals]) -> None:
        def numbered(clause: Literals) -> list[int]:
            if isinstance(clause, str | bytes):
                raise InputError(f"a clause is a list of literals, not {clause!r}")
            return [self._literals([k], "use")[0] if isinstance(k, str) else k for k in clause]

        stack = self._stack
        if getattr(clauses, "atmosts", None):
            raise InputError("cardinality constraints must be encoded as clauses first")
        try:
            checked = Formula((), map(numbered, clauses))
        except TypeError:
            raise InputError(f"expected a list of clauses, not {type(clauses).__name__}") from None
        added = list(map(tuple, checked.clauses))
        for clause in added:
            if len(clause) == 1 and stack.quantifiers.get(abs(clause[0])) == "a":
                warnings.warn(universal_unit_warning(str(clause[0])), InputWarning, stacklevel=3)
                break
        stack.add(added, checked.num_variables)

    def _drop_preparations(self, least_size: int) -> None:
        for kind, preparation in list(self._preparations.items()):
            if preparation.size >= least_size:
                self._drop(kind)

    def _drop(self, kind: bool) -> None:
        if (preparation := self._preparations.pop(kind, None)) and not kind:
            self._has_wasted_one, self._expected = preparation.questions <= 1, set()

    def _ask(self, state: Snapshot, assumptions: list[int]) -> _Answer:
        """Preparing pays only over several questions. Where it may not, it waits for the second."""
        assumed = set(map(abs, assumptions))
        is_deep = not assumed <= state.outermost
        preparation = self._preparations.get(is_deep)
        if preparation is None or not preparation.fits(state, assumed):
            self._drop(is_deep)
            frozen = assumed | (self._expected & state.outermost or state.outermost)
            preparation = self._preparations[is_deep] = Preparation(state, frozen, self._backend)
        preparation.questions += 1
        if preparation.questions == 1 and (is_deep or self._has_wasted_one):
            verdict = self._backend.solve(state.formula.assume(assumptions)).verdict
            return _Answer(state, assumptions, bool(verdict), assumptions, [])
        outcome, settled = preparation.ask(state, assumptions)
        # A deeper variable was set out of its turn, so it stays even if the reason lacks it.
        reason, true = set(outcome.reason), set(outcome.move)
        core = [k for k in assumptions if k in reason or abs(k) not in state.outermost]
        move = [v if v in true else -v for v in settled - assumed] if outcome.wins else []
        return _Answer(state, assumptions, outcome.wins == state.goal, core, move)
