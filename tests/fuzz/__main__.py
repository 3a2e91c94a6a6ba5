"""Fuzz one parser with atheris, on the interpreted source.

    python -m tests.fuzz TARGET FOLDER -max_total_time=600 -timeout=10

TARGET is a key of `targets.TARGETS`. FOLDER collects the inputs that reach new code. The options
are libFuzzer's; with `-runs=0` the inputs are only replayed, also on the compiled build.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["qbfpre", "proofs"]):
    import qbfpre.certificates.checking
    import qbfpre.certificates.restoring
    import qbfpre.certificates.strategy_files
    import qbfpre.certificates.translating
    import qbfpre.formats.qcir.circuit_reader  # noqa: F401
    from tests.fuzz.targets import TARGETS, is_accepted

program, name, folder, *options = sys.argv
target, seeds = TARGETS[name]
Path(folder).mkdir(exist_ok=True)
for number, seed in enumerate(seeds):
    Path(folder, f"seed-{number}").write_bytes(seed)
atheris.Setup([program, folder, *options], lambda data: is_accepted(target, data))
atheris.Fuzz()
