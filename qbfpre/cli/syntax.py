"""What a command accepts, as a table, and reading a command line by that table.

argparse would not do: it takes longer to start than a small formula takes to preprocess, and it
refuses a value that starts with a dash, as in `--solver -x`.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from qbfpre.errors import OptionError, suggestion


class Operand(NamedTuple):
    """An argument that is known by its place."""

    #: The parameter of the command's `main`, whose default applies if the operand is left out.
    key: str
    #: As in the usage line: `IN` is required, `[OUT]` is optional, and `PATH...` takes the rest.
    name: str
    help: str
    convert: Callable[[str], object] = str


class Flag(NamedTuple):
    """An option. Of several values the last counts, unless it `repeats`."""

    key: str
    #: Its spellings, and the name of its value if it takes one: `-j --jobs N`.
    usage: str
    #: Empty to leave it out of `--help`.
    help: str = ""
    convert: Callable[[str], object] = str
    repeats: bool = False

    def spellings(self) -> list[str]:
        return [word for word in self.usage.split() if word.startswith("-")]

    def takes_value(self) -> bool:
        return not self.usage.split()[-1].startswith("-")


class Syntax(NamedTuple):
    operands: tuple[Operand, ...]
    #: The flags, under their headings.
    groups: dict[str, tuple[Flag, ...]]
    examples: tuple[str, ...]
    #: Whether the flags of `qbfpre.cli.flags` apply too, and reach `main` as `options`.
    preprocesses: bool = False


HELP = Flag("help", "-h --help", "Show this help")
FORCE = Flag("force", "-f --force", "Accept fewer clauses than the header promises")


def integer(text: str) -> int:
    """As Python spells it, or a script's arithmetic: `10.0` will do."""
    whole, _, fraction = text.partition(".")
    try:
        return int(text if fraction.strip("0") else whole)
    except ValueError:
        raise ValueError("an integer") from None


def parse(syntax: Syntax, arguments: list[str], others: Iterable[str] = ()) -> dict[str, Any]:
    """The values by their keys, or just `help`. `others` are further flags to suggest."""
    flags = [HELP, *(flag for group in syntax.groups.values() for flag in group)]
    known = {spelling: flag for flag in flags for spelling in flag.spellings()}
    given: list[tuple[str, str]] = []
    operands: list[str] = []
    rest = iter(arguments)
    for argument in rest:
        if argument == "--":
            operands += rest
        elif argument == "-" or not argument.startswith("-"):
            operands.append(argument)
        else:
            for spelling, attached in _spellings(argument, known):
                if spelling not in known:
                    raise _unknown(argument.partition("=")[0], [*known, *others])
                given.append((spelling, _text(spelling, known[spelling], attached, rest)))
    if any(known[spelling] is HELP for spelling, _ in given):
        return {"help": True}
    return _flag_values(given, known) | _operand_values(syntax.operands, operands)


def _spellings(argument: str, known: dict[str, Flag]) -> Iterator[tuple[str, str | None]]:
    """The flags in `--qrat=FILE`, `-vn` or `-j4`, each with the value that is attached to it."""
    if argument.startswith("--"):
        spelling, equals, value = argument.partition("=")
        yield spelling, value if equals else None
        return
    for end, letter in enumerate(argument[1:], 2):
        if (flag := known.get(f"-{letter}")) and flag.takes_value():
            yield f"-{letter}", argument[end:] or None
            return
        yield f"-{letter}", None


def _unknown(word: str, known: list[str]) -> OptionError:
    hint = suggestion(word, (spelling for spelling in known if spelling.startswith("--")))
    return OptionError(f"no such option: {word}{hint}")


def _text(spelling: str, flag: Flag, attached: str | None, rest: Iterator[str]) -> str:
    if not flag.takes_value():
        if attached is not None:
            raise OptionError(f"{spelling} takes no value")
        return ""
    text = next(rest, None) if attached is None else attached
    if text is None:
        raise OptionError(f"{spelling} needs a value")
    return text


def _flag_values(given: list[tuple[str, str]], known: dict[str, Flag]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for flag, spelling in {known[spelling]: spelling for spelling, _ in given}.items():
        texts = [text for other, text in given if known[other] is flag]
        if flag.repeats:
            values[flag.key] = texts
        else:
            values[flag.key] = _converted(spelling, flag, texts[-1]) if flag.takes_value() else True
    return values


def _operand_values(operands: tuple[Operand, ...], texts: list[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for operand in operands:
        if not texts:
            if not operand.name.startswith("["):
                raise OptionError(f"{operand.name.rstrip('.')} is missing")
        elif operand.name.endswith("..."):
            values[operand.key], texts = texts, []
        else:
            values[operand.key], texts = _converted(operand.name, operand, texts[0]), texts[1:]
    if texts:
        raise OptionError(f"unexpected extra argument: {texts[0]}")
    return values


def _converted(name: str, parameter: Flag | Operand, text: str) -> object:
    """A converter's ValueError says what it expected."""
    try:
        return parameter.convert(text)
    except ValueError as expected:
        raise OptionError(f"{name} takes {expected}, not {text!r}") from None
