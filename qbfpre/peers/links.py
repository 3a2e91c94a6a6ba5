"""Calls that were written for a peer, and the manners of a link that has the peer's name."""

import os
import re
import sys
from collections.abc import Callable
from typing import NamedTuple

from qbfpre.formula import Formula
from qbfpre.peers import hqspre
from qbfpre.pipeline.registry import techniques
from qbfpre.pipeline.results import Result


class Manner(NamedTuple):
    """How a run differs from ours in what it tells."""

    #: Exit 0, whatever the verdict.
    hides_verdict: bool = False
    #: Leave stderr to `closing`.
    is_quiet: bool = False
    closing: Callable[[Formula, Result], None] | None = None


OURS = Manner()


def adapted(program: str, arguments: list[str]) -> tuple[list[str], Manner]:
    """The arguments in our own terms."""
    name = os.path.basename(program).lower().removeprefix("pyqbf_")
    if name.startswith("hqspre"):
        return _as_hqspre(arguments)
    if name.startswith(("qratpre", "qratplus")):
        output = [] if "--print-formula" in arguments else ["-n"]
        return ["--preset=qratpre", *output, *_with_timeout(arguments)], Manner(hides_verdict=True)
    if name.startswith("bloqqer"):
        if "qdo" not in name:
            return _as_bloqqer(arguments), OURS
        words = ["--partial-assignment=1", *_as_bloqqer(arguments)]
        return words, Manner(is_quiet=True, closing=_print_values)
    return _with_timeout(arguments) if "--print-formula" in arguments else arguments, OURS


def _as_bloqqer(arguments: list[str]) -> list[str]:
    """It reads a bare option as one more. But a number that names no file is a value."""
    words, seconds = [], 0
    for word, following in zip(arguments, [*arguments[1:], ""], strict=False):
        has_value = re.fullmatch(r"-?[0-9.]+", following) and not os.path.lexists(following)
        if word == "--timeout" and not has_value:
            word = f"--timeout={seconds + 1}"
        if given := re.fullmatch("--timeout=([0-9]{1,30})", word):
            seconds = int(given[1])
        words.append("--verbose=1" if word in ("-v", "--verbose") else word)
    return words


def _with_timeout(arguments: list[str]) -> list[str]:
    """QRATPre+ has no OUT. A bare number is its time-out."""
    takes_value = ("--seed", "--effort", "--timeout", "--time-limit", "--soft-time-limit")
    return [
        f"--timeout={word}" if re.fullmatch("[0-9]+", word) and before not in takes_value else word
        for before, word in zip(["", *arguments], arguments, strict=False)
    ]


def _as_hqspre(arguments: list[str]) -> tuple[list[str], Manner]:
    words, rest, verbosity = ["--keep=0"], iter(arguments), "1"
    operands: list[str] = []
    for word in rest:
        if word == "--":
            operands = [word, *rest]
            break
        if (long := re.fullmatch(r"--(\w+)(=.*)?", word, re.DOTALL)) and long[
            1
        ] not in techniques():
            word = f"--{hqspre.unabbreviated(long[1])}{long[2] or ''}"
        match = re.fullmatch(r"(--\w+)(?:=(.*))?|(-[iv])(.+)?", word, re.DOTALL)
        name, value = (match[1] or match[3], match[2] or match[4]) if match else ("", None)
        if name in ("-i", "--infile"):
            words.append(value or next(rest, "-"))
        elif name in ("-v", "--verbosity"):
            verbosity = value or next(rest, "1")
        elif name.removeprefix("--") in hqspre.NAMESAKES:
            words.append(f"{name}={hqspre.number(value or next(rest, ''))}")
        else:
            words.append(word)
    if "--pipe" in words:
        return words + operands, Manner(hides_verdict=True)
    if not any(word.startswith(("-o", "--outfile")) for word in words):
        words.append("-n")
    return words + operands, Manner(closing=_print_word if verbosity == "0" else None)


def _print_word(_: Formula, result: Result) -> None:
    print({True: "SAT", False: "UNSAT", None: "UNKNOWN"}[result.verdict])


def _print_values(formula: Formula, result: Result) -> None:
    """What CAQE reads from `bloqqer-qdo`: the values that it cannot find in the output.

    It adds them to its own if the verdict is the one printed here. The block is frozen, so the
    variables that have vanished may take any value.
    """
    from qbfpre.solvers import evident_loss, outer_assignment

    block, left = outer_assignment.outermost(formula), result.formula
    loss = evident_loss(left)
    verdict, move = block.goal, outer_assignment.padded(loss, block)
    if result.verdict == (not block.goal):
        verdict, move = not block.goal, ()
    elif not loss:
        present = {variable for _, variables in left.prefix for variable in variables}
        move = tuple(literal for literal in move if abs(literal) not in present)
    print("s cnf", int(verdict), formula.num_variables, formula.num_clauses, file=sys.stderr)
    sys.stderr.writelines(f"V {literal} 0\n" for literal in move)
