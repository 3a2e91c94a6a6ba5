"""A SAT solver's word is not taken: its lemmas are checked before anything rests on them."""

from collections.abc import Callable, Iterable, Iterator
from io import BytesIO
from typing import NamedTuple

from proofs.checker.checking.stepwise import StepChecker
from proofs.checker.checking.trace import Trace, read_trace
from proofs.checker.claims import verify
from proofs.checker.database.clauses import USED, Clause, ClauseDatabase
from proofs.checker.database.steps import REDUCE
from proofs.checker.rules.redundancy import IMPLIED, INNERMOST, Rules
from proofs.flat import FlatQbf
from proofs.formats.lines import trace_line
from proofs.rejection import Rejected
from qbfpre.core.budget import Abandoned

_LINES_AT_ONCE = 1000


class Refutation(NamedTuple):
    """In signed integers. Unit propagation implies each lemma in turn, and then a conflict."""

    #: The clauses used, by their index.
    core: dict[int, list[int]]
    lemmas: list[list[int]]


class _Collector:
    def __init__(self, interrupted: Callable[[], bool]) -> None:
        self._interrupted = interrupted
        self.backward: list[tuple[bool, list[int]]] = []

    def poll(self, _fraction: float) -> None:
        if self._interrupted():
            raise Abandoned

    def justified(self, rules: Rules, kind: int, rule: int) -> None:
        if rule != (
            INNERMOST if kind == REDUCE else IMPLIED
        ):  # RAT would do in SAT, but not under a prefix
            raise Abandoned
        clause = [rules.variables.signed(k) for k in rules.clause.to_list()]
        self.backward.append((kind == REDUCE, clause))

    def concluded(self, rules: Rules) -> None:
        pass

    def revived(self, rules: Rules, record: int) -> None:
        pass


def additions(log: Callable[[], Iterable[str]]) -> list[str]:
    """The solver deletes clauses that units rest on, and writes `0` when assumptions fail."""
    return [line for line in log() if line != "0" and not line.startswith("d")]


def check_refutation(
    cnf: FlatQbf, lines: list[str], interrupted: Callable[[], bool]
) -> Refutation | None:
    """What the refutation needs; None if it is wrong, or if there was no time to check it."""
    collector = _Collector(interrupted)
    try:
        with read_trace(cnf, BytesIO("\n".join(lines).encode())) as trace:
            checked = verify(trace, observers=[collector], progress=collector.poll)
            lemmas = [clause for _, clause in reversed(collector.backward)]
            return Refutation(_core(trace, checked.clauses), lemmas)
    except (Rejected, Abandoned):
        return None


def check_game(
    qbf: FlatQbf, log: list[str], losses: list[list[int]], interrupted: Callable[[], bool]
) -> list[tuple[bool, list[int]]] | None:
    """The steps that the refutation needs; None as for `check_refutation`."""
    collector, text = _Collector(interrupted), "".join(_game_lines(qbf, log, losses))
    try:
        with read_trace(qbf, BytesIO(text.encode())) as trace:
            verify(trace, observers=[collector], progress=collector.poll)
    except (Rejected, Abandoned):
        return None
    return collector.backward[::-1]


def _game_lines(qbf: FlatQbf, log: list[str], losses: list[list[int]]) -> Iterator[str]:
    """In the log, a `0` marks each failed call."""
    lines, levels = iter(log), qbf.levels
    for loss in losses:
        yield from (f"{line}\n" for line in iter(lambda: next(lines, "0"), "0") if line[0] != "d")
        clause = sorted(loss, key=lambda literal: -levels[abs(literal) - 1])
        yield trace_line(clause)
        while clause and levels[abs(clause[0]) - 1] & 1:
            yield trace_line(clause, "u ")
            clause = clause[1:]


def _core(trace: Trace, marked: ClauseDatabase) -> dict[int, list[int]]:
    core, clause = {}, Clause(trace.variables)
    for index, (batch, step) in enumerate(trace.inputs.steps()):
        clause.load(batch, step)
        if marked.has(marked.find(clause), USED):
            core[index] = [trace.variables.signed(k) for k in batch.literals(step)]
    return core


def check_lemmas(
    cnf: FlatQbf, lines: list[str], interrupted: Callable[[], bool]
) -> list[list[int]] | None:
    """All the lemmas, if unit propagation implies each. Every variable must be universal in
    `cnf`, which leaves the checker no other rule."""
    checker = StepChecker(cnf, False)
    try:
        for start in range(0, len(lines), _LINES_AT_ONCE):
            if interrupted():
                return None
            checker.feed("\n".join([*lines[start : start + _LINES_AT_ONCE], ""]).encode())
    except Rejected:
        return None
    return [list(map(int, line.split()[:-1])) for line in lines]
