"""One run: unpack a formula, preprocess it, check the trace, solve what is left."""

import shutil
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from qbfpre.bench.configs import Config
from qbfpre.bench.corpus import Instance
from qbfpre.bench.rows import Row
from qbfpre.bench.versions import digest
from qbfpre.errors import InputError, InputWarning
from qbfpre.formats.files import open_input
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formats.reading import read
from qbfpre.formula import Formula, naming
from qbfpre.solvers import (
    TIMEOUT_EXIT_CODES,
    UNKNOWN_EXIT_CODES,
    VERDICT_BY_EXIT_CODE,
    evident_verdict,
    processes,
)
from qbfpre.solvers.processes import Outcome

# -P keeps the working directory off the module path, where it could hold another qbfpre.
_QBFPRE = (sys.executable, "-P", "-m", "qbfpre")
_ORDERLY_EXITS = (0, *VERDICT_BY_EXIT_CODE)
_CLAIMS = {True: b"s VERIFIED TRUE", False: b"s VERIFIED FALSE", None: b"s VERIFIED EQUIVALENT"}
# A process that waits uses no CPU time, so the clock on the wall limits it as well.
_WALL_FACTOR, _WALL_EXTRA_SECONDS = 5, 60
_MIB = 1 << 20
# Runs are threads of one worker, and the filters of warnings belong to the whole process.
_READING = threading.Lock()


class Trial:
    """Carries out one run in a scratch folder. What a program does wrong becomes the row."""

    def __init__(
        self, instance: Instance, config: Config, scratch: Path, cancelled: Callable[[], bool]
    ) -> None:
        self._instance, self._config, self._cancelled = instance, config, cancelled
        self._input, self._output = scratch / "in.qdimacs", scratch / "out.qdimacs"
        self._trace, self._log = scratch / "trace.qrat", scratch / "log"
        setup = replace(config.setup(), formula_sha256=digest(instance.path))
        self._row = Row(formula=instance.name, setup=setup, status="undecided")

    def run(self) -> Row:
        if not self._unpack():
            return self._row
        if self._config.kind == "none":
            row = self._row
            self._note(clauses_after=row.clauses_before, literals_after=row.literals_before)
            self._solve(self._input)
        elif self._preprocess():
            if self._config.check:
                self._check()
            if self._row.verdict is None:
                self._solve(self._output)
        elif self._config.limits.total_seconds is not None:
            status = self._row.status
            self._solve(self._input)
            self._note(status=status)
        return self._row

    def _note(self, **values: Any) -> None:
        self._row = replace(self._row, **values)

    def _unpack(self) -> bool:
        try:
            with open_input(self._instance.path) as packed, open(self._input, "wb") as plain:
                shutil.copyfileobj(packed, plain)
            formula = _read(self._input, force=True)
            if naming(formula):  # every program gets the same clauses
                write(formula, self._input)
        except InputError as error:
            self._note(status="unreadable", message=self._tidy(str(error)))
            return False
        self._note(clauses_before=formula.num_clauses, literals_before=formula.num_literals)
        return True

    def _preprocess(self) -> bool:
        config = self._config
        argv = list(config.words)
        if config.kind == "qbfpre":
            argv = [*_QBFPRE, *argv]
        if config.check:
            argv += ["--qratplus" if config.options().qup else "--qrat", str(self._trace)]
        argv = processes.with_input(argv, self._input)
        outcome = self._execute(argv, self._output, config.limits.for_preprocessing())
        self._note(preprocess_seconds=_seconds(outcome), preprocess_mib=outcome.peak_bytes // _MIB)
        if outcome.timed_out:
            self._note(status="preprocess-timeout")
            return False
        if outcome.exit_code not in _ORDERLY_EXITS:
            self._note(status="preprocess-crash", message=self._tidy(outcome.describe()))
            return False
        try:
            formula = _read(self._output, force=False)
        except InputError as error:
            self._note(status="preprocess-crash", message=self._tidy(str(error)))
            return False
        self._note(clauses_after=formula.num_clauses, literals_after=formula.num_literals)
        verdict = evident_verdict(formula)
        if verdict is not None:
            self._note(status="decided", verdict=verdict)
        return True

    def _check(self) -> None:
        argv = [*_QBFPRE, "check", *map(str, (self._input, self._trace, self._output))]
        argv += ["--plus"] if self._config.options().qup else []
        outcome = self._execute(argv, self._log, self._config.limits.check_seconds)
        self._note(check_seconds=_seconds(outcome))
        claim = _CLAIMS[self._row.verdict]
        if outcome.timed_out:
            self._note(check="timeout")
        elif outcome.exit_code == 0 and claim in self._log.read_bytes().splitlines():
            self._note(check="verified")
        else:
            cause = outcome.describe() if outcome.exit_code else f"did not print {claim.decode()}"
            self._note(check="failed", message=self._tidy(f"the checker {cause}"))

    def _solve(self, formula: Path) -> None:
        if not self._config.solver:
            return
        argv = processes.with_input(self._config.solver, formula)
        limits = self._config.limits
        seconds = limits.solve_seconds
        if limits.total_seconds is not None:
            seconds = round(limits.total_seconds - (self._row.preprocess_seconds or 0))
        if seconds < 1:
            self._note(status="solve-timeout")
            return
        outcome = self._execute(argv, self._log, seconds)
        self._note(solve_seconds=_seconds(outcome), solve_mib=outcome.peak_bytes // _MIB)
        if outcome.timed_out or outcome.exit_code in TIMEOUT_EXIT_CODES:
            self._note(status="solve-timeout")
        elif outcome.exit_code in VERDICT_BY_EXIT_CODE:
            self._note(status="solved", verdict=VERDICT_BY_EXIT_CODE[outcome.exit_code])
        elif outcome.exit_code not in UNKNOWN_EXIT_CODES:
            message = self._row.message or self._tidy(outcome.describe())
            self._note(status="solve-crash", message=message)

    def _execute(self, argv: Sequence[str], stdout: Path, seconds: int) -> Outcome:
        return processes.run(
            argv,
            stdout,
            cpu_seconds=seconds,
            wall_seconds=seconds * _WALL_FACTOR + _WALL_EXTRA_SECONDS,
            memory_bytes=self._config.limits.memory_mib * _MIB,
            cancelled=self._cancelled,
        )

    def _tidy(self, message: str) -> str:
        return processes.without_folder(message, self._input.parent)


def _seconds(outcome: Outcome) -> float:
    return round(outcome.cpu_seconds, 3)


def _read(path: Path, *, force: bool) -> Formula:
    with _READING, warnings.catch_warnings(action="ignore", category=InputWarning):
        return read(path, force=force)
