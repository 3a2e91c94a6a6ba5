"""One run: unpack a formula, preprocess it, check the trace, solve what is left."""

import json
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
from qbfpre.bench.rows import Row, Stop, added
from qbfpre.bench.stages import Stage
from qbfpre.bench.versions import digest
from qbfpre.errors import InputError, InputWarning
from qbfpre.formats.files import open_input
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formats.reading import read
from qbfpre.formula import Formula, naming
from qbfpre.pipeline.results import TechniqueStatistics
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
        self._statistics = scratch / "statistics.json"
        setup = replace(config.setup(), formula_sha256=digest(instance.path))
        self._row = Row(formula=instance.name, setup=setup, status="undecided")

    def run(self) -> Row:
        if not self._unpack():
            return self._row
        if not self._config.stages:
            row = self._row
            self._note(clauses_after=row.clauses_before, literals_after=row.literals_before)
        if self._preprocess():
            if self._row.verdict is None:
                self._solve()
        elif self._config.limits.total_seconds is not None:
            status = self._row.status
            self._solve()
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
        """The stages share the limit. Each output that is whole becomes the next input."""
        config = self._config
        for place, stage in enumerate(config.stages):
            left = config.limits.for_preprocessing() - (self._row.preprocess_seconds or 0)
            if round(left) < 1:
                self._note(status="preprocess-timeout", preprocess_stop="cpu-limit")
            # The kernel's limit is in whole seconds. qbfpre leaves their shares to later stages.
            share = min(left, round(left)) / (len(config.stages) - place)
            if round(left) < 1 or not self._apply(stage.within(share), round(left)):
                self._note(clauses_after=None, literals_after=None)
                return False
            if config.check and stage.is_ours:
                self._check(stage)
            self._output.replace(self._input)
            if self._row.verdict is not None:
                break
        return True

    def _apply(self, stage: Stage, seconds: int) -> bool:
        argv = list(stage.words)
        if stage.is_ours:
            argv = [*_QBFPRE, *argv, "--stats-json", str(self._statistics)]
            if self._config.check:
                argv += ["--qratplus" if stage.options().qup else "--qrat", str(self._trace)]
        outcome = self._execute(processes.with_input(argv, self._input), self._output, seconds)
        row = self._row
        self._note(
            preprocess_seconds=_seconds(outcome, row.preprocess_seconds),
            preprocess_mib=max(outcome.peak_bytes // _MIB, row.preprocess_mib or 0),
            preprocess_stop=row.preprocess_stop or "none",
        )
        if outcome.timed_out:
            self._note(status="preprocess-timeout", preprocess_stop=_stop(outcome, seconds))
            return False
        try:
            if outcome.exit_code not in _ORDERLY_EXITS:
                raise InputError(outcome.describe())
            formula = _read(self._output, force=False)
        except InputError as error:
            who = f"{stage.command()}: " if len(self._config.stages) > 1 else ""
            self._note(status="preprocess-crash", message=self._tidy(f"{who}{error}"))
            return False
        self._take_statistics()
        self._note(clauses_after=formula.num_clauses, literals_after=formula.num_literals)
        verdict = evident_verdict(formula)
        if verdict is not None:
            self._note(status="decided", verdict=verdict)
        return True

    def _take_statistics(self) -> None:
        if not self._statistics.exists():
            return
        record = json.loads(self._statistics.read_bytes())
        self._statistics.unlink()
        new = {name: TechniqueStatistics(**each) for name, each in record["techniques"].items()}
        totals = added([self._row.techniques or {}, new])
        for each in totals.values():
            each.seconds = round(each.seconds, 4)
        self._note(techniques=totals)
        if record["stopped_early"]:
            self._note(preprocess_stop="own-limit")

    def _check(self, stage: Stage) -> None:
        """Against the stage's own input and output. A row tells the worst of its checks."""
        argv = [*_QBFPRE, "check", *map(str, (self._input, self._trace, self._output))]
        argv += ["--plus"] if stage.options().qup else []
        seconds = self._config.limits.check_seconds
        outcome = self._execute(argv, self._log, seconds)
        row = self._row
        self._note(
            check_seconds=_seconds(outcome, row.check_seconds), check_stop=row.check_stop or "none"
        )
        claim = _CLAIMS[row.verdict]
        if outcome.timed_out:
            worst = "failed" if row.check == "failed" else "timeout"
            self._note(check=worst, check_stop=_stop(outcome, seconds))
        elif outcome.exit_code == 0 and claim in self._log.read_bytes().splitlines():
            self._note(check=row.check or "verified")
        else:
            cause = outcome.describe() if outcome.exit_code else f"did not print {claim.decode()}"
            self._note(check="failed", message=self._tidy(f"the checker {cause}"))

    def _solve(self) -> None:
        if not self._config.solver:
            return
        argv = processes.with_input(self._config.solver, self._input)
        limits = self._config.limits
        seconds = limits.solve_seconds
        if limits.total_seconds is not None:
            seconds = round(limits.total_seconds - (self._row.preprocess_seconds or 0))
        if seconds < 1:
            self._note(status="solve-timeout", solve_stop="cpu-limit")
            return
        outcome = self._execute(argv, self._log, seconds)
        self._note(
            solve_seconds=_seconds(outcome),
            solve_mib=outcome.peak_bytes // _MIB,
            solve_stop="none",
        )
        if outcome.timed_out:
            self._note(status="solve-timeout", solve_stop=_stop(outcome, seconds))
        elif outcome.exit_code in TIMEOUT_EXIT_CODES:
            self._note(status="solve-timeout", solve_stop="own-limit")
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


def _seconds(outcome: Outcome, earlier: float | None = None) -> float:
    return round(outcome.cpu_seconds + (earlier or 0), 3)


def _stop(outcome: Outcome, limit: int) -> Stop:
    """Which limit a program that timed out has met."""
    is_spent = processes.hit_limit(outcome.exit_code, outcome.cpu_seconds, limit)
    return "cpu-limit" if is_spent else "clock-limit"


def _read(path: Path, *, force: bool) -> Formula:
    with _READING, warnings.catch_warnings(action="ignore", category=InputWarning):
        return read(path, force=force)
