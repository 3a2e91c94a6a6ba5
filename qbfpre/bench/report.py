"""The files that describe an experiment: results.csv, the plots, and report.html."""

import base64
from importlib.resources import files
from pathlib import Path

import jinja2

from qbfpre.bench import plots, tables
from qbfpre.bench.summary import Summary, by_formula, comparable_in_size, disagree, time_allowed
from qbfpre.errors import printable
from qbfpre.formats.files import open_output


def file_names(configs: list[str]) -> list[str]:
    return ["results.csv", "cactus.svg", "report.html", *(f"scatter-{c}.svg" for c in configs[1:])]


def write(summary: Summary, folder: Path) -> None:
    _save(folder / "results.csv", tables.to_csv(summary.rows).encode())
    first, *others = names = [score.config for score in summary.scores]
    cactus = _save(folder / "cactus.svg", plots.to_svg(plots.cactus(summary.rows, names)))
    scatters = {}
    for other in others:
        image = plots.to_svg(plots.scatter(summary.rows, first, other))
        scatters[other] = _save(folder / f"scatter-{other}.svg", image)
    _save(folder / "report.html", _page(summary, cactus, scatters).encode())


def _save(path: Path, content: bytes) -> bytes:
    with open_output(path) as stream:
        stream.write(content)
    return content


def _page(summary: Summary, cactus: bytes, scatters: dict[str, bytes]) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(printable=printable, data_url=_data_url, disagree=disagree)
    template = files("qbfpre.bench").joinpath("template.html").read_text(encoding="utf-8")
    rows, names = summary.rows, [score.config for score in summary.scores]
    return environment.from_string(template).render(
        summary=summary,
        names=names,
        scores=tables.score_table(summary.scores),
        families=tables.family_table(rows, names),
        ablation=tables.ablation_table(rows, names),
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
