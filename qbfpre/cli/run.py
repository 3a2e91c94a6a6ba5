"""`qbfpre run`, which is also plain `qbfpre`."""

import os
import stat
import sys
import warnings
from dataclasses import replace
from time import monotonic, process_time
from typing import BinaryIO

from qbfpre.cli import EXIT_CODES, say, say_notes
from qbfpre.cli.progress import Update, progress_bar
from qbfpre.cli.signals import SIGNALS
from qbfpre.core import store
from qbfpre.core.packing import renumbered
from qbfpre.errors import OptionError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import open_outputs
from qbfpre.formats.names import (
    as_written,
    carried_comments,
    frozen_numbers,
    warn_of_universal_unit,
)
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formats.reading import parse
from qbfpre.formula import Formula, flat, from_flat, naming
from qbfpre.peers import bloqqer
from qbfpre.peers.arguments import Request, with_embedded
from qbfpre.peers.links import OURS, Manner
from qbfpre.pipeline import command_flags, settings
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.preprocessing import preprocess
from qbfpre.pipeline.results import Progress
from qbfpre.version import VERSION

# Tables, not annotations, since the fast lane reads them without typer.
OPERANDS = {
    "source": ("IN", "QDIMACS or QCIR, plain or compressed; - or nothing is stdin"),
    "target": ("OUT", "The smaller formula; - or nothing is stdout"),
}
FLAGS = command_flags.RUN
EXAMPLES = (
    "qbfpre in.qdimacs | depqbf",
    "qbfpre --qrat trace.qrat in.qdimacs out.qdimacs",
    "qbfpre --preset light --time-limit 60 huge.qdimacs.xz out.qdimacs.xz",
)

_COMPILED = not store.__file__.endswith(".py")


def main(
    request: Request,
    source: str = "-",
    target: str = "-",
    *,
    qrat: str | None = None,
    qratplus: str | None = None,
    stats_json: str | None = None,
    numbering: str | None = None,
    force: bool = False,
    verbose: bool = False,
    cpu_time: bool = False,
    no_output: bool = False,
    version: bool = False,
    ignore: bool = False,
    defaults: bool = False,
    embedded: bool = False,
    ranges: bool = False,
    outfile: str | None = None,
    to_stdout: bool = False,
    manner: Manner = OURS,
) -> int:
    """Preprocess a QBF. Exits 10 if it is true, 20 if it is false, and 0 if undecided."""
    # A limit on CPU time from outside counts the interpreter's start too.
    clock, started = (process_time, 0.0) if cpu_time else (monotonic, monotonic())
    enabled = settings.plan(request.options).bounds
    if version:
        print(f"qbfpre {VERSION} ({'compiled' if _COMPILED else 'interpreted'})")
        return 0
    if defaults or embedded or ranges:
        style = "defaults" if defaults else "embedded" if embedded else "range"
        print(bloqqer.listing(style, enabled))
        return 0
    if target != "-" and (outfile is not None or to_stdout):
        raise OptionError(f"-o, --pipe and --print-formula take the place of OUT, here {target}")
    target = target if outfile is None or to_stdout else outfile
    if manner.is_quiet:
        warnings.simplefilter("ignore")
    else:
        _greet(request, source)

    # OUT gets its name last, since it may replace IN.
    paths = {"--qrat": qrat, "--qratplus": qratplus, "--stats-json": stats_json, "--map": numbering}
    has_stdout = "-" not in paths.values()
    paths["OUT"] = None if no_output else target
    guard({"IN": source}, paths, allowed=("IN", "OUT"))
    with open_outputs(paths) as files:
        parsed = parse(source)
        stop = SIGNALS.be_gentle()
        request, switches, notes = with_embedded(request, () if ignore else parsed.formula.comments)
        say_notes(() if manner.is_quiet else notes)
        verbose |= "--verbose" in switches and not manner.is_quiet
        formula = parsed.accepted(force or "--force" in switches)
        warn_of_universal_unit(formula)
        options = _from_now(request.options, clock() - started)
        freeze = as_written(formula, options.freeze)
        # Renumbering here gives the same bytes, and tells the old numbers.
        tracks_numbers = numbering is not None or bool(freeze or options.freeze_outermost)
        with progress_bar("preprocessing") as update:
            result = preprocess(
                formula,
                replace(options, keep=options.keep or tracks_numbers),
                freeze=freeze,
                qrat=files.get("--qrat"),
                qratplus=files.get("--qratplus"),
                progress=lambda state: _show(state, update, verbose),
                stop=stop,
                cpu_time=cpu_time,
            )
        output = result.formula
        if numbering is not None or (tracks_numbers and not options.keep):
            dense, numbers = renumbered(flat(output))
            if numbering is not None:
                _write_map(formula, numbers, options.keep, files["--map"])
            if not options.keep:
                comments = carried_comments(formula, False) if options.keep_comments else ()
                output = from_flat(dense, comments)
                if not manner.is_quiet:
                    _note_moves(frozen_numbers(formula, freeze, options.freeze_outermost), numbers)
        if verbose or stats_json is not None or request.comments:
            from qbfpre.cli import statistics
        if request.comments and has_stdout:
            statistics.print_comments(result, clock() - started)
        if "OUT" in files and not ("-n" in switches and target == "-"):
            write(
                output if request.quantify_all else bloqqer.with_free_outermost(output),
                files["OUT"],
            )
        if stats_json is not None:
            files["--stats-json"].write(statistics.as_json(result.verdict, result.statistics))
        if verbose:
            statistics.print_summary(result)
    if manner.closing:
        manner.closing(formula, result)
    elif not verbose and _has_listener("-" in paths.values()):
        from qbfpre.cli.statistics import in_one_line

        sys.stdout.flush()
        say(in_one_line(result, clock() - started))
    return 0 if manner.hides_verdict else EXIT_CODES[result.verdict]


