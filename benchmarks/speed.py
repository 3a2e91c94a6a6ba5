"""Time qbfpre beside bloqqer: `python -m benchmarks.speed FOLDER`.

The commands take turns on each formula, two formulas at a time.
"""

import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from benchmarks.timing import QBFPRE, finished, timed
from qbfpre import Error
from qbfpre.bench.corpus import collect
from qbfpre.formats.files import open_input
from qbfpre.solvers.processes import locate

_PEER_SECONDS = 10
_OUR_SECONDS = 120
_ALL_OFF = [f"--no-{name}" for name in ("bce", "ble", "eq", "ve", "exp", "hte", "cce", "hbce")]
_TINY = Path(__file__).parent.parent / "data" / "example.qdimacs"

Times = dict[str, float]


def measure(path: Path) -> Times:
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        source, trace = scratch / "in", f"--qratplus={scratch / 'trace'}"
        with open_input(path) as packed, source.open("wb") as plain:
            shutil.copyfileobj(packed, plain)
        commands = {
            "peer": ["bloqqer"],
            "peer idle": ["bloqqer", *_ALL_OFF, "--bound=0"],
            "idle": [QBFPRE, "--only="],
            "preset": [QBFPRE, "--preset=bloqqer"],
            "preset traced": [QBFPRE, "--preset=bloqqer", trace],
            "default": [QBFPRE],
            "default traced": [QBFPRE, trace],
        }
        times = {}
        for name, argv in commands.items():
            limit = _PEER_SECONDS if argv[0] == "bloqqer" else _OUR_SECONDS
            outcome = timed(scratch, limit, *argv, source)
            times[name] = outcome.cpu_seconds if finished(outcome) else limit
        return times


def report(rows: list[Times]) -> None:
    def total(name: str) -> str:
        return f"{sum(row[name] for row in rows):.1f} s"

    middling = [row["peer"] / row["preset"] for row in rows if 1 <= row["peer"] < _PEER_SECONDS]
    if middling:
        speedup = geometric_mean(middling)
        print(f"--preset=bloqqer: {speedup:.1f} times as fast on {len(middling)} formulas")
    print(f"totals: bloqqer {total('peer')}, preset {total('preset')}, default {total('default')}")
    print(f"longest default run: {max(row['default'] for row in rows):.1f} s")
    print(f"with everything off: bloqqer {total('peer idle')}, qbfpre {total('idle')}")
    largest = sorted(rows, key=lambda row: row["peer idle"])[-10:]
    share = sum(row["idle"] for row in largest) / sum(row["peer idle"] for row in largest)
    print(f"the same on bloqqer's {len(largest)} slowest: {share:.2f} of its time")
    for name in ("preset", "default"):
        overhead = median(row[f"{name} traced"] / row[name] for row in rows) - 1
        print(f"tracing adds {overhead:.1%} to the {name} (median)")


def report_start_up() -> None:
    with TemporaryDirectory() as folder:
        commands = [sys.executable, "-c", "pass"], [QBFPRE, str(_TINY)]
        rounds = [[timed(Path(folder), 10, *argv) for argv in commands] for _ in range(21)]
    bare, tiny = (median(each[k].cpu_seconds for each in rounds) for k in (0, 1))
    print(f"a tiny formula: {1000 * tiny:.0f} ms, {tiny / bare:.1f} times a bare Python")


def main() -> None:
    locate("bloqqer")
    paths = [instance.path for instance in collect(sys.argv[1:])]
    report_start_up()
    with ThreadPoolExecutor(2) as pool:
        report(list(pool.map(measure, paths)))


if __name__ == "__main__":
    try:
        main()
    except Error as error:
        sys.exit(f"error: {error}")
