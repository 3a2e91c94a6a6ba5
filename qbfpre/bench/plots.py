"""Cactus and scatter plots. They use no state of pyplot, so they need no display."""

import io
from collections.abc import Sequence
from typing import Any, Literal

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from qbfpre.bench.rows import Row
from qbfpre.bench.summary import by_formula, time_allowed

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("-", "--", ":", "-.")
_MARKERS = "os^Dv"
_SHORTEST = 0.01  # seconds; anything faster is drawn here
_UNSOLVED = 2.0  # an unsolved run is drawn at this many times the limit
_LEGEND_ROWS = 20
# A name is neither mathematics nor TeX. Publishers refuse the Type 3 fonts that are the default.
_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "pdf.fonttype": 42}
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
FORMATS = tuple(_NO_DATE)


@rc_context(_STYLE)
def cactus(rows: Sequence[Row], names: Sequence[str]) -> Figure:
    """For each configuration, how many formulas it solves within each time."""
    figure = Figure(figsize=(9, 4.8), layout="constrained")
    axes = figure.subplots()
    for i, name in enumerate(names):
        own = (row for row in rows if row.setup.config == name and row.verdict is not None)
        times = sorted(max(row.seconds, _SHORTEST) for row in own)
        axes.plot(
            range(1, len(times) + 1),
            times,
            label=f"{name} ({len(times)})",
            color=_COLOURS[i % len(_COLOURS)],
            linestyle=_DASHES[i // len(_COLOURS) % len(_DASHES)],
            marker=_MARKERS[i % len(_MARKERS)],
            markersize=3,
            linewidth=1.2,
        )
    if len(names) > 1:
        solved = by_formula(row for row in rows if row.verdict is not None).values()
        best = sorted(max(min(row.seconds for row in runs), _SHORTEST) for runs in solved)
        label = f"virtual best ({len(best)})"
        axes.plot(range(1, len(best) + 1), best, label=label, color="grey", linestyle=(0, (1, 1)))
    _time_axis(axes, "y", "CPU seconds for each formula", _limit(rows) * 1.2)
    axes.set_xlabel("Formulas solved")
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.25)
    columns = 1 + (len(names) - 1) // _LEGEND_ROWS
    figure.legend(loc="outside right upper", frameon=False, fontsize="small", ncols=columns)
    return figure


@rc_context(_STYLE)
def scatter(rows: Sequence[Row], first: str, second: str) -> Figure:
    """A point for each formula. Above the diagonal, `first` is the faster."""
    limit = _limit(rows)
    points: dict[bool | None, list[list[float]]] = {True: [], False: [], None: []}
    for runs in by_formula(rows).values():
        pair = [row for name in (first, second) for row in runs if row.setup.config == name]
        if len(pair) == 2:
            verdict = pair[1].verdict if pair[0].verdict is None else pair[0].verdict
            times = [limit * _UNSOLVED if row.verdict is None else row.seconds for row in pair]
            points[verdict].append([max(time, _SHORTEST) for time in times])

    figure = Figure(figsize=(4.4, 4.6), layout="constrained")
    axes = figure.subplots()
    styles = ("true", _COLOURS[0], "o"), ("false", _COLOURS[1], "^"), ("neither", "grey", "x")
    for group, (label, colour, marker) in zip(points.values(), styles, strict=True):
        xs, ys = [x for x, _ in group], [y for _, y in group]
        label = f"{label} ({len(group)})"
        axes.scatter(xs, ys, s=22, c=colour, marker=marker, alpha=0.7, label=label)
    axes.plot([_SHORTEST, limit], [_SHORTEST, limit], color="grey", linewidth=0.7)
    axes.axhline(limit, color="grey", linewidth=0.7, linestyle="--")
    axes.axvline(limit, color="grey", linewidth=0.7, linestyle="--")
    _time_axis(axes, "x", f"{first}, CPU seconds", limit * _UNSOLVED * 1.5)
    _time_axis(axes, "y", f"{second}, CPU seconds", limit * _UNSOLVED * 1.5)
    figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize="small")
    return figure


@rc_context(_STYLE)
def rendered(figure: Figure, suffix: str) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=suffix, metadata=_NO_DATE[suffix])
    return stream.getvalue()


def _limit(rows: Sequence[Row]) -> int:
    return max(1, time_allowed(rows))


def _time_axis(axes: Axes, which: Literal["x", "y"], label: str, top: float) -> None:
    axes.set(**{f"{which}scale": "log", f"{which}lim": (_SHORTEST / 1.4, top)})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_label_text(label)
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
