"""QRATPre+'s options."""

#: Our switch for each of its switches.
SWITCHES = {"qbce": "bce", "eabs": "qup", "ignore-outermost-vars": "partial-assignment"}
_BOUNDED = "`qbfpre techniques` lists the bounds here"
_LIMITS = ("global-iterations", "max-clause-len", "min-clause-len", "max-occ-cnt", "qbcp-cur-props")
#: Options with no counterpart, and what happens instead.
IGNORED = {
    "qat": "--no-qrate switches off both rules",
    "eabs-improved-nesting": "--no-eabs switches off all abstraction",
    "ignore-inner-lits": "inner literals always count",
    "qbce-check-taut-by-nesting": "there is one test for blocked clauses",
    **{f"limit-{name}": _BOUNDED for name in _LIMITS},
}
