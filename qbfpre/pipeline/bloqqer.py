"""bloqqer's options, and what each of them means here."""

import re
from collections.abc import Iterable

from qbfpre.pipeline.registry import techniques
from qbfpre.pipeline.settings import all_bounds
from qbfpre.pipeline.technique import MAX_BOUND

_OVERLAP_OCCURRENCES = ("subsume-occurrences", "strengthen-occurrences")
_OVERLAP_SIZE = ("subsume-size", "strengthen-size")
_BLOCKING_OCCURRENCES = ("bce-occurrences", "ble-occurrences")
_BLOCKING_SIZE = ("bce-size", "ble-size")
_SET_BY_BOUND = {
    **dict.fromkeys(("fwmaxoccs", "bwmaxoccs"), _OVERLAP_OCCURRENCES),
    **dict.fromkeys(("fwmax1size", "fwmax2size", "bwmax1size", "bwmax2size"), _OVERLAP_SIZE),
    **dict.fromkeys(("blkmax1occs", "blkmax2occs"), _BLOCKING_OCCURRENCES),
    **dict.fromkeys(("blkmax1size", "blkmax2size"), _BLOCKING_SIZE),
    "elimoccs": ("ve-occurrences",),
    "elimsize": ("ve-size",),
}
#: The bounds that each of bloqqer's limits sets.
LIMITS: dict[str, tuple[str, ...]] = {
    **_SET_BY_BOUND,
    "bound": tuple(flag for flags in _SET_BY_BOUND.values() for flag in flags),
    "excess": ("ve-excess",),
    "axcess": ("exp-excess",),
    "htesteps": ("hte-steps", "hbce-steps", "cce-steps"),
    "hteoccs": ("hbce-occurrences", "cce-occurrences"),
    "htesize": ("hte-size", "hbce-size", "cce-size"),
}
#: Options with no counterpart, and what happens instead.
IGNORED = {
    "hble": "--qratu removes hidden blocked literals, and more",
    "guess": "no expansion is random",
    "exp-mini": "expansion always takes just the connected part",
    "strict": "elimination needs only the clauses of one sign to have no deeper literal",
    "split": "long clauses are never split",
    "quantify-all": "every variable of the output is quantified",
}
SHORT = {"-k": "--keep", "-m": "--partial-assignment", "-q": "--quantify-all"}
SHORT |= {"-s": "--strict", "-u": "--exp-mini"}
#: Switches of the `run` command itself, which bloqqer also spells `--x=N` and `--no-x`.
SWITCHES = ("verbose", "force", "ignore", "help", "defaults", "embedded", "range")


def embedded_flags(comments: Iterable[str]) -> list[str]:
    """The switches and limits in comments such as `c --ve=0`. Nothing else may come from a file."""
    allowed = {*techniques(), *all_bounds(), *LIMITS, *IGNORED}
    matches = (re.fullmatch(r"--([\w-]+)=[0-9]{1,9}", comment.strip()) for comment in comments)
    return [match[0] for match in matches if match and match[1] in allowed]


def listing(style: str, enabled: Iterable[str]) -> str:
    """The switches and bounds as bloqqer's `--defaults`, `--embedded` or `--range` lists them."""
    rows = [(name, int(name in enabled), 1) for name in techniques()]
    rows += [(flag, bound.default, MAX_BOUND) for flag, bound in all_bounds().items()]
    line = {"defaults": "{} {}", "embedded": "c --{}={}", "range": "{} {} 0 {}"}[style]
    return "\n".join(line.format(*row) for row in rows)
