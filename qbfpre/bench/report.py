"""The files that describe an experiment: the tables, the plots, and report.html."""

import base64
from importlib.resources import files
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from qbfpre.bench import exports, plots, tables
from qbfpre.bench.summary import Summary, by_formula, comparable_in_size, disagree, time_allowed
from qbfpre.errors import printable
from qbfpre.formats.files import open_output

_TABLES = ("scores", "families", "ablation", "techniques", "formulas")


def file_names(configs: list[str]) -> list[str]:
    figures = ["cactus", *(f"scatter-{name}" for name in configs[1:])]
    return [
        *("results.csv", "results-statistics.csv", "report.html"),
        *(f"results-{name}.{suffix}" for name in _TABLES for suffix in ("csv", "tex")),
        *(f"{name}.{suffix}" for name in figures for suffix in plots.FORMATS),
    ]


def write(summary: Summary, folder: Path) -> None:
    """A table with no lines is written too, so that none is left from an earlier experiment."""
    rows, every = summary.rows, tables.all_tables(summary)
    _save(folder / "results.csv", exports.rows_as_csv(rows).encode())
    _save(folder / "results-statistics.csv", exports.statistics_as_csv(rows).encode())
    for name in _TABLES:
        _save(folder / f"results-{name}.csv", exports.as_csv(every[name]).encode())
        _save(folder / f"results-{name}.tex", exports.as_latex(every[name]).encode())
    first, *others = names = [score.config for score in summary.scores]
    cactus = _draw(plots.cactus(rows, names), folder, "cactus")
    scatters = {
        other: _draw(plots.scatter(rows, first, other), folder, f"scatter-{other}")
        for other in others
    }
    _save(folder / "report.html", _page(summary, every, cactus, scatters).encode())


def _draw(figure: Figure, folder: Path, name: str) -> bytes:
    """Save it in each format, and return the SVG."""
    images = {suffix: plots.rendered(figure, suffix) for suffix in plots.FORMATS}
    for suffix, image in images.items():
        _save(folder / f"{name}.{suffix}", image)
    return images["svg"]


def _save(path: Path, content: bytes) -> None:
    with open_output(path) as stream:
        stream.write(content)


def _page(
    summary: Summary, every: dict[str, tables.Table], cactus: bytes, scatters: dict[str, bytes]
) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(printable=printable, data_url=_data_url, disagree=disagree)
    template = files("qbfpre.bench").joinpath("template.html").read_text(encoding="utf-8")
    rows, names = summary.rows, [score.config for score in summary.scores]
    return environment.from_string(template).render(
        summary=summary,
        names=names,
        tables=every,
        setups={row.setup.config: row.setup for row in rows},
        formulas={
            name: {row.setup.config: row for row in runs} for name, runs in by_formula(rows).items()
        },
        solved_by_any=len({row.formula for row in rows if row.verdict is not None}),
        sized=len(comparable_in_size(rows, len(summary.scores))),
        allowed=time_allowed(rows),
        cactus=cactus,
        scatters=scatters,
    )


def _data_url(svg: bytes) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
