"""Solvers that are other programs: the known ones, and any command that exits 10 or 20."""

import io
import mmap
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from proofs.flat import FlatQbf
from proofs.formats.answers import read_reply
from proofs.rejection import Rejected
from qbfpre.core.packing import renumbered
from qbfpre.errors import Error, OptionError, printable
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formula import Formula, flat, from_flat
from qbfpre.solvers import (
    TIMEOUT_EXIT_CODES,
    UNKNOWN_EXIT_CODES,
    VERDICT_BY_EXIT_CODE,
    known,
    processes,
)
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.scratch import require_space

_VERSION_SECONDS = 60
# An unknown command sees the user's numbers, unless so many of them are unused.
_SPARSE = 100_000
_ANSWER_LINE = re.compile(rb"s cnf |[Vv]\s+[-+]?\d")
_QUTES_LINE = re.compile(rb"(-?[1-9]\d* )+0$")


class SolverError(Error):
    """A solver is missing, crashed, or gave an answer that cannot be right."""


@dataclass(frozen=True)
class Reply:
    verdict: bool
    #: The literals that it printed, if any.
    values: tuple[int, ...]
    #: Where its proof is, if one was asked for.
    proof: Path
    #: The formula's variables, if the proof has them as 1 to n.
    numbers: list[int]
    #: Whether the proof is a QRAT trace already.
    is_trace: bool = False


