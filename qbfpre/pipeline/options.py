"""What a caller can ask of a run.

The fields of `Options` are the one table of general options. The flags, their help and parsing, the
checks of a keyword's type, and the names that a technique may not take all derive from it.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from types import UnionType
from typing import Any, NamedTuple, TypedDict

from qbfpre.core.freezing import listed_variables, variable_list
from qbfpre.pipeline.flag import Flag, as_amount, as_count
from qbfpre.pipeline.technique import Technique

CHOICE = "Techniques (qbfpre techniques lists their bounds: --NAME-BOUND=N)"
_LIMITS = "Limits and the result"
_KEY = "declaration"


class Declaration(NamedTuple):
    """How a field is given: on the command line, and as a keyword."""

    flag: Flag | None = None
    #: From the flag's name and value, and the field so far, to the field. A switch has none.
    parse: Callable[[str, str, Any], object] | None = None
    #: The type of the keyword, and its description for a message, if that is all to check.
    takes: tuple[type | UnionType, str] | None = None


def _option(
    heading: str,
    usage: str,
    text: str,
    parse: Callable[[str, str, Any], object] | None = None,
    takes: tuple[type | UnionType, str] | None = None,
) -> dict[str, Declaration]:
    """`usage` has the spellings, and last the name of the value if there is one to parse."""
    spellings = usage.split()
    value = spellings.pop() if parse else ""
    return {_KEY: Declaration(Flag(tuple(spellings), text, value, heading), parse, takes)}


def _keyword(kind: type, description: str) -> dict[str, Declaration]:
    return {_KEY: Declaration(takes=(kind, description))}


def _text(name: str, text: str, _: object) -> str:
    return text


def _amount(name: str, text: str, _: object) -> float:
    return as_amount(name, text)


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each field is the command-line flag of the same name; docs/usage.md has the details."""

    preset: str = field(
        default="default",
        metadata=_option(CHOICE, "--preset NAME", "default, bloqqer, qratpre or light", _text),
    )
    #: Instead of the preset's; one string may list them with commas.
    only: Collection[str] | None = field(
        default=None,
        metadata=_option(
            CHOICE, "--only A,B", "Run just these", _text, (Iterable | None, "a list of names")
        ),
    )
    #: Switch single techniques on or off, after `preset`, `only` and `pipeline`.
    techniques: Mapping[str, bool] = field(
        default_factory=dict, metadata=_keyword(Mapping, "a dict such as {'ve': False}")
    )
    pipeline: str | None = field(
        default=None,
        metadata=_option(
            CHOICE,
            "--pipeline SPEC",
            "Run this order, such as `unit,(subsume,ve)*,exp*3`",
            _text,
            (str | None, "a string such as 'unit,(subsume,ve)*'"),
        ),
    )
    #: By their flag's name.
    bounds: Mapping[str, int | float | bool] = field(
        default_factory=dict, metadata=_keyword(Mapping, "a dict such as {'ve-excess': 0}")
    )
    #: QBF unit propagation, which only QRAT+ can justify. A plain QRAT trace turns this off.
    qup: bool = field(
        default=True,
        metadata=_option(
            CHOICE, "--qup/--no-qup", "QBF unit propagation; without it, only plain QRAT steps"
        ),
    )
    attempts: bool = field(
        default=True,
        metadata=_option(
            CHOICE, "--attempts/--no-attempts", "Try other pipelines on copies, beside the main one"
        ),
    )
    effort: float = field(
        default=1.0,
        metadata=_option(
            _LIMITS, "--effort F", "Scale every budget of steps (ticks) by F", _amount
        ),
    )
    #: 0 does not shuffle.
    seed: int = field(
        default=0,
        metadata=_option(
            _LIMITS,
            "--seed N",
            "Shuffle the clauses first",
            lambda name, text, _: as_count(name, text),
        ),
    )
    time_limit: float | None = field(
        default=None,
        metadata=_option(
            _LIMITS,
            "--time-limit S",
            "Stop after S seconds, with a valid formula and trace",
            _amount,
        ),
    )
    #: False renumbers the surviving variables from 1, in their old order.
    keep: bool = field(
        default=True,
        metadata=_option(
            _LIMITS, "--keep/--no-keep", "`--keep=0` renumbers the surviving variables"
        ),
    )
    keep_comments: bool = field(
        default=False,
        metadata=_option(_LIMITS, "--keep-comments", "Carry IN's comments into OUT and cores"),
    )
    #: Free or outermost variables, under every assignment of which the truth value is kept.
    #: Those of a circuit may go by their names.
    freeze: Collection[int | str] = field(
        default=(),
        metadata=_option(
            _LIMITS,
            "--freeze VARS",
            "Keep these outermost variables open, such as 1-4,9",
            lambda _, text, earlier: listed_variables(text, earlier),
        ),
    )
    freeze_outermost: bool = field(
        default=False,
        metadata=_option(_LIMITS, "-m --partial-assignment", "Freeze the whole outermost block"),
    )
    paranoid: bool = field(
        default=False,
        metadata=_option(_LIMITS, "--paranoid", "Check each step, and name the technique at fault"),
    )
    timeout: float | None = field(
        default=None,
        metadata=_option(
            _LIMITS,
            "--timeout S",
            "As --time-limit, but with no extra search at the end",
            lambda name, text, _: max(as_amount(name, text), 0) or None,
        ),
    )
    #: Techniques that `qbfpre.plugin.technique` made. Unless left out, they are on.
    #: The files of `--plugin` are loaded before any other flag is read.
    plugins: Collection[object] = field(
        default=(),
        metadata=_option(
            CHOICE,
            "--plugin FILE",
            "Load the techniques of this Python file, switched on",
            lambda _, __, loaded: loaded,
        ),
    )

    def __post_init__(self) -> None:
        if isinstance(self.plugins, Technique) or not isinstance(self.plugins, Iterable):
            object.__setattr__(self, "plugins", (self.plugins,))
        object.__setattr__(self, "plugins", tuple(self.plugins))
        if isinstance(self.only, str):
            object.__setattr__(self, "only", re.findall(r"[^,\s]+", self.only))
        if isinstance(self.only, Iterator):
            object.__setattr__(self, "only", list(self.only))
        object.__setattr__(self, "freeze", variable_list(self.freeze))


#: By the names of the fields.
DECLARATIONS: dict[str, Declaration] = {each.name: each.metadata[_KEY] for each in fields(Options)}


class Overrides(TypedDict, total=False):
    """The fields of `Options`, as keywords. Types cannot be derived, so a test compares them."""

    preset: str
    only: Collection[str] | None
    techniques: Mapping[str, bool]
    pipeline: str | None
    bounds: Mapping[str, int | float | bool]
    qup: bool
    attempts: bool
    effort: float
    seed: int
    time_limit: float | None
    keep: bool
    keep_comments: bool
    freeze: Collection[int | str]
    freeze_outermost: bool
    paranoid: bool
    timeout: float | None
    plugins: Collection[object]
