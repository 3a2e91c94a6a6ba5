"""The SAT solver, in the store's spelling of literals and under its budget.

When the run is interrupted, or the solver runs short of memory or disk, a method raises
`Abandoned`.
"""

import errno
from collections.abc import Callable, Generator
from functools import partial
from typing import Final, TypeAlias, TypeVar, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.flat import FlatQbf
from proofs.sat.memory import require_memory
from proofs.sat.solver import DiskError, Solver
from qbfpre.core.budget import Abandoned, Budget

T = TypeVar("T")
#: Work that pauses now and then, and goes on from there. It ends with its result.
Pausing: TypeAlias = Generator[None, None, T]

UNKNOWN: Final = 0
SATISFIABLE: Final = 10
UNSATISFIABLE: Final = 20

# The solver's work in ticks, and how much of it may pass between two counts.
_TICKS_PER_CALL: Final = 1000
TICKS_PER_CLAUSE: Final = 50
_TICKS_PER_PROPAGATION: Final = 10
_TICKS_PER_CONFLICT: Final = 2000
_SLICE: Final = 3_000_000
_MEMORY_PERIOD: Final = 1_000_000


def signed(literal: i64) -> int:
    return -(literal >> 1) if literal & 1 else literal >> 1


def _all_signed(literals: Buffer) -> list[int]:
    return [signed(literals.at(k)) for k in range(literals.size)]


def unsigned(literal: i64) -> i64:
    return 2 * literal if literal > 0 else 1 - 2 * literal


def from_signed(clause: list[int], into: Buffer) -> Buffer:
    """A clause of signed integers, in the store's spelling."""
    into.clear()
    for literal in clause:
        into.push(unsigned(literal))
    return into


def _or_abandon(job: Callable[[], T]) -> T:
    """Want of memory or disk costs only the search: the formula is as it was."""
    try:
        return job()
    except MemoryError:
        raise Abandoned("the SAT solver is out of memory") from None
    except DiskError as error:
        raise Abandoned(str(error)) from None
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise Abandoned(str(DiskError(error))) from None


