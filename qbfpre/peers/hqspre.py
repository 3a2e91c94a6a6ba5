"""HQSpre's options. Each takes a value, as `--x=N` or `--x N`."""

from qbfpre.errors import OptionError

#: Our switch for each of its switches.
SWITCHES = {
    "univ_exp": "exp",
    "resolution": "ve",
    "substitute": "gates",
    "subsumption": "subsume",
    "self_sub": "strengthen",
    "covered": "cce",
    "hidden": "hte",
    "upla": "probe",
    "incomplete": "sat",
}
#: Switches that have our names, but take their value as the next word.
NAMESAKES = ("bce", "ble", "vivify")
_UNMATCHED = (
    "dqbf to_qbf logfile preserve_gates max_loops univ_reduct bla bia max_clause_size hse hec ic"
    " contra equiv_gates sem_gates extend_gates max_substitution_cost max_substitution_loops"
    " rewrite max_resolution_cost sat_const sat_impl pure_sat_timeout random_patterns cons_check"
    " use_limits vivify_delete vivify_fp vivify_min_size"
)
#: Options with no counterpart.
IGNORED = _UNMATCHED.split()
_OPTIONS = sorted(
    [
        *SWITCHES,
        *NAMESAKES,
        *IGNORED,
        "compress",
        "help",
        "infile",
        "outfile",
        "pipe",
        "timeout",
        "verbosity",
    ]
)
_WORDS = dict.fromkeys(("true", "yes", "on"), "1") | dict.fromkeys(("false", "no", "off"), "0")


def number(value: str) -> str:
    """It spells the value of a switch in words too."""
    return _WORDS.get(value.lower(), value)


def unabbreviated(name: str) -> str:
    """It takes any start of an option's name that no other shares. Raises OptionError."""
    matches = [option for option in _OPTIONS if option.startswith(name)]
    if len(matches) > 1 and name not in matches:
        raise OptionError(f"--{name} is ambiguous: it starts --{', --'.join(matches)}")
    return matches[0] if len(matches) == 1 else name
