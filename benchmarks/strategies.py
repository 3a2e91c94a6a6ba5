"""How many formulas get a strategy, and how large it is.

    python -m benchmarks.strategies given FORMULA...   of those that are solved, in a longer limit
    python -m benchmarks.strategies cadet FORMULA...   the ∀∃ ones, beside CADET from PATH

Each formula gets a row of tab-separated cells, and a summary follows. Limits are CPU seconds.
"""

import argparse
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import qbfpre
from benchmarks.timing import QBFPRE
from qbfpre.certificates.strategy_request import require_specification
from qbfpre.formats.files import open_input
from qbfpre.solvers import VERDICT_BY_EXIT_CODE, processes

_SOLVE = QBFPRE, "solve", "--solver=depqbf"
_VERDICT_SECONDS, _STRATEGY_SECONDS, _CADET_SECONDS = 15, 60, 10
_MEMORY = 4 << 30


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        source = Path(folder, "in.qdimacs")
        with open_input(path) as packed, source.open("wb") as plain:
            shutil.copyfileobj(packed, plain)
        yield source


def run(source: Path, seconds: int, *argv: str | Path) -> processes.Outcome:
    words = [str(word) for word in (*argv, source)]
    return processes.run(words, source.with_name("out"), cpu_seconds=seconds, memory_bytes=_MEMORY)


def gates(source: Path, seconds: int, *argv: str) -> tuple[int | None, processes.Outcome]:
    """The AND gates of the circuit that a command writes to the file after its last word."""
    circuit = source.with_name("strategy.aig")
    circuit.unlink(missing_ok=True)
    outcome = run(source, seconds, *argv, circuit)
    if outcome.timed_out or outcome.exit_code not in VERDICT_BY_EXIT_CODE or not circuit.exists():
        return None, outcome
    with circuit.open("rb") as file:
        header = file.readline().split()
    return (int(header[5]) if header else None), outcome


def given(paths: list[Path]) -> None:
    rows = []
    for path in paths:
        with unpacked(path) as source:
            plain = run(source, 2 * _VERDICT_SECONDS, *_SOLVE, f"--time-limit={_VERDICT_SECONDS}")
            if (verdict := VERDICT_BY_EXIT_CODE.get(plain.exit_code)) is None:
                continue
            flags = f"--time-limit={_STRATEGY_SECONDS}", "--skolem" if verdict else "--herbrand"
            size, outcome = gates(source, 2 * _STRATEGY_SECONDS, *_SOLVE, *flags)
        is_unconfirmed = "rests on its checked proof" in outcome.stderr
        times = f"{plain.cpu_seconds:.1f}", f"{outcome.cpu_seconds:.1f}"
        print(path.name, verdict, size, is_unconfirmed, *times, sep="\t", flush=True)
        rows.append((verdict, size is not None, is_unconfirmed))
    for wanted in True, False:
        own = [row for row in rows if row[0] == wanted]
        found, unconfirmed = (sum(row[k] for row in own) for k in (1, 2))
        print(f"{wanted}: {found} of {len(own)} have a strategy; {unconfirmed} rest on the proof")


def is_specification(path: Path) -> bool:
    try:
        require_specification(qbfpre.read(path))
    except qbfpre.OptionError:
        return False
    return True


def cadet(paths: list[Path]) -> None:
    processes.locate("cadet")
    ours = *_SOLVE, f"--time-limit={_CADET_SECONDS}"
    commands = (
        (*ours, "--skolem"),
        ("cadet", "-c"),
        (*ours, "--partial", "--skolem"),
        ("cadet", "-f"),
    )
    rows = []
    for path in filter(is_specification, paths):
        with unpacked(path) as source:
            runs = [gates(source, _CADET_SECONDS, *argv) for argv in commands]
        # Of a false formula, `cadet -c` writes the universal player's move.
        sizes = [
            size if k >= 2 or VERDICT_BY_EXIT_CODE.get(outcome.exit_code) else None
            for k, (size, outcome) in enumerate(runs)
        ]
        print(path.name, *sizes, sep="\t", flush=True)
        rows.append(sizes)
    for name, k in ("total", 0), ("partial", 2):
        pairs = [(row[k], row[k + 1]) for row in rows]
        ratios = [(a + 1) / (b + 1) for a, b in pairs if a is not None and b is not None]
        counts = [sum(pair[side] is not None for pair in pairs) for side in (0, 1)]
        print(f"{name} functions, of {len(rows)}: qbfpre {counts[0]}, CADET {counts[1]}")
        if ratios:
            print(f"  on the {len(ratios)} of both, {geometric_mean(ratios):.2f} times the gates")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["given", "cadet"])
    parser.add_argument("formulas", nargs="+", type=Path)
    arguments = parser.parse_args()
    (given if arguments.measure == "given" else cadet)(arguments.formulas)


if __name__ == "__main__":
    main()
