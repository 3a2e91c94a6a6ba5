"""A flag's declaration, from which its parsing, help and completion derive."""

import re
from typing import NamedTuple

from qbfpre.errors import OptionError


class Flag(NamedTuple):
    spellings: tuple[str, ...]
    #: Empty to leave it out of `--help`.
    help: str = ""
    #: The name of its value, if it takes one.
    value: str = ""
    heading: str | None = None
    #: Of a command's own flag with a value: `str`, `int`, or `list` if it may be repeated.
    kind: type = str

    def names(self) -> list[str]:
        """Its long spellings, without `--` or `--no-`."""
        return re.findall(r"--(?:no-)?([\w-]+)", " ".join(self.spellings))


def as_switch(name: str, text: str | None) -> bool:
    """Each of these reads the value of `--name`. None stands for a flag that has none."""
    return as_integer(name, text) > 0


def as_integer(name: str, text: str | None) -> int:
    if text is not None and not re.fullmatch("-?[0-9]{1,30}", text):
        raise OptionError(f"--{name} takes an integer, not {text!r}")
    return 1 if text is None else int(text)


def as_count(name: str, text: str) -> int:
    if not re.fullmatch("[0-9]{1,30}", text):
        raise OptionError(f"--{name} takes an integer from 0 up, not {text!r}")
    return int(text)


def as_amount(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise OptionError(f"--{name} takes a number, not {text!r}") from None
