"""Solvers that are other programs: DepQBF, CAQE, and any command that exits 10 or 20."""

import io
import mmap
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from proofs.formats.answers import read_reply
from proofs.rejection import Rejected
from qbfpre.errors import Error, OptionError, printable
from qbfpre.formats.qdimacs import write
from qbfpre.formula import Formula
from qbfpre.solvers import UNKNOWN_EXIT_CODES, VERDICT_BY_EXIT_CODE, processes
from qbfpre.solvers.deadline import Deadline, GaveUp

_DEPQBF_PROOF = ("--trace", "--dep-man=simple", "--no-qbce-dynamic", "--traditional-qcdcl")
# DepQBF 6 calls on oracles that leave no proof. It only warns, and may write a wrong one.
_DEPQBF_6_PROOF = ("--no-dynamic-nenofex", "--no-trivial-falsity", "--no-trivial-truth")
_DEPQBF_6_VALUES = ("--no-dynamic-nenofex",)
_VERSION_SECONDS = 60
_ANSWER_LINE = re.compile(rb"s cnf |[Vv]\s+-?\d")


class SolverError(Error):
    """A solver is missing, crashed, or gave an answer that cannot be right."""


@dataclass(frozen=True)
class Reply:
    verdict: bool
    #: The literals that it printed, if any.
    values: tuple[int, ...]
    #: Where its proof is, if one was asked for.
    proof: Path


class External:
    """A solver's command. DepQBF and CAQE, known by the program's name, get the flags they need."""

    def __init__(self, command: str, scratch: Path, deadline: Deadline) -> None:
        self._argv = processes.split(command)
        if not self._argv:
            raise OptionError("the solver's command is empty")
        self._program = os.path.basename(self._argv[0]).lower()
        self._scratch, self._deadline = scratch, deadline
        self.name = f"the solver {printable(os.path.basename(self._argv[0]))}"

    def ask(self, formula: Formula, *, values: bool = False, proof: bool = False) -> Reply:
        """Solve the formula, or raise GaveUp or SolverError."""
        source, printed = self._scratch / "left.qdimacs", self._scratch / "answer"
        qrp = self._scratch / "proof.qrp"
        flags = [
            flag for flag in dict.fromkeys(self._flags(values, proof)) if flag not in self._argv
        ]
        write(formula, source)
        argv = processes.with_input([*self._argv[1:], *flags], source)
        outcome = self._run(argv, qrp if proof else printed, self._deadline.left(self.name))
        if outcome.timed_out:
            raise GaveUp(f"{self.name} ran out of time")
        if outcome.exit_code in UNKNOWN_EXIT_CODES:
            raise GaveUp(f"{self.name} gave no verdict; it {outcome.describe()}")
        if outcome.exit_code not in VERDICT_BY_EXIT_CODE:
            raise SolverError(f"{self.name} {outcome.describe()}")
        verdict = VERDICT_BY_EXIT_CODE[outcome.exit_code]
        if proof:
            printed.write_bytes(_detach_answer(qrp, verdict))
        return Reply(verdict, self._values(printed, verdict), qrp)

    def _values(self, printed: Path, verdict: bool) -> tuple[int, ...]:
        """Read the lines of a QDIMACS answer, among whatever else the solver prints."""
        with open(printed, "rb") as stream:
            lines = [b"s cnf %d\n" % verdict, *filter(_ANSWER_LINE.match, stream)]
        try:
            return read_reply(io.BytesIO(b"".join(lines))).values
        except Rejected as rejected:
            cause = printable(rejected.reason)
            raise SolverError(
                f"{self.name} exited as for {str(verdict).lower()}, but {cause}"
            ) from None

    def _flags(self, values: bool, proof: bool) -> list[str]:
        flags: list[str] = []
        if self._program.startswith("depqbf"):
            if "--long-dist-res" in self._argv:  # which aborts without this
                flags.append("--dep-man=simple")
            if values:
                flags += ["--qdo", *(_DEPQBF_6_VALUES if self._depqbf_major >= 6 else ())]
            if proof:
                flags += [*_DEPQBF_PROOF, *(_DEPQBF_6_PROOF if self._depqbf_major >= 6 else ())]
        elif self._program.startswith("caqe"):
            if proof:
                raise SolverError(f"{self.name} writes no proof; DepQBF does, and so does builtin")
            if values:
                flags.append("--qdo")
        return flags

    @cached_property
    def _depqbf_major(self) -> int:
        outcome = self._run(["--version"], self._scratch / "version", _VERSION_SECONDS)
        found = re.search(r"DepQBF (\d{1,3})\.", outcome.stderr)
        if found is None:
            raise SolverError(f"{self.name} does not answer --version as DepQBF does")
        return int(found[1])

    def _run(self, arguments: list[str], stdout: Path, seconds: float | None) -> processes.Outcome:
        try:
            argv = [processes.locate(self._argv[0]), *arguments]
            return processes.run(argv, stdout, wall_seconds=seconds)
        except processes.ProcessError as error:
            raise SolverError(f"{self.name}: {error}") from error


def _detach_answer(proof: Path, verdict: bool) -> bytes:
    """Under --qdo, DepQBF ends a proof with `r` and its answer. Put QRP's own last line there."""
    with open(proof, "r+b") as stream:
        if not os.fstat(stream.fileno()).st_size:
            return b""
        with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
            start = content.rfind(b"\nr ") + len(b"\nr ")
            answer = content[start:] if content[start : start + 5] == b"s cnf" else b""
        if answer:
            stream.seek(start)
            stream.write(b"SAT\n" if verdict else b"UNSAT\n")
            stream.truncate()
    return answer
