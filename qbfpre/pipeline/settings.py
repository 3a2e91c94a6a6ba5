"""From a caller's options to a plan: which techniques, in what order, under which bounds."""

import sys
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from qbfpre.errors import OptionError, suggestion
from qbfpre.pipeline import schedule
from qbfpre.pipeline.options import DECLARATIONS, Options
from qbfpre.pipeline.presets import CIRCUIT_SCHEDULE, PRESETS, SCHEDULE
from qbfpre.pipeline.registry import techniques, with_plugins
from qbfpre.pipeline.technique import MAX_BOUND, Bound, Technique


class Plan(NamedTuple):
    order: schedule.Group
    #: For each technique that is on, its bounds by their own names.
    bounds: dict[str, dict[str, Any]]
    effort: float
    #: All that are installed or were passed, by name.
    known: dict[str, Technique]

    def of_attempt(self, attempt: schedule.Attempt) -> "Plan":
        bounds = {
            name: self.bounds[name] | _values(self.known[name], attempt.bounds)
            for name in attempt.names()
        }
        return self._replace(order=attempt.order, bounds=bounds)


def _values(technique: Technique, by_flag: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are this technique's bounds, by their own names."""
    flags = technique.flags().items()
    return {bound.name: bound.kind(by_flag[flag]) for flag, bound in flags if flag in by_flag}


def merged(options: Options | None, overrides: Mapping[str, Any]) -> Options:
    """The options, or the defaults, with these fields replaced. Raises OptionError."""
    if not isinstance(options, Options | None):
        raise OptionError(f"expected qbfpre.Options, or keywords, not {type(options).__name__}")
    for keyword in overrides:
        require("option", keyword, DECLARATIONS)
    return replace(options or Options(), **overrides)


def plan(options: Options, is_large_circuit: bool = False) -> Plan:
    """Raises OptionError."""
    _check_types(options)
    known = with_plugins(options.plugins)
    _check_numbers(options, known)
    require("preset", options.preset, PRESETS)
    preset = PRESETS[options.preset]
    if options.pipeline is None:
        order = _built_in_order(known, CIRCUIT_SCHEDULE if is_large_circuit else SCHEDULE)
        enabled = set(preset.techniques.split()) & known.keys()
    else:
        order = schedule.parse(options.pipeline)
        enabled = set(_names(order.names(), known))
    if options.only is not None:
        enabled = set(_names(options.only, known))
    if options.pipeline is None and not options.only:
        enabled |= {name for name, each in known.items() if each in options.plugins}
    for name in _names(options.techniques, known):
        enabled = enabled | {name} if options.techniques[name] else enabled - {name}
    if missing := sorted(enabled.difference(order.names())):
        raise OptionError(f"{missing[0]} is switched on, but the pipeline gives it no turn")

    values = {**preset.bounds, **options.bounds}
    bounds = {
        name: {each.name: each.default for each in known[name].bounds}
        | _values(known[name], values)
        for name in dict.fromkeys([*order.without_attempts().names(), *order.names()])
        if name in enabled
    }
    order = _with_attempts(order, options, known)
    return Plan(order.keeping(enabled), bounds, preset.effort * options.effort, known)


def _with_attempts(
    order: schedule.Group, options: Options, known: Mapping[str, Technique]
) -> schedule.Group:
    """The built-in attempts belong to their preset. A bound that the caller set holds in all."""
    for attempt in order.attempts():
        _check_bounds(attempt.bounds, known)
    is_own = PRESETS[options.preset].attempts and options.only is None
    if not options.attempts or (options.pipeline is None and not is_own):
        return order.without_attempts()
    items = [
        item._replace(bounds={k: v for k, v in item.bounds.items() if k not in options.bounds})
        if isinstance(item, schedule.Attempt)
        else item
        for item in order.items
    ]
    return schedule.Group(tuple(items))


def all_bounds(known: Mapping[str, Technique] | None = None) -> dict[str, Bound]:
    """The bounds of every technique, by the names of their flags."""
    return {
        flag: bound
        for each in (known or techniques()).values()
        for flag, bound in each.flags().items()
    }


def require(kind: str, name: object, known: Collection[str]) -> None:
    """Refuse a name that is not known, and suggest the nearest."""
    if not isinstance(name, str) or name not in known:
        hint = suggestion(str(name), known, 0.6) or f"; choose from {', '.join(known)}"
        raise OptionError(f"unknown {kind} {name!r}{hint}")


def _names(given: Iterable[str], known: Collection[str]) -> list[str]:
    names = list(given)
    for name in names:
        require("technique", name, known)
    return names


def _built_in_order(known: Iterable[str], template: str) -> schedule.Group:
    ours = set(schedule.parse(template.format(plugins="")).names())
    plugins = "".join(f"{name}," for name in known if name not in ours)
    return schedule.parse(template.format(plugins=plugins))


def seconds_allowed(options: Options) -> float | None:
    return min((s for s in (options.time_limit, options.timeout) if s is not None), default=None)


def _check_types(options: Options) -> None:
    switches = {}
    for name, (flag, _, takes) in DECLARATIONS.items():
        value = getattr(options, name)
        if takes and not isinstance(value, takes[0]):
            raise OptionError(f"{name} takes {takes[1]}, not {value!r}")
        if flag and not flag.value:
            switches[name] = value
    for name, value in {**switches, **options.techniques}.items():
        if isinstance(value, str | bytes):  # "0" and "no" would count as true
            raise OptionError(f"{name} is switched by True or False, not {value!r}")


def _check_bounds(values: Mapping[str, object], known: Mapping[str, Technique]) -> None:
    bounds = all_bounds(known)
    for flag, value in values.items():
        require("bound", flag, bounds)
        _check_number(flag, value, bounds[flag].kind)


def _check_numbers(options: Options, known: Mapping[str, Technique]) -> None:
    _check_bounds(options.bounds, known)
    _check_number("seed", options.seed, int)
    _check_number("the effort", options.effort, float)
    _check_number("the time limit", options.time_limit or 0, float)
    _check_number("the timeout", options.timeout or 0, float)


def _check_number(name: str, value: object, kind: type) -> None:
    if kind is float:
        if not isinstance(value, int | float) or not 0 <= value <= sys.float_info.max:
            raise OptionError(f"{name} must be a number from 0 up, not {value!r}")
    elif kind is bool:
        if not isinstance(value, int) or value not in (0, 1):
            raise OptionError(f"{name} is switched by True or False, not {value!r}")
    elif not isinstance(value, int) or not 0 <= value <= MAX_BOUND:
        raise OptionError(f"{name} must be an integer from 0 to {MAX_BOUND}, not {value!r}")
