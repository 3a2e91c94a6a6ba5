"""Finding the techniques, ours and third parties' alike, by their entry points."""

import re
import warnings
from collections.abc import Iterable
from functools import cache

from qbfpre.errors import OptionError, PluginWarning, TechniqueError, printable
from qbfpre.pipeline import command_flags
from qbfpre.pipeline.entry_points import entry_points, load
from qbfpre.pipeline.options import DECLARATIONS
from qbfpre.pipeline.technique import Technique

GROUP = "qbfpre.techniques"

_NAME = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
_GENERAL = [each.flag for each in DECLARATIONS.values() if each.flag]
_RESERVED = {name for flag in (*_GENERAL, *command_flags.ALL) for name in flag.names()}


@cache
def techniques() -> dict[str, Technique]:
    """All by name. A third party's that fails to load is named in a PluginWarning and left out."""
    found: dict[str, Technique] = {}
    # Ours come first, so that no plugin can take one of their names.
    for name, target in sorted(entry_points(GROUP), key=lambda e: (not _is_ours(e[1]), e[0])):
        try:
            technique = _validate(load(target), found)
        except MemoryError:
            raise
        except Exception as error:
            message = f"the technique {name} ({target}) failed to load: {error!r}"
            if _is_ours(target):
                raise TechniqueError(printable(f"{message}; reinstall qbfpre")) from error
            warnings.warn(printable(message), PluginWarning, stacklevel=2)
        else:
            found[technique.name] = technique
    return found


def with_plugins(plugins: Iterable[object]) -> dict[str, Technique]:
    """The installed techniques, and these. Raises OptionError."""
    found = dict(techniques())
    for plugin in plugins:
        try:
            if found.get(getattr(plugin, "name", "")) is not plugin:
                technique = _validate(plugin, found)
                found[technique.name] = technique
        except (TypeError, ValueError) as error:
            raise OptionError(f"a plugin cannot be used: {error}") from None
    return found


@cache
def from_file(path: str) -> tuple[Technique, ...]:
    """Run a Python file, and return the techniques that it defines. Raises OptionError."""
    from runpy import run_path

    try:
        names = run_path(path, run_name="qbfpre_plugin")
    except Exception as error:
        raise OptionError(printable(f"the plugin {path} failed to load: {error!r}")) from error
    found = {each.name: each for each in names.values() if isinstance(each, Technique)}
    if not found:
        raise OptionError(f"{printable(path)} defines no technique")
    return tuple(found.values())


def built_in_names() -> set[str]:
    return {name for name, target in entry_points(GROUP) if _is_ours(target)}


def _is_ours(target: str) -> bool:
    return target.startswith("techniques.")


def _validate(technique: object, found: dict[str, Technique]) -> Technique:
    if not isinstance(technique, Technique):
        raise TypeError("it was not made by qbfpre.plugin.technique")
    taken = {flag for other in found.values() for flag in (other.name, *other.flags())}
    for flag in (technique.name, *technique.flags()):
        if not _NAME.fullmatch(flag):
            raise ValueError(f"{flag!r} is not lower-case words joined by hyphens")
        if flag in taken or flag in _RESERVED or flag.startswith("no-"):
            raise ValueError(f"the flag --{flag} is taken")
    return technique
