"""`qbfpre techniques`."""

import sys
import textwrap

from qbfpre.cli import say_notes
from qbfpre.errors import printable
from qbfpre.peers.arguments import Request
from qbfpre.pipeline import settings

_WIDTH = 79
EXAMPLES = (
    "qbfpre techniques",
    "qbfpre techniques --preset bloqqer --no-ve",
)


def main(request: Request) -> int:
    """List the techniques and their bounds. With flags such as --preset, show their effect."""
    say_notes(request.notes)
    _, chosen, _, known = settings.plan(request.options)
    for name, technique in known.items():
        _show(f"{name:<11} {'on' if name in chosen else 'off'}", technique.help, 17)
        for flag, bound in technique.flags().items():
            value = chosen.get(name, {}).get(bound.name, bound.default)
            _show(f"  --{flag}={value if bound.kind is float else int(value)}", bound.help, 34)
    return 0


def _show(label: str, text: str, margin: int) -> None:
    """Wrapped for a reader, and on one line for grep."""
    line = f"{label:<{margin - 1}} {printable(text)}"
    print(
        textwrap.fill(line, _WIDTH, subsequent_indent=" " * margin) if sys.stdout.isatty() else line
    )
