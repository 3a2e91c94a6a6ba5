"""The library's main call."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from time import monotonic, process_time
from typing import BinaryIO, Unpack

from proofs.rejection import Rejected
from proofs.sat.threads import THREADS
from qbfpre.core.budget import Budget
from qbfpre.core.loading import load, unload
from qbfpre.core.packing import renumbered
from qbfpre.core.store import Store
from qbfpre.errors import InputError, OptionError, require_callable
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File, open_output
from qbfpre.formats.names import carried_comments, frozen_numbers
from qbfpre.formats.reading import as_formula
from qbfpre.formula import Formula, flat, from_flat, naming
from qbfpre.pipeline import settings
from qbfpre.pipeline.attempts import Attempts
from qbfpre.pipeline.options import Options, Overrides
from qbfpre.pipeline.pass_manager import PassManager
from qbfpre.pipeline.presets import CIRCUIT_CLAUSES
from qbfpre.pipeline.results import Progress, Result, Size, Statistics, TechniqueStatistics
from qbfpre.pipeline.schedule import Attempt
from qbfpre.pipeline.trace_sink import TraceSink

_TYPICAL_TICKS = 2000  # for each literal; only the progress estimate depends on it


def preprocess(
    formula: Formula | File,
    options: Options | None = None,
    *,
    qrat: File | None = None,
    qratplus: File | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
    cpu_time: bool = False,
    **overrides: Unpack[Overrides],
) -> Result:
    """Simplify a formula, keeping its truth value. Any field of `Options` may be a keyword.

    The trace streams to `qrat` or `qratplus`, a path or a binary file. Once `stop` returns
    true, the run ends as at a time limit. With `cpu_time`, the time limit and the statistics
    count this process's CPU seconds, not those on the clock.
    """
    options = settings.merged(options, overrides)
    require_callable(progress=progress, stop=stop)
    if qrat is not None and qratplus is not None:
        raise OptionError("a run writes one trace: QRAT or QRAT+, not both")
    if qrat is not None:
        options = replace(options, qup=False)
    run = _Run(
        as_formula(formula), options, progress, stop, process_time if cpu_time else monotonic
    )
    trace = qratplus if qrat is None else qrat
    guard({"the formula": formula}, {"the trace": trace})
    return run.to(trace, plain=qrat is not None)


def preprocess_abridged(
    formula: Formula,
    options: Options,
    trace: File,
    progress: Callable[[Progress], object] | None,
    stop: Callable[[], bool] | None,
) -> Result:
    """The same with a trace that is no proof, but is enough for solution reconstruction."""
    return _Run(formula, options, progress, stop).to(trace, abridged=not options.paranoid)


class _Run:
    def __init__(
        self,
        formula: Formula,
        options: Options,
        progress: Callable[[Progress], object] | None,
        stop: Callable[[], bool] | None,
        clock: Callable[[], float] = monotonic,
    ) -> None:
        self._clock = clock
        self._started = clock()
        self._formula = formula
        self._options = options
        is_large_circuit = bool(naming(formula)) and formula.num_clauses > CIRCUIT_CLAUSES
        self._plan = settings.plan(options, is_large_circuit)
        self._frozen = frozen_numbers(formula, options.freeze, options.freeze_outermost)
        self._seconds_allowed = settings.seconds_allowed(options)
        self._progress = progress
        self._stop = stop

    def to(self, trace: File | None, *, plain: bool = False, abridged: bool = False) -> Result:
        with THREADS.ended(), nullcontext() if trace is None else open_output(trace) as file:
            try:
                return self._execute(file, plain, abridged)
            except Rejected as limit:  # the formula outgrew an array
                raise InputError(limit.reason) from None

    def _execute(self, file: BinaryIO | None, plain: bool, abridged: bool) -> Result:
        options, source = self._options, flat(self._formula)
        self._sink = TraceSink(source, file, options.paranoid, options.qup, self._frozen)
        budget = Budget(self._poll)
        self._store = load(
            source, self._frozen, options.seed, budget, self._sink.lines, plain, abridged
        )
        self._sink.check("loading")
        variables = self._store.variables
        before = _size(self._formula, len(variables.names) - 1, variables.count_universals())
        self._pipeline = PassManager(
            self._store,
            self._plan,
            self._after_pass,
            qup=options.qup,
            paranoid=options.paranoid,
            has_time_limit=options.time_limit is not None,
            clock=self._clock,
        )
        store, techniques = self._run_passes()
        arrays = unload(store, True, source.max_variable)
        arrays, old_numbers = (arrays, []) if options.keep else renumbered(arrays)
        comments = carried_comments(self._formula, options.keep) if options.keep_comments else ()
        output = from_flat(arrays, comments)
        levels = flat(output).levels
        verdict = None if output.num_literals else output.num_clauses == 0
        statistics = Statistics(
            before=before,
            after=_size(output, len(levels), sum(level & 1 for level in levels)),
            techniques=techniques,
            seconds=self._seconds(),
            stopped_early=budget.stopped and verdict is None,
        )
        return Result(
            formula=output, verdict=verdict, statistics=statistics, _old_numbers=old_numbers
        )

    def _run_passes(self) -> tuple[Store, dict[str, TechniqueStatistics]]:
        options, main = self._options, self._pipeline
        attempts = Attempts(
            self._store, self._sink, self._plan, qup=options.qup, paranoid=options.paranoid
        )
        for item in main.run():
            if isinstance(item, Attempt):
                attempts.start(item, main)
        return attempts.finish(main.statistics())

    def _seconds(self) -> float:
        return self._clock() - self._started

    def _poll(self) -> bool:
        self._report(turn_ended=False)
        limit = self._seconds_allowed
        return (limit is not None and self._seconds() >= limit) or bool(self._stop and self._stop())

    def _after_pass(self, name: str) -> None:
        self._sink.check(f"the technique {name}")
        self._report(turn_ended=True)

    def _report(self, turn_ended: bool) -> None:
        if self._progress is None:
            return
        store, limit = self._store, self._options.time_limit
        ticks = int(store.budget.ticks)
        fraction = ticks / (ticks + _TYPICAL_TICKS * self._formula.num_literals + 1)
        self._progress(
            Progress(
                technique=self._pipeline.current,
                turn_ended=turn_ended,
                clauses=1 if store.refuted else store.clause_count,
                literals=0 if store.refuted else store.literal_count,
                seconds=self._seconds(),
                fraction=min(1.0, self._seconds() / limit) if limit else fraction,
            )
        )


def _size(formula: Formula, variables: int, universals: int) -> Size:
    clauses, literals = formula.num_clauses, formula.num_literals
    return Size(variables=variables, universals=universals, clauses=clauses, literals=literals)
