"""A plain preprocessing call, read without typer, which takes longer to import than a small
formula takes to preprocess. Whatever is not plain and well-formed is left to typer."""

from collections.abc import Iterator
from typing import Any

from qbfpre.cli import run
from qbfpre.errors import OptionError
from qbfpre.peers.arguments import split

_FLAGS = {spelling: (key, flag) for key, flag in run.FLAGS.items() for spelling in flag.spellings}


def parse(arguments: list[str]) -> dict[str, Any] | None:
    """The keywords for `run.main`, or None."""
    try:
        request, rest = split(arguments)
    except OptionError:
        return None
    values: dict[str, Any] = {"request": request}
    operands: list[str] = []
    words = iter(rest)
    for word in words:
        if word == "--":
            operands += words
        elif word == "-" or not word.startswith("-"):
            operands.append(word)
        elif not _take(word, words, values):
            return None
    if len(operands) > len(run.OPERANDS):
        return None
    return values | dict(zip(run.OPERANDS, operands, strict=False))


def _take(word: str, words: Iterator[str], values: dict[str, Any]) -> bool:
    spelling, equals, attached = word.partition("=") if word.startswith("--") else (word, "", "")
    if spelling not in _FLAGS:
        return False
    key, flag = _FLAGS[spelling]
    if not flag.value:
        values[key] = True
        return not equals
    values[key] = attached if equals else next(words, None)
    return values[key] is not None
