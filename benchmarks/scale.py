"""How time and memory grow with the formula: `python -m benchmarks.scale`."""

from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

import qbfpre
from benchmarks import shapes
from benchmarks.timing import QBFPRE, timed
from qbfpre.solvers.processes import Outcome

_SECONDS = 900
_SIZES = (500_000, 5_000_000)


def measure(formula: qbfpre.Formula, scratch: Path) -> dict[str, Outcome]:
    source, trace, output = scratch / "in", scratch / "trace", scratch / "result"
    qbfpre.write(formula, source)
    light: list[str | Path] = [QBFPRE, "--preset=light", source, output]
    outcomes = {"light": timed(scratch, _SECONDS, *light)}
    timed(scratch, _SECONDS, *light, "--qratplus", trace)
    outcomes["check"] = timed(scratch, _SECONDS, QBFPRE, "check", "--plus", source, trace, output)
    outcomes["default"] = timed(scratch, _SECONDS, QBFPRE, source, output)
    return outcomes


def longest_wait(formula: qbfpre.Formula, time_limit: float) -> float:
    """The most seconds between two moments at which a default run could have been stopped."""
    looks = []

    def stop() -> bool:
        looks.append(monotonic())
        return False

    qbfpre.preprocess(formula, stop=stop, time_limit=time_limit)
    return max(later - earlier for earlier, later in pairwise([*looks, monotonic()]))


def report(name: str, formula: qbfpre.Formula, scratch: Path) -> dict[str, Outcome]:
    print(f"{name}: {formula.num_clauses} clauses, {formula.num_literals} literals")
    outcomes = measure(formula, scratch)
    for run, outcome in outcomes.items():
        memory = f"{outcome.peak_bytes >> 20} MiB"
        each = outcome.peak_bytes / formula.num_literals
        print(f"  {run:8}{outcome.cpu_seconds:7.1f} s{memory:>10}{each:5.0f} bytes a literal")
    wait = longest_wait(formula, outcomes["default"].cpu_seconds)
    print(f"  longest wait for a stop: {wait:.2f} s", flush=True)
    return outcomes


def main() -> None:
    with TemporaryDirectory() as folder:
        small, large = (report("circuit", shapes.circuit(size), Path(folder)) for size in _SIZES)
        for run in small:
            time = large[run].cpu_seconds / small[run].cpu_seconds
            memory = large[run].peak_bytes / small[run].peak_bytes
            print(f"{run} grows {time:.1f} times in time and {memory:.1f} times in memory")
        for shape, size in (shapes.HOSTILE | shapes.GENERATED).items():
            report(shape.__name__, shape(size), Path(folder))


if __name__ == "__main__":
    main()
