"""A command line with our flags and the peers'. Where a name is both, it is ours."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from qbfpre.peers import bloqqer, hqspre, qratpre
from qbfpre.pipeline import flags
from qbfpre.pipeline.flag import Flag, as_integer, as_switch
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.settings import all_bounds
from qbfpre.pipeline.technique import MAX_BOUND


class Request(NamedTuple):
    options: Options
    #: What the user should hear about the flags.
    notes: list[str]
    #: The arguments that it was read from.
    words: list[str]
    #: Whether bloqqer's `--verbose=N` asks for `c` lines on stdout.
    comments: bool
    #: bloqqer's `--quantify-all`. Without it, OUT leaves an outermost existential block free.
    quantify_all: bool


def declared() -> Iterator[Flag]:
    yield from flags.declared()
    yield from (Flag((f"--{name}",), value="N") for name in bloqqer.LIMITS)


def split(arguments: list[str]) -> tuple[Request, list[str]]:
    """What the arguments ask for, and the arguments that are not about `Options`."""
    reader = _Reader(arguments)
    options = reader.read()
    request = Request(options, reader.notes, arguments, reader.comments, reader.quantify_all)
    return request, reader.rest


def with_embedded(
    request: Request, comments: Iterable[str]
) -> tuple[Request, list[str], list[str]]:
    """Apply options from comments, as bloqqer does, where the command line is silent.

    Also returns the switches that are the command's own, and what the user should hear.
    """
    found = list(bloqqer.embedded_flags(comments))
    if not found:
        return request, [], []
    notes = [
        f"the input's comments set {' '.join(found)} (-i ignores them)",
        *split(found)[0].notes,
    ]
    given = request.options
    both, switches = split([*found, *request.words])
    if given.only is not None or given.pipeline is not None:
        both = both._replace(options=replace(both.options, techniques=given.techniques))
    return both, switches, notes


class _Reader(flags.Reader):
    def __init__(self, arguments: list[str]) -> None:
        super().__init__(arguments)
        self.notes: list[str] = []
        self.comments, self.quantify_all = False, True

    def take_word(self, word: str) -> bool:
        return super().take_word(bloqqer.SHORT.get(word, word))

    def take(self, name: str, value: str | None) -> bool:
        takers = (super().take, self._take_bloqqer, self._take_hqspre, self._take_qratpre)
        return any(take(name, value) for take in takers)

    def _take_bloqqer(self, name: str, value: str | None) -> bool:
        if name in bloqqer.LIMITS:
            self._take_limit(name, value)
        elif name in bloqqer.IGNORED:
            as_integer(name, value)
            self.notes.append(f"--{name} has no effect: {bloqqer.IGNORED[name]}")
        elif name in bloqqer.SWITCHES:
            self._pass_on(f"--{name}", as_switch(name, value))
        elif name == "verbose":
            self._pass_on("--verbose", as_switch(name, value))
            self.comments = value is not None and as_switch(name, value)
        elif name == "output":
            self._pass_on("-n", not as_switch(name, value))
        elif name == "quantify-all":
            self.quantify_all = as_switch(name, value)
        else:
            return False
        return True

    def _take_limit(self, name: str, value: str | None) -> None:
        """bloqqer clamps a value to its range, and reads a bare `--x` as one more."""
        bounds, number = self.fields["bounds"], as_integer(name, value)
        for flag in bloqqer.LIMITS[name]:
            if name == "bound" and number <= 0:
                bounds.pop(flag, None)
            elif value is None:
                bounds[flag] = min(bounds.get(flag, all_bounds()[flag].default) + 1, MAX_BOUND)
            else:
                bounds[flag] = min(max(number, 0), MAX_BOUND)

    def _pass_on(self, switch: str, is_on: bool) -> None:
        self.rest = [word for word in self.rest if word != switch] + [switch] * is_on

    def _take_hqspre(self, name: str, value: str | None) -> bool:
        if name not in (*hqspre.SWITCHES, *hqspre.IGNORED, "compress"):
            return False
        value = hqspre.number(self.value(name, value))
        if name == "compress":
            self.fields["keep"] = not as_switch(name, value)
        elif name in hqspre.SWITCHES:
            self.fields["techniques"][hqspre.SWITCHES[name]] = as_switch(name, value)
        else:
            self.notes.append(f"--{name} has no effect: it tunes a part of HQSpre")
        return True

    def _take_qratpre(self, name: str, value: str | None) -> bool:
        if name in qratpre.SWITCHES:
            self.take(qratpre.SWITCHES[name], str(int(as_switch(name, value))))
        elif name in qratpre.IGNORED:
            as_integer(name, value)
            self.notes.append(f"--{name} has no effect: {qratpre.IGNORED[name]}")
        elif name == "soft-time-limit":
            self.take("timeout", self.value(name, value))
        elif name == "permute":
            self.fields.setdefault("seed", 1)
        elif name == "formula-stats":
            self._pass_on("--verbose", True)
        else:
            return False
        return True
