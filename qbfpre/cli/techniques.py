"""`qbfpre techniques`."""

from qbfpre import registry, settings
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
        print(f"{name:<12}{'on' if name in chosen else 'off':<5}{printable(technique.help)}")
        for flag, bound in technique.flags().items():
            value = chosen.get(name, {}).get(bound.name, bound.default)
            print(f"  {f'--{flag}={value}':<31} {printable(bound.help)}")
    return 0