def _greet(request: Request, source: str) -> None:
    say_notes(request.notes)
    if not _COMPILED:
        say("warning: running interpreted, which is slow; reinstall with a C compiler")
    if source == "-" and sys.stdin.isatty():
        say("reading the formula from the terminal; `qbfpre --help` shows the usage")


def _has_listener(writes_stdout: bool) -> bool:
    """Whether messages reach a terminal, and no program further down a pipe has the last word."""
    if not sys.stderr.isatty():
        return False
    return not (writes_stdout and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode))


def _from_now(options: Options, spent: float) -> Options:
    def left(seconds: float | None) -> float | None:
        return None if seconds is None else max(0.0, seconds - spent)

    return replace(options, time_limit=left(options.time_limit), timeout=left(options.timeout))


def _note_moves(frozen: set[int], numbers: list[int]) -> None:
    """Say so if a frozen variable loses its number, or leaves it to another."""
    moves = ((old, new) for new, old in enumerate(numbers, 1) if old != new)
    if move := next((pair for pair in moves if not frozen.isdisjoint(pair)), None):
        say(
            f"note: --keep=0 renumbers frozen variables too: {move[0]} of IN is {move[1]} of OUT."
            " --map lists all, and `check` needs --keep=0"
        )


def _write_map(source: Formula, numbers: list[int], keep: bool, file: BinaryIO) -> None:
    """`numbers` are the survivors. Of a circuit it lists the variables, by name."""
    names = source.names if naming(source) else {old: str(old) for old in numbers}
    pairs = (
        f"{names[old]} {old if keep else new}\n"
        for new, old in enumerate(numbers, 1)
        if old in names
    )
    file.write("".join(pairs).encode())


def _show(state: Progress, update: Update, verbose: bool) -> None:
    update(state.fraction, f"{state.technique}: {state.clauses:,} clauses")
    if verbose and state.turn_ended:
        from qbfpre.cli.statistics import print_turn

        print_turn(state)
