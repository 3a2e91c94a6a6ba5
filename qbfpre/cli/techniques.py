"""`qbfpre techniques`."""

import typer

from qbfpre import registry, settings
from qbfpre.errors import printable

TAKES_OPTIONS = True

app = typer.Typer(add_completion=False, rich_markup_mode=None)


@app.command()
def techniques(context: typer.Context) -> None:
    """List the techniques and their bounds. With flags such as --preset, show their effect."""
    chosen = settings.plan(context.obj).bounds
    for name, technique in registry.techniques().items():
        print(f"{name:<12}{'on' if name in chosen else 'off':<5}{printable(technique.help)}")
        for flag, bound in technique.flags().items():
            value = chosen.get(name, {}).get(bound.name, bound.default)
            print(f"  {f'--{flag}={value}':<31} {printable(bound.help)}")
