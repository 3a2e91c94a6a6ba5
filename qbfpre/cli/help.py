"""`--help`, laid out from a command's table."""

import textwrap
from collections.abc import Iterable

from qbfpre.cli import COMMANDS
from qbfpre.cli.syntax import Flag, Syntax

_WIDTH = 79
_MARGIN = 23

_PREPROCESSING = {
    "Techniques (`qbfpre techniques` lists them and their bounds)": (
        ("--preset NAME", "default, bloqqer, qratpre or light"),
        ("--NAME, --no-NAME", "Switch one technique; also --NAME=1, --NAME=0"),
        ("--only A,B", "Run just these"),
        ("--pipeline SPEC", "Run this order, such as 'unit,(subsume,ve)*,exp*3'"),
        ("--NAME-BOUND=N", "Set a technique's bound, such as --ve-excess=0"),
        ("--no-qup", "Take only steps that plain QRAT justifies"),
    ),
    "Limits and the result": (
        ("--time-limit S", "Stop after S seconds, with a valid formula and trace"),
        ("--effort F", "Scale every step budget by F"),
        ("--seed N", "Shuffle the clauses first"),
        ("--keep=0", "Renumber the surviving variables from 1"),
        ("--freeze VARS", "Keep these outermost variables open, such as 1-4,9"),
        ("-m", "Freeze the whole outermost block"),
        ("--paranoid", "Check each step, and name the technique at fault"),
    ),
}


def help_text(program: str, description: str, syntax: Syntax) -> str:
    """The commands are listed only for the bare program."""
    operands = [(operand.name.strip("[.]"), operand.help) for operand in syntax.operands]
    sections: dict[str, Iterable[tuple[str, str]]] = {"Arguments": operands}
    for heading, flags in syntax.groups.items():
        sections[heading] = [(_label(flag), flag.help) for flag in flags if flag.help]
    if syntax.preprocesses:
        sections |= _PREPROCESSING
    if program == "qbfpre":
        sections["Commands (each has its own --help)"] = COMMANDS.items()
    return "\n\n".join(
        [
            " ".join(["Usage:", program, "[OPTIONS]", *(each.name for each in syntax.operands)]),
            textwrap.fill(" ".join(description.split()), _WIDTH, break_on_hyphens=False),
            *(_section(heading, rows) for heading, rows in sections.items() if rows),
            "\n  ".join(["Examples:", *syntax.examples]),
        ]
    )


def row(label: str, text: str, margin: int) -> str:
    """A label and its text in two columns. A label that is too long gets a line of its own."""
    indent = " " * margin
    lines = textwrap.wrap(text, _WIDTH - margin, break_on_hyphens=False)
    head = label.ljust(margin) if len(label) + 2 <= margin else f"{label}\n{indent}"
    return (head + f"\n{indent}".join(lines)).rstrip()


def _label(flag: Flag) -> str:
    return flag.usage.replace(" -", ", -")


def _section(heading: str, rows: Iterable[tuple[str, str]]) -> str:
    return "\n".join([f"{heading}:", *(row(f"  {label}", text, _MARGIN) for label, text in rows)])
