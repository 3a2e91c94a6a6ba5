"""The parameters that several commands have."""

from typing import Annotated, Any

import typer

from qbfpre.pipeline.command_flags import ASSUME, FORCE

Force = Annotated[bool, typer.Option(*FORCE.spellings, help=FORCE.help)]
Assume = Annotated[
    list[str] | None, typer.Option(*ASSUME.spellings, metavar=ASSUME.value, help=ASSUME.help)
]
Freeze = Annotated[
    list[str] | None,
    typer.Option(metavar="VARS", help="The claim must hold for all values of these"),
]
FreezeOutermost = Annotated[
    bool, typer.Option("-m", "--partial-assignment", help="Freeze the whole outermost block")
]


def operand(name: str, text: str, **keywords: Any) -> Any:
    return typer.Argument(metavar=name, help=text, show_default=False, **keywords)


def file_option(text: str, heading: str | None = None) -> Any:
    return typer.Option(metavar="FILE", help=text, rich_help_panel=heading)


def number_option(*spellings: str, text: str, heading: str | None = None) -> Any:
    return typer.Option(*spellings, metavar="N", parser=integer, help=text, rich_help_panel=heading)


def integer(text: str | int) -> int:
    """As Python spells it, or a script's arithmetic: `10.0` will do."""
    whole, _, fraction = str(text).partition(".")
    try:
        return int(text if fraction.strip("0") else whole)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not an integer") from None
