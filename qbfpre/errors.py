"""The exceptions that the library raises, and the warnings that it issues."""

from collections.abc import Iterable


class Error(Exception):
    """The base of every error that qbfpre raises on purpose."""


class InputError(Error, ValueError):
    """A formula, trace or answer is unreadable or malformed."""


class OutputError(Error):
    """A file could not be written."""


class OptionError(Error, ValueError):
    """An option is unknown, out of range, or at odds with another."""


class TechniqueError(Error):
    """A technique failed, or took a step that is not valid."""


class Stopped(Error):
    """The caller's `stop` ended a call that has no partial result."""


class InputWarning(UserWarning):
    """The input strays from its format, but its meaning is clear."""


class PluginWarning(UserWarning):
    """A third party's technique could not be loaded."""


def printable(text: object) -> str:
    """Escape control characters, so that a user's text stays text on a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def suggestion(word: str, known: Iterable[str], likeness: float = 0.75) -> str:
    """An ending for a message that names the nearest known word, or nothing if none is near."""
    from difflib import get_close_matches

    close = get_close_matches(word, list(known), 1, likeness)
    return f"; did you mean {close[0]}?" if close else ""


def require_callable(**functions: object) -> None:
    for name, function in functions.items():
        if function is not None and not callable(function):
            raise OptionError(f"{name} takes a function, not {type(function).__name__}")
