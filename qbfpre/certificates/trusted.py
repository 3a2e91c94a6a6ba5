"""Put a hinted proof before a small checker: `qbfpre-verified` if on PATH, else the kernel."""

import re
import shutil
import subprocess
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

from proofs import kernel
from proofs.checker.claims import Claim
from proofs.rejection import Rejected
from qbfpre.certificates.strictness import read_input, read_output
from qbfpre.errors import Error, printable
from qbfpre.formats.files import File, using_temporary_files
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formula import Formula

VERIFIED, KERNEL = "qbfpre-verified", "the kernel"

_RANGES_AN_ARGUMENT = 4096
_MESSAGE_LENGTH = 300
_VERDICT = re.compile(rb"s VERIFIED (TRUE|FALSE|EQUIVALENT)\n")
_LINE_AT_FAULT = re.compile(r"line (\d+) of the proof:? (.*)")


@contextmanager
def hearing(
    formula: Formula | File,
    output: Formula | File | None,
    force: bool = False,
    assume: Iterable[int | str] = (),
) -> Iterator["Hearing"]:
    with using_temporary_files(), TemporaryDirectory(prefix="qbfpre-") as folder:
        yield Hearing(Path(folder), formula, output, force, assume)


class Hearing:
    """The checker gets the very bytes of IN and OUT, if they are strict QDIMACS."""

    def __init__(
        self,
        folder: Path,
        formula: Formula | File,
        output: Formula | File | None,
        force: bool,
        assume: Iterable[int | str],
    ) -> None:
        self._program = shutil.which(VERIFIED)
        self.checker = VERIFIED if self._program else KERNEL
        self._folder, self._input, self._output = folder, folder / "IN", folder / "OUT"
        with self._input.open("wb") as copy:
            given, is_copied = read_input(formula, force, copy)
        self.formula = given.assume(assume)
        self.is_input_as_written = is_copied and self.formula is given
        if not self.is_input_as_written:
            write(self.formula, self._input)
        self._given_output, self._has_output = output, output is not None

    def read_output(self) -> Formula | None:
        """Call this once, before `judge`."""
        if self._given_output is None:
            return None
        with self._output.open("wb") as copy:
            output, is_copied = read_output(self._given_output, copy)
        if not is_copied:
            write(output, self._output)
        return output

    def judge(self, proof: Iterable[bytes], frozen: Collection[int], keep: bool) -> Claim:
        """Each piece of the proof ends where a line does. Raises Rejected."""
        ranges = _ranges(frozen)
        if self._program:
            return self._ask_program(self._program, proof, ranges, keep)
        lines = (
            line for piece in proof for line in piece.removesuffix(b"\n").split(b"\n") if piece
        )
        try:
            formula = _kernel_formula(self._input)
            output = _kernel_formula(self._output) if self._has_output else None
            return cast(Claim, kernel.verify(formula, lines, output, ranges, keep))
        except kernel.Refused as refusal:
            raise _rejection(str(refusal)) from None

    def _ask_program(
        self, program: str, proof: Iterable[bytes], frozen: list[range], keep: bool
    ) -> Claim:
        argv = [program, str(self._input), "-", *[str(self._output)] * self._has_output]
        for start in range(0, len(frozen), _RANGES_AN_ARGUMENT):
            some = frozen[start : start + _RANGES_AN_ARGUMENT]
            argv += ["--freeze", ",".join(f"{each[0]}-{each[-1]}" for each in some)]
        code = self._run([*argv, *["--keep=0"] * (not keep)], proof)
        printed, complaint = ((self._folder / name).read_bytes() for name in ("stdout", "stderr"))
        if code == 0 and (verdict := _VERDICT.fullmatch(printed)):
            return cast(Claim, verdict[1].decode())
        cause = complaint.decode(errors="replace").strip().rpartition("\n")[2][:_MESSAGE_LENGTH]
        if code == 1 and printed == b"s NOT VERIFIED\n":
            raise _rejection(cause.removeprefix("error: "))
        ending = f"was ended by signal {-code}" if code < 0 else f"exited with {code}"
        fault = f"{VERIFIED} {ending} and gave no verdict: {printable(cause) or 'no message'}"
        raise Error(f"{fault}; with it off PATH, the kernel is used")

    def _run(self, argv: list[str], proof: Iterable[bytes]) -> int:
        """However this ends, the program is gone. If this process dies, its input ends."""
        with (
            (self._folder / "stdout").open("wb") as out,
            (self._folder / "stderr").open("wb") as err,
        ):
            try:
                child = subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=out, stderr=err)
            except OSError as error:
                raise Error(f"cannot run {VERIFIED}: {printable(error.strerror)}") from None
        assert child.stdin
        try:
            with suppress(BrokenPipeError):  # it has refused a line
                child.stdin.writelines(proof)
                child.stdin.close()
            return child.wait()
        finally:
            child.kill()
            child.wait()
            with suppress(BrokenPipeError):
                child.stdin.close()


def _kernel_formula(path: Path) -> kernel.Qbf:
    with path.open("rb") as file:
        return kernel.read_formula(kernel.lines_in(file))


def _rejection(message: str) -> Rejected:
    found = _LINE_AT_FAULT.fullmatch(message)
    if found is None:
        return Rejected(0, message)
    return Rejected(int(found[1]), found[2].replace("is malformed", "the line is malformed"))


def _ranges(variables: Collection[int]) -> list[range]:
    ranges: list[range] = []
    for variable in sorted(variables):
        start = ranges.pop().start if ranges and ranges[-1].stop == variable else variable
        ranges.append(range(start, variable + 1))
    return ranges
