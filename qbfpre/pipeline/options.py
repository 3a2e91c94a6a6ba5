"""What a caller can ask of a run."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from qbfpre.core.freezing import variable_list
from qbfpre.pipeline.technique import Technique


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each field is the command-line flag of the same name; docs/usage.md has the details."""

    #: `default`, `bloqqer`, `qratpre` or `light`.
    preset: str = "default"
    #: Run these techniques instead of the preset's; one string may list them with commas.
    only: Collection[str] | None = None
    #: Switch single techniques on or off, after `preset`, `only` and `pipeline`.
    techniques: Mapping[str, bool] = field(default_factory=dict)
    #: An explicit order, such as `unit,(subsume,ve)*,(exp,ve)*3`.
    pipeline: str | None = None
    #: Bounds by their flag's name, such as `{"ve-excess": 0}`.
    bounds: Mapping[str, int] = field(default_factory=dict)
    #: Allow the steps that only QRAT+ can justify. A plain QRAT trace turns this off.
    qup: bool = True
    #: Scales every step budget.
    effort: float = 1.0
    #: Other than 0: shuffle the clauses first.
    seed: int = 0
    #: Seconds after which the run ends early, with a valid formula and trace.
    time_limit: float | None = None
    #: False renumbers the surviving variables from 1, in their old order.
    keep: bool = True
    #: Free or outermost variables, under every assignment of which the truth value is kept.
    #: Those of a circuit may go by their names.
    freeze: Collection[int | str] = ()
    #: Freeze the whole outermost block.
    freeze_outermost: bool = False
    #: Check every step, and name the technique at fault.
    paranoid: bool = False
    #: As `time_limit`, but only a cap: the run does not use time that its budgets leave over.
    timeout: float | None = None
    #: Techniques that `qbfpre.plugin.technique` made. Unless left out, they are on.
    plugins: Collection[object] = ()

    def __post_init__(self) -> None:
        if isinstance(self.plugins, Technique) or not isinstance(self.plugins, Iterable):
            object.__setattr__(self, "plugins", (self.plugins,))
        object.__setattr__(self, "plugins", tuple(self.plugins))
        if isinstance(self.only, str):
            object.__setattr__(self, "only", re.findall(r"[^,\s]+", self.only))
        if isinstance(self.only, Iterator):
            object.__setattr__(self, "only", list(self.only))
        if not isinstance(self.freeze, list | tuple | set | frozenset | range):
            object.__setattr__(self, "freeze", variable_list(self.freeze))
