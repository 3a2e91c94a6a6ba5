"""`qbfpre run`, which is also plain `qbfpre`."""

import sys
from contextlib import ExitStack
from dataclasses import replace
from time import monotonic

from qbfpre.cli import EXIT_CODES, say, say_notes
from qbfpre.cli.progress import Update, progress_bar
from qbfpre.cli.signals import gentle_signals
from qbfpre.core import store
from qbfpre.formats.files import open_outputs, refuse_overlap
from qbfpre.formats.qdimacs import read, write
from qbfpre.formula import Formula
from qbfpre.pipeline import bloqqer, flags, settings
from qbfpre.pipeline.flag import FORCE, Flag
from qbfpre.pipeline.flags import Request
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.preprocessing import preprocess
from qbfpre.pipeline.results import Progress
from qbfpre.version import VERSION

# Tables, not annotations, since the fast lane reads them without typer.
OPERANDS = {
    "source": ("IN", "QDIMACS, plain or compressed; - or nothing is stdin"),
    "target": ("OUT", "The smaller formula; - or nothing is stdout"),
}
FLAGS = {
    "qrat": Flag(("--qrat",), "Write a trace that qrat-trim reads", "FILE"),
    "qratplus": Flag(("--qratplus",), "Write a QRAT+ trace; OUT is as without it", "FILE"),
    "stats_json": Flag(("--stats-json",), "Write the statistics as JSON", "FILE"),
    "force": FORCE,
    "verbose": Flag(("-v", "--verbose"), "Report each phase, and a closing table"),
    "no_output": Flag(("-n",), "Write no formula"),
    "version": Flag(("--version",), "Show the version"),
    "ignore": Flag(("-i", "--ignore")),
    "defaults": Flag(("-d", "--defaults")),
    "embedded": Flag(("-e", "--embedded")),
    "ranges": Flag(("-r", "--range")),
}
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
    options = request.options
    say_notes(request.notes)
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
            from qbfpre.cli.statistics import as_json

            files["--stats-json"].write(as_json(result))
    if verbose:
        from qbfpre.cli.statistics import print_summary

        print_summary(result)
    return EXIT_CODES[result.verdict]


def _with_embedded(options: Options, formula: Formula) -> Options:
    """Apply `c --x=N` comments, as bloqqer does, where the command line is silent."""
    found = bloqqer.embedded_flags(formula.comments)
    if not found:
        return options
    say(f"note: the input's comments set {' '.join(found)} (-i ignores them)")
    (extra, notes), _ = flags.split(found)
    say_notes(notes)
    chosen = options.only is not None or options.pipeline is not None
    switches = {**({} if chosen else extra.techniques), **options.techniques}
    return replace(options, techniques=switches, bounds={**extra.bounds, **options.bounds})


def _show(state: Progress, update: Update, verbose: bool) -> None:
    update(state.fraction, f"{state.technique}: {state.clauses:,} clauses")
    if verbose and state.turn_ended:
        from qbfpre.cli.statistics import print_turn

        print_turn(state)
