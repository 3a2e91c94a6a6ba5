"""How time and memory grow with the formula: `python -m benchmarks.scale [CLAUSES]`.

With a number, only `light` and `check` run, on a circuit of so many clauses.
"""

import sys
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, process_time

import qbfpre
from benchmarks import shapes
from benchmarks.timing import QBFPRE, timed
from qbfpre.solvers.processes import Outcome

_SECONDS = 900
_SIZES = (500_000, 5_000_000)


def measure(source: Path, with_default: bool) -> dict[str, Outcome]:
    scratch = source.parent
    trace, output = scratch / "trace", scratch / "result"
    light: list[str | Path] = [QBFPRE, "--preset=light", source, output]
    outcomes = {"light": timed(scratch, _SECONDS, *light)}
    timed(scratch, _SECONDS, *light, "--qratplus", trace)
    outcomes["check"] = timed(scratch, _SECONDS, QBFPRE, "check", "--plus", source, trace, output)
    if with_default:
        outcomes["default"] = timed(scratch, _SECONDS, QBFPRE, source, output)
    return outcomes


def megabytes_a_second(source: Path) -> float:
    started = process_time()
    qbfpre.read(source)
    return source.stat().st_size / 1e6 / (process_time() - started)


def longest_wait(formula: qbfpre.Formula, time_limit: float) -> float:
    """The most seconds between two moments at which a default run could have been stopped."""
    looks = []

    def stop() -> bool:
        looks.append(monotonic())
        return False

    qbfpre.preprocess(formula, stop=stop, time_limit=time_limit)
    return max(later - earlier for earlier, later in pairwise([*looks, monotonic()]))


def report(
    name: str, formula: qbfpre.Formula, scratch: Path, with_default: bool = True
) -> dict[str, Outcome]:
    qbfpre.write(formula, source := scratch / "in")
    size = f"{formula.num_clauses} clauses, {formula.num_literals} literals"
    print(f"{name}: {size}, read at {megabytes_a_second(source):.0f} MB/s")
    outcomes = measure(source, with_default)
    light = outcomes["light"]
    for run, outcome in outcomes.items():
        seconds, peak = outcome.cpu_seconds, outcome.peak_bytes
        print(
            f"  {run:8}{seconds:7.1f} s {seconds / light.cpu_seconds:4.1f}x"
            f"{peak >> 20:7} MiB {peak / light.peak_bytes:4.1f}x"
            f"{peak / formula.num_literals:5.0f} bytes a literal",
            flush=True,
        )
    if with_default:
        wait = longest_wait(formula, outcomes["default"].cpu_seconds)
        print(f"  longest wait for a stop: {wait:.2f} s", flush=True)
    return outcomes


def main() -> None:
    with TemporaryDirectory() as folder:
        if sys.argv[1:]:
            report("circuit", shapes.circuit(int(sys.argv[1])), Path(folder), with_default=False)
            return
        small, large = (report("circuit", shapes.circuit(size), Path(folder)) for size in _SIZES)
        for run in small:
            time = large[run].cpu_seconds / small[run].cpu_seconds
            memory = large[run].peak_bytes / small[run].peak_bytes
            print(f"{run} grows {time:.1f} times in time and {memory:.1f} times in memory")
        for shape, size in (shapes.HOSTILE | shapes.GENERATED).items():
            report(shape.__name__, shape(size), Path(folder))


if __name__ == "__main__":
    main()
