"""bloqqer's options, and what each of them means here."""

import re
from collections.abc import Iterable, Iterator

from qbfpre.formula import Formula, flat, from_flat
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
    "log": "there is no log",
}
SHORT = {"-k": "--keep", "-q": "--quantify-all"}
SHORT |= {"-s": "--strict", "-u": "--exp-mini", "-l": "--log"}
#: Switches of the `run` command itself, which bloqqer also spells `--x=N` and `--no-x`.
SWITCHES = ("force", "ignore", "help", "defaults", "embedded", "range")
_EMBEDDED = (
    "keep",
    "partial-assignment",
    "timeout",
    "force",
    "ignore",
    "output",
    "verbose",
    "quantify-all",
)
_EMBEDDED_SHORT = {**SHORT, "-f": "--force", "-i": "--ignore", "-v": "--verbose=1", "-n": "-n"}
_EMBEDDED_SHORT["-m"] = "--partial-assignment"
_OPTION = re.compile(r"--(?:no-([\w-]+)|([\w-]+)(?:=-?[0-9]{1,30})?)(?=\s|\Z)")


def embedded_flags(comments: Iterable[str]) -> Iterator[str]:
    """The options in comments such as `c --ve=0`. None that names a file may come from a file."""
    valued = {*all_bounds(), "timeout"}
    allowed = {*techniques(), *valued, *LIMITS, *IGNORED, *_EMBEDDED}
    for comment in map(str.strip, comments):
        # A short option counts only on its own: generators quote command lines such as `-n 20`.
        word = _EMBEDDED_SHORT.get(comment, comment)
        match = _OPTION.match(word)
        if comment == "-n":
            yield word
        elif match and (name := match[1] or match[2]) in allowed:
            if match[0] in ("--ignore", "--ignore=1"):
                return
            if name not in valued or match[0] != f"--{name}":
                yield match[0]


def listing(style: str, enabled: Iterable[str]) -> str:
    """The switches and bounds as bloqqer's `--defaults`, `--embedded` or `--range` lists them."""
    rows: list[tuple[str, float, int]] = [(name, int(name in enabled), 1) for name in techniques()]
    rows += [
        (flag, int(bound.default), 1) if bound.kind is bool else (flag, bound.default, MAX_BOUND)
        for flag, bound in all_bounds().items()
    ]
    line = {"defaults": "{} {}", "embedded": "c --{}={}", "range": "{} {} 0 {}"}[style]
    return "\n".join(line.format(*row) for row in rows)


def with_free_outermost(formula: Formula) -> Formula:
    """As `--quantify-all=0` writes it: without the line of an outermost existential block."""
    arrays = flat(formula)
    count = sum(level == 0 for level in arrays.levels)
    quantified, levels = arrays.quantified[count:], arrays.levels[count:]
    return from_flat(arrays._replace(quantified=quantified, levels=levels), formula.comments)