@final
class Oracle:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._solver = _or_abandon(partial(Solver, budget.poll_or_abandon, with_proof=True))
        self._text = vec[i32]()
        self._clause_count: i64 = 0
        self._max_variable: i64 = 0
        self._work: i64 = 0
        self._next_memory_check: i64 = 0
        self._model: list[int] = []

    def add(self, literals: Buffer) -> None:
        clause: list[int] = []
        for k in range(literals.size):
            clause.append(signed(literals.at(k)))
            self._text = append(self._text, i32(signed(literals.at(k))))
            self._max_variable = max(self._max_variable, literals.at(k) >> 1)
        self._text = append(self._text, 0)
        self._clause_count += 1
        self._budget.spend(TICKS_PER_CLAUSE + 2 * literals.size)
        self._check_limits()
        self._solver.add_clause(clause)

    def solve(self, assumptions: Buffer, ticks: i64) -> i64:
        """Gives up after about so many ticks, or when the invocation is over."""
        budget, assumed = self._budget, _all_signed(assumptions)
        last_tick = min(budget.ticks + ticks, budget.limit)
        answer: i64 = UNKNOWN
        while answer == UNKNOWN and budget.ticks < last_tick and not budget.poll():
            answer = self._solve_slice(assumed, last_tick - budget.ticks)
        return answer

    def search(self, assumptions: Buffer) -> Pausing[int]:
        """The same with all of the invocation's ticks. It pauses before each slice of them."""
        budget, assumed = self._budget, _all_signed(assumptions)
        answer = UNKNOWN
        while answer == UNKNOWN:
            yield
            if budget.left() <= 0 or budget.poll():
                break
            answer = self._solve_slice(assumed, budget.left())
        return answer

    def _solve_slice(self, assumed: list[int], ticks: i64) -> i64:
        self._check_limits()
        solver, allowance = self._solver, min(ticks, i64(_SLICE))
        conflicts = 1 + allowance // _TICKS_PER_CONFLICT
        propagations = 1 + allowance // _TICKS_PER_PROPAGATION
        answer = _or_abandon(partial(solver.solve, assumed, conflicts, propagations))
        self._charge()
        if not answer:
            return UNKNOWN if answer is None else UNSATISFIABLE
        self._model = solver.model()
        self._budget.spend(2 * len(self._model))
        return SATISFIABLE

    def _check_limits(self) -> None:
        budget = self._budget
        budget.abandon_if_interrupted()
        if budget.ticks >= self._next_memory_check:
            self._next_memory_check = budget.ticks + _MEMORY_PERIOD
            _or_abandon(require_memory)

    def _charge(self) -> None:
        conflicts, propagations = self._solver.work()
        work: i64 = propagations * _TICKS_PER_PROPAGATION + conflicts * _TICKS_PER_CONFLICT
        self._budget.spend(_TICKS_PER_CALL + work - self._work)
        self._work = work

    def is_true(self, literal: i64) -> bool:
        """In the last model, where a variable that the solver never saw is false."""
        variable = literal >> 1
        value = variable <= len(self._model) and self._model[variable - 1] > 0
        return value != (literal & 1 == 1)

    def failed(self) -> Buffer:
        """After UNSATISFIABLE: assumptions that are enough for that."""
        return from_signed(self._solver.core(), Buffer())

    def _learned(self) -> list[str]:
        from techniques.oracle.lemmas import additions

        return additions(partial(_or_abandon, self._solver.proof))

    def refutation(self, units: Buffer) -> tuple[dict[int, list[int]], list[list[int]]] | None:
        """The clauses and the checked lemmas that refute these units, in signed integers."""
        from techniques.oracle.lemmas import check_refutation

        text = self._text[:]
        largest = self._max_variable
        for k in range(units.size):
            text = append(append(text, i32(signed(units.at(k)))), 0)
            largest = max(largest, units.at(k) >> 1)
        cnf = FlatQbf(largest, vec[i32](), vec[i32](), text, self._clause_count + units.size)
        return _or_abandon(partial(check_refutation, cnf, self._learned(), self._budget.poll))

    def game_refutation(
        self, levels: vec[i32], cores: list[list[int]]
    ) -> list[tuple[bool, list[int]]] | None:
        """The checked ticks that refute the solver's first clauses, under levels by variable.

        Each call that failed gave one of the `cores`, which was reduced and added as a clause.
        A step is a lemma, or with True the reduction of its first literal.
        """
        from techniques.oracle.lemmas import check_game

        count, end = self._clause_count - len(cores) + 1, i64(len(self._text))
        for _ in range(len(cores) - 1):
            end -= 1
            while end > 0 and self._text[end - 1]:
                end -= 1
        variables = vec[i32]([i32(k) for k in range(i64(1), i64(len(levels)))])
        qbf = FlatQbf(len(variables), variables, levels[1:], self._text[:end], count)
        log = _or_abandon(self._solver.proof)
        return _or_abandon(partial(check_game, qbf, log, cores, self._budget.poll))

    def lemmas(self, clauses: list[list[int]]) -> list[list[int]] | None:
        """All that the solver has learned and then these clauses, if each is implied."""
        from techniques.oracle.lemmas import check_lemmas

        lines = self._learned()
        lines += [" ".join(map(str, [*clause, 0])) for clause in clauses]
        count = self._max_variable
        for clause in clauses:
            count = max(count, i64(max(map(abs, clause), default=0)))
        variables = vec[i32]()
        for variable in range(i64(1), count + 1):
            variables = append(variables, i32(variable))
        cnf = FlatQbf(count, variables, vec[i32]([1] * count), self._text, self._clause_count)
        return _or_abandon(partial(check_lemmas, cnf, lines, self._budget.poll))
