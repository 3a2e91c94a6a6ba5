"""`qbfpre run`, which is also plain `qbfpre`."""

import sys
from contextlib import ExitStack
from dataclasses import replace
from time import monotonic

from qbfpre import settings
from qbfpre.cli import EXIT_CODES, bloqqer, flags, say
from qbfpre.cli.progress import Update, progress_bar
from qbfpre.cli.signals import gentle_signals
from qbfpre.cli.syntax import FORCE, Flag, Operand, Syntax
from qbfpre.core import store
from qbfpre.files import open_outputs, refuse_overlap
from qbfpre.formula import Formula
from qbfpre.options import Options
from qbfpre.preprocessing import preprocess
from qbfpre.qdimacs import read, write
from qbfpre.results import Progress
from qbfpre.version import VERSION

SYNTAX = Syntax(
    (
        Operand("source", "[IN]", "QDIMACS, plain or compressed; - or nothing is stdin"),
        Operand("target", "[OUT]", "The smaller formula; - or nothing is stdout"),
    ),
    {
        "Options": (
            Flag("qrat", "--qrat FILE", "Write a trace that qrat-trim reads"),
            Flag("qratplus", "--qratplus FILE", "Write a QRAT+ trace; OUT is as without it"),
            Flag("stats_json", "--stats-json FILE", "Write the statistics as JSON"),
            FORCE,
            Flag("verbose", "-v --verbose", "Report each phase, and a closing table"),
            Flag("no_output", "-n", "Write no formula"),
            Flag("version", "--version", "Show the version"),
            Flag("ignore", "-i --ignore"),
            Flag("defaults", "-d --defaults"),
            Flag("embedded", "-e --embedded"),
            Flag("ranges", "-r --range"),
        )
    },
    (
        "qbfpre in.qdimacs | depqbf",
        "qbfpre --qrat trace.qrat in.qdimacs out.qdimacs",
        "qbfpre --preset light --time-limit 60 huge.qdimacs.xz out.qdimacs.xz",
    ),
    preprocesses=True,
)

_COMPILED = not store.__file__.endswith(".py")


def main(
    options: Options,
    source: str = "-",
    target: str = "-",
    *,
    qrat: str | None = None,
    qratplus: str | None = None,
    stats_json: str | None = None,
    force: bool = False,
    verbose: bool = False,
    no_output: bool = False,
    version: bool = False,
    ignore: bool = False,
    defaults: bool = False,
    embedded: bool = False,
    ranges: bool = False,
) -> int:
    """Preprocess a QBF. Exits 10 if it is true, 20 if it is false, and 0 if undecided."""
    started = monotonic()
    enabled = settings.plan(options).bounds
    if version:
        print(f"qbfpre {VERSION} ({'compiled' if _COMPILED else 'interpreted'})")
        return 0
    if defaults or embedded or ranges:
        style = "defaults" if defaults else "embedded" if embedded else "range"
        print(bloqqer.listing(style, enabled))
        return 0
    if not _COMPILED:
        say("warning: running interpreted, which is slow; reinstall with a C compiler")
    if source == "-" and sys.stdin.isatty():
        say("reading the formula from the terminal; `qbfpre --help` shows the usage")

    # OUT gets its name last, since it may replace IN.
    paths = {"--qrat": qrat, "--qratplus": qratplus, "--stats-json": stats_json}
    paths["OUT"] = None if no_output else target
    refuse_overlap(source, paths)
    # The outputs are opened first, so that an unwritable path shows before the work is done.
    with ExitStack() as signals, open_outputs(paths) as files:
        formula = read(source, force=force)
        stop = signals.enter_context(gentle_signals())
        if not ignore:
            options = _with_embedded(options, formula)
        if options.time_limit is not None:
            left = max(0.0, options.time_limit - (monotonic() - started))
            options = replace(options, time_limit=left)
        with progress_bar("preprocessing") as update:
            result = preprocess(
                formula,
                options,
                qrat=files.get("--qrat"),
                qratplus=files.get("--qratplus"),
                progress=lambda state: _show(state, update, verbose),
                stop=stop,
            )
        if "OUT" in files:
            write(result.formula, files["OUT"])
        if stats_json is not None:
            from qbfpre.cli.report import as_json

            files["--stats-json"].write(as_json(result))
    if verbose:
        from qbfpre.cli.report import print_summary

        print_summary(result)
    return EXIT_CODES[result.verdict]


def _with_embedded(options: Options, formula: Formula) -> Options:
    """Apply `c --x=N` comments, as bloqqer does, where the command line is silent."""
    found = bloqqer.embedded_flags(formula.comments)
    if not found:
        return options
    say(f"note: the input's comments set {' '.join(found)} (-i ignores them)")
    extra, _ = flags.split(found)
    chosen = options.only is not None or options.pipeline is not None
    switches = {**({} if chosen else extra.techniques), **options.techniques}
    return replace(options, techniques=switches, bounds={**extra.bounds, **options.bounds})


def _show(state: Progress, update: Update, verbose: bool) -> None:
    update(state.fraction, f"{state.technique}: {state.clauses:,} clauses")
    if verbose and state.turn_ended:
        from qbfpre.cli.report import print_turn

        print_turn(state)
