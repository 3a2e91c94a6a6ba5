"""What `solve` tells of its phases: the bar, `-v` and `--stats-json`."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from qbfpre.cli import statistics
from qbfpre.cli.progress import Update, progress_bar
from qbfpre.errors import printable
from qbfpre.formats.files import open_outputs
from qbfpre.solvers.solving import Solution


class Phases:
    """Times the phases, which the notes of `solve`'s progress name. Reading comes first."""

    def __init__(self, bar: Update, verbose: bool) -> None:
        self._bar, self._verbose = bar, verbose
        self._started = self._since = monotonic()
        self._current = "reading"
        self.seconds: dict[str, float] = defaultdict(float)
        #: For the caller to set.
        self.solution = Solution(verdict=None)

    def update(self, fraction: float, phase: str) -> None:
        self._bar(fraction, phase)
        if phase != self._current:
            self.end()
            self._current = phase
            if self._verbose:
                print(f"c {self.total():8.2f} s  {printable(phase)}", file=sys.stderr)

    def end(self) -> None:
        before, self._since = self._since, monotonic()
        self.seconds[self._current] += self._since - before

    def total(self) -> float:
        return self._since - self._started


@contextmanager
def reporting(verbose: bool, stats_json: str | None) -> Iterator[Phases]:
    with open_outputs({"--stats-json": stats_json}) as files:
        with progress_bar("solve", ticking=True) as bar:
            phases = Phases(bar, verbose)
            yield phases
            phases.end()
        solution = phases.solution
        if stats_json is not None:
            more = {"solver": solution.solver or None, "phases": phases.seconds}
            files["--stats-json"].write(
                statistics.as_json(solution.verdict, solution.statistics, **more)
            )
    if verbose:
        _print_summary(phases)


def _print_summary(phases: Phases) -> None:
    solution = phases.solution
    if solution.statistics:
        statistics.print_table(solution.statistics)
    for phase, seconds in phases.seconds.items():
        print(f"c {printable(phase)}: {seconds:.2f} s", file=sys.stderr)
    source = "" if solution.verdict is None else f", by {solution.solver or 'preprocessing'}"
    verdict = statistics.VERDICTS[solution.verdict]
    print(f"c {verdict} after {phases.total():.2f} s{source}", file=sys.stderr)
