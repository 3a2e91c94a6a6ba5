"""The preprocessors of a configuration: qbfpre with flags or another program, alone or chained."""

import re
import shlex
from dataclasses import dataclass, replace
from typing import Self

from qbfpre.bench import versions
from qbfpre.errors import OptionError, printable
from qbfpre.peers.arguments import split
from qbfpre.pipeline import flags, settings
from qbfpre.pipeline.options import Options
from qbfpre.solvers import processes

NONE = "none"

_OURS = "qbfpre"
_BAR = re.compile(r"(?<!\S)\|(?!\S)")
# qbfpre stops by itself after this share of its time, and has the rest to write its output.
_WORKING_SHARE = 0.8
# The flags of `qbfpre run` that are no part of its options, and that name no file.
_OTHER_FLAGS = ("--force", "-f", "--ignore", "-i", "--verbose", "-v", "--cpu-time")


@dataclass(frozen=True)
class Stage:
    is_ours: bool
    words: tuple[str, ...]  # our flags, or the whole command

    def options(self) -> Options:
        """What our flags ask for."""
        return split(list(self.words))[0].options

    def without(self, technique: str) -> Self:
        if not self.is_ours or technique not in settings.plan(self.options()).bounds:
            return self
        return replace(self, words=(*self.words, f"--no-{technique}"))

    def within(self, seconds: float) -> Self:
        """Have qbfpre stop in time. It counts CPU seconds, as the limits on all programs do."""
        if not self.is_ours:
            return self
        has_limit = settings.seconds_allowed(self.options()) is not None
        limit = [] if has_limit else [f"--time-limit={seconds * _WORKING_SHARE:g}"]
        return replace(self, words=("--cpu-time", *limit, *self.words))

    def command(self) -> str:
        return shlex.join([_OURS, *self.words] if self.is_ours else self.words)

    def version(self) -> str:
        if self.is_ours:
            return versions.of_qbfpre(flags.plugin_files(list(self.words)))
        return versions.of_command(self.words)


def parse(spec: str) -> tuple[Stage, ...]:
    """Refuses flags that every run would refuse."""
    parts = _parts(spec)
    if parts == [[NONE]]:
        return ()
    if len(parts) > 1:
        if [] in parts or [NONE] in parts:
            raise OptionError(f"each part of a chain is a command, flags, or the word {_OURS}")
        return tuple(_ours(words[1:]) if words[0] == _OURS else _stage(words) for words in parts)
    return (_stage(parts[0]),)


def _parts(spec: str) -> list[list[str]]:
    """The words between the bars that stand alone and outside quotes."""
    parts, start = [], 0
    for bar in _BAR.finditer(spec):
        try:
            parts.append(shlex.split(spec[start : bar.start()]))
        except ValueError:  # a quote is open
            continue
        start = bar.end()
    return [*parts, processes.split(spec[start:])]


def _stage(words: list[str]) -> Stage:
    return Stage(False, tuple(words)) if words and not words[0].startswith("-") else _ours(words)


def _ours(words: list[str]) -> Stage:
    request, rest = split(words)
    settings.plan(request.options)
    if strangers := [word for word in rest if word not in _OTHER_FLAGS]:
        raise OptionError(f"{printable(strangers[0])} is not a flag for experiments")
    return Stage(True, tuple(words))
