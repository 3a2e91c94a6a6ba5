"""The flags that `run` and `solve` have beside those of `Options`, by their parameters' names.

They stand here, below the commands, since techniques' flags share their name space. And they are
tables, not annotations, since the fast lane reads them without typer.
"""

from qbfpre.pipeline.flag import Flag

HELP = Flag(("-h", "--help"))
COMPLETION = Flag(("--install-completion", "--show-completion"))
FORCE = Flag(("-f", "--force"), "Accept fewer clauses than the header promises")
_STATS_JSON = Flag(("--stats-json",), "Write the statistics as JSON", "FILE")
_VERBOSE = Flag(("-v", "--verbose"), "Report each phase, and a closing table")
ASSUME = Flag(
    ("--assume",), "Make these constants, in any block, such as 3,-7 or names", "LITS", kind=list
)

RUN = {
    "qrat": Flag(("--qrat",), "Write a trace that qrat-trim reads", "FILE"),
    "qratplus": Flag(("--qratplus",), "Write a QRAT+ trace; OUT is as without it", "FILE"),
    "stats_json": _STATS_JSON,
    "numbering": Flag(("--map",), "Write `old new` for each variable of OUT", "FILE"),
    "force": FORCE,
    "verbose": _VERBOSE,
    "cpu_time": Flag(("--cpu-time",), "Limits and statistics count CPU time, not the clock"),
    "no_output": Flag(("-n", "--no-output"), "Write no formula"),
    "version": Flag(("--version",), "Show the version"),
    "ignore": Flag(("-i", "--ignore")),
    "defaults": Flag(("-d", "--defaults")),
    "embedded": Flag(("-e", "--embedded")),
    "ranges": Flag(("-r", "--range")),
    "outfile": Flag(("-o", "--outfile"), value="FILE"),
    "to_stdout": Flag(("--pipe", "--print-formula")),
}

_SOLVERS = (
    "depqbf, caqe, rareqs, qute, builtin, or a command that exits 10 or 20;"
    " by default the first of these that is installed. Several race"
)
_PROOFS = "Certificates"
_ALL, _CORES = "With --all", "Why it is false"
SOLVE = {
    "solver": Flag(("--solver",), _SOLVERS, "COMMAND", kind=list),
    "jobs": Flag(("-j", "--jobs"), "Race so many at a time, our own search too", "N", kind=int),
    "assume": ASSUME,
    "every": Flag(("--all",), "List each winning outermost assignment"),
    "limit": Flag(("--limit",), "Stop after so many", "N", _ALL, int),
    "project": Flag(("--project",), "List each assignment of just these", "VARS", _ALL, list),
    "cubes": Flag(("--cubes",), "List partial moves that cover the winning ones", heading=_ALL),
    "core": Flag(("--core",), "Write clauses of IN that are false on their own", "FILE", _CORES),
    "minimal": Flag(("--minimal",), "No clause of the core can go", heading=_CORES),
    "group": Flag(
        ("--group",), "Label clauses, as in moves=1-40,55", "LABEL=CLAUSES", _CORES, list
    ),
    "core_qrat": Flag(("--core-qrat",), "Write the core's checked refutation", "FILE", _CORES),
    "qdo": Flag(("--qdo",), "Print the winner's outermost assignment (partial certificate)"),
    "qrat": Flag(("--qrat",), "Write a checked QRAT proof of IN", "FILE", _PROOFS),
    "qratplus": Flag(("--qratplus",), "Write a checked QRAT+ proof of IN", "FILE", _PROOFS),
    "skolem": Flag(
        ("--skolem",), "If true, write Skolem functions: .aag, .aig or .v", "FILE", _PROOFS
    ),
    "herbrand": Flag(("--herbrand",), "If false, write Herbrand functions", "FILE", _PROOFS),
    "outputs": Flag(("--outputs",), "Write only these functions", "VARS", _PROOFS, kind=list),
    "partial": Flag(("--partial",), "For ∀∃: functions that win wherever any can", heading=_PROOFS),
    "force": FORCE,
    "verbose": _VERBOSE,
    "stats_json": _STATS_JSON,
}

ALL = (HELP, COMPLETION, *RUN.values(), *SOLVE.values())