class External:
    """A solver's command. One that is known by the program's name gets the flags that it needs."""

    def __init__(self, command: str, scratch: Path, deadline: Deadline) -> None:
        self.cancelled: Callable[[], bool] = lambda: False
        self._argv = processes.split(command)
        if not self._argv:
            raise OptionError("the solver's command is empty")
        self._scratch, self._deadline = scratch, deadline
        self.kind = known.recognized(self._argv[0])
        if self.kind is known.QUTE and known.QUTE_TRACE in self._argv:
            self.kind = known.QUTE._replace(proof=())
        self._takes_dimacs = self.kind is known.OTHER
        self.name = f"the solver {printable(os.path.basename(self._argv[0]))}"

    def ask(self, formula: Formula, *, values: bool = False, proof: bool = False) -> Reply:
        """Solve a formula that is as strict as a run's output, or raise GaveUp or SolverError."""
        source, printed = self._scratch / "left.qdimacs", self._scratch / "answer"
        qrp = self._scratch / "proof.qrp"
        flags = [
            flag for flag in dict.fromkeys(self._flags(values, proof)) if flag not in self._argv
        ]
        dense, numbers = renumbered(flat(formula))  # solvers size their arrays by the header
        if self.kind is known.OTHER and formula.num_variables < len(numbers) + _SPARSE:
            dense, numbers = flat(formula), []
        argv = processes.with_input([*self._argv[1:], *flags], source)
        outcome = self._solve(dense, source, argv, qrp if proof else printed)
        if values or proof or outcome.exit_code not in VERDICT_BY_EXIT_CODE:
            require_space(qrp if proof else printed)
        if outcome.timed_out or outcome.exit_code in TIMEOUT_EXIT_CODES:
            raise GaveUp(f"{self.name} ran out of time")
        if outcome.exit_code in UNKNOWN_EXIT_CODES:
            raise GaveUp(f"{self.name} gave no verdict; it {outcome.describe()}")
        if outcome.exit_code not in VERDICT_BY_EXIT_CODE:
            raise SolverError(f"{self.name} {outcome.describe()}")
        verdict = VERDICT_BY_EXIT_CODE[outcome.exit_code]
        if proof:
            printed.write_bytes(
                _cut_values(qrp) if self.kind.name == known.QUTE.name else _closing_answer(qrp)
            )
        literals = self._values(printed, verdict)
        return Reply(verdict, self._own(literals, numbers) if values else (), qrp, numbers)

    def _solve(
        self, formula: FlatQbf, source: Path, argv: list[str], stdout: Path
    ) -> processes.Outcome:
        """With no universal left, an unknown program may be a SAT solver, which refuses a prefix.

        A QBF solver may refuse free variables instead, and then gets the prefix after all.
        """
        is_plain = self._takes_dimacs and not any(memoryview(formula.levels))
        bare = formula._replace(quantified=formula.quantified[:0], levels=formula.levels[:0])
        write(from_flat(bare if is_plain else formula), source)
        outcome = self._run(argv, stdout, self._deadline.left(self.name))
        has_run = outcome.timed_out or outcome.exit_code in (
            *VERDICT_BY_EXIT_CODE,
            *TIMEOUT_EXIT_CODES,
        )
        if has_run or not is_plain:
            return outcome
        self._takes_dimacs = False
        second = self._solve(formula, source, argv, stdout)
        return second if second.exit_code in VERDICT_BY_EXIT_CODE or second.timed_out else outcome

    def _own(self, literals: tuple[int, ...], numbers: list[int]) -> tuple[int, ...]:
        if not numbers:
            return literals
        if (largest := max(map(abs, literals), default=0)) > len(numbers):
            raise SolverError(f"{self.name} gave a value, but there is no variable {largest}")
        return tuple(numbers[k - 1] if k > 0 else -numbers[-k - 1] for k in literals)

    def _values(self, printed: Path, verdict: bool) -> tuple[int, ...]:
        """Read the lines of a QDIMACS answer, among whatever else the solver prints."""
        pattern = _QUTES_LINE if self.kind.name == known.QUTE.name else _ANSWER_LINE
        with open(printed, "rb") as stream:
            lines = [b"s cnf %d\n" % verdict, *filter(pattern.match, stream)]
        try:
            return read_reply(io.BytesIO(b"".join(lines))).values
        except Rejected as rejected:
            cause = printable(rejected.reason)
            raise SolverError(
                f"{self.name} exited as for {str(verdict).lower()}, but {cause}"
            ) from None

    def _flags(self, values: bool, proof: bool) -> list[str]:
        kind, flags = self.kind, []
        if kind is known.DEPQBF and "--long-dist-res" in self._argv:  # which aborts without this
            flags.append("--dep-man=simple")
        if kind is known.DEPQBF and (values or proof) and self._depqbf_major >= 6:
            kind = known.DEPQBF_6
        if proof and kind.proof is None:
            others = f"DepQBF does, and so do `qute {known.QUTE_TRACE}` and builtin"
            raise SolverError(f"{self.name} writes no proof; {others}")
        return [*flags, *(kind.values if values else ()), *(kind.proof or () if proof else ())]

    @cached_property
    def _depqbf_major(self) -> int:
        outcome = self._run(["--version"], self._scratch / "version", _VERSION_SECONDS)
        found = re.search(r"DepQBF (\d{1,3})\.", outcome.stderr)
        if found is None:
            raise SolverError(f"{self.name} does not answer --version as DepQBF does")
        return int(found[1])

    def _run(self, arguments: list[str], stdout: Path, seconds: float | None) -> processes.Outcome:
        def is_over() -> bool:
            return self.cancelled() or self._deadline.monitor.is_stopped()

        try:
            argv = [processes.locate(self._argv[0]), *arguments]
            return processes.run(argv, stdout, wall_seconds=seconds, cancelled=is_over)
        except processes.ProcessError as error:
            if self._deadline.monitor.is_stopped():
                raise GaveUp(f"{self.name} was stopped") from None
            raise SolverError(f"{self.name}: {error}") from error


def _closing_answer(proof: Path) -> bytes:
    """Under --qdo, DepQBF ends a proof with `r` and its answer. Return that answer."""
    with open(proof, "rb") as stream:
        if not os.fstat(stream.fileno()).st_size:
            return b""
        with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
            start = content.rfind(b"\nr ") + len(b"\nr ")
            return content[start:] if content[start : start + 5] == b"s cnf" else b""


def _cut_values(proof: Path) -> bytes:
    """Qute prints its values after its trace. Take that line off, and return it."""
    with open(proof, "r+b") as stream:
        if not os.fstat(stream.fileno()).st_size:
            return b""
        with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
            start = content.rfind(b"\n", 0, len(content) - 1) + 1
            line = content[start:]
        if not _QUTES_LINE.match(line):
            return b""
        stream.truncate(start)
        return line
