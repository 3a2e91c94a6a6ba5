"""`qbfpre techniques`."""

import sys

from qbfpre import registry, settings
from qbfpre.cli.help import row
from qbfpre.cli.syntax import Syntax
from qbfpre.errors import printable
from qbfpre.options import Options

SYNTAX = Syntax(
    (), {}, ("qbfpre techniques", "qbfpre techniques --preset bloqqer --no-ve"), preprocesses=True
)


def main(options: Options) -> int:
    """List the techniques and their bounds. With flags such as --preset, show their effect."""
    chosen = settings.plan(options).bounds
    for name, technique in registry.techniques().items():
        _show(f"{name:<11} {'on' if name in chosen else 'off'}", technique.help, 17)
        for flag, bound in technique.flags().items():
            value = chosen.get(name, {}).get(bound.name, bound.default)
            _show(f"  --{flag}={value}", bound.help, 34)
    return 0


def _show(label: str, text: str, margin: int) -> None:
    """Wrapped for a reader, and on one line for grep."""
    text = printable(text)
    print(row(label, text, margin) if sys.stdout.isatty() else f"{label:<{margin - 1}} {text}")
