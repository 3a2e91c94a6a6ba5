"""The typer application. A command's module is imported only when that command is needed."""

import inspect
import os
import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer
from typer.core import TyperCommand, TyperGroup

from qbfpre.cli import COMMANDS, COMPLETING, modules_are_loaded
from qbfpre.cli.parameters import integer
from qbfpre.cli.slips import explained
from qbfpre.errors import OptionError, printable, suggestion
from qbfpre.pipeline.command_flags import COMPLETION, HELP
from qbfpre.pipeline.flag import Flag

if TYPE_CHECKING:
    from qbfpre.peers.links import Manner

_DEFAULT = "run"
_HELP = list(HELP.spellings)
_ROOT_FLAGS = (*_HELP, *COMPLETION.spellings)
_REQUEST = "request"
_EXAMPLES = (
    "qbfpre --qrat trace.qrat in.qdimacs out.qdimacs",
    "qbfpre check in.qdimacs trace.qrat out.qdimacs",
    "qbfpre solve --qdo in.qdimacs",
)
_ANNOTATIONS: dict[type, object] = {str: str | None, int: int | None, list: list[str] | None}


def call(arguments: list[str], manner: "Manner | None" = None) -> int:
    """Run the command that the arguments name, and return its exit code."""
    line = arguments
    first = arguments[0] if arguments else "-"
    is_root = first in _ROOT_FLAGS or COMPLETING in os.environ
    name, program = _DEFAULT, "qbfpre"
    if first in COMMANDS and not is_root:
        name, program, arguments = first, f"qbfpre {first}", arguments[1:]
    try:
        code = (_root() if is_root else command(name, manner)).main(
            arguments,
            prog_name=program,
            complete_var=COMPLETING,
            standalone_mode=False,
        )
    except typer.TyperException as error:
        owners = _owners(getattr(error, "option_name", ""), name)
        cause = owners or f"{_in_one_line(error)} (see `{program} --help`)"
        if owners or not sys.stderr.isatty() or explained(OptionError(cause), line):
            raise OptionError(cause) from None
        from typer.rich_utils import rich_format_error

        error.message = printable(error.message)
        rich_format_error(cast(Any, error))
        return error.exit_code
    return int(code or 0)


def _in_one_line(error: typer.TyperException) -> str:
    """For a log, where a box would break the message into lines."""
    word = getattr(error, "option_name", "")
    near = getattr(error, "possibilities", None)
    return f"no such option: {word}{suggestion(word, near)}" if near else error.format_message()


def _owners(flag: str, name: str) -> str:
    """A message that names the commands that have this flag, if `name` lacks it and some do."""
    if not flag.startswith("--") or _has(name, flag):
        return ""
    owners = [f"`qbfpre {other}`" for other in COMMANDS if _has(other, flag)]
    return f"{flag} belongs to {' and '.join(owners)}, not to `qbfpre {name}`" if owners else ""


def _has(name: str, flag: str) -> bool:
    return any(flag in (*each.opts, *each.secondary_opts) for each in command(name).params)


def command(name: str, manner: "Manner | None" = None) -> TyperCommand:
    """From the module's `main`, whose parameter `request`, if any, gets the shared flags.

    `manner` is for `run`, when it is called by a link that has a peer's name.
    """
    module = import_module(f"qbfpre.cli.{name}")
    preprocesses = _REQUEST in inspect.signature(module.main).parameters
    app = typer.Typer(add_completion=False, rich_markup_mode="markdown")
    app.command(
        name,
        cls=_Preprocessing if preprocesses else _Command,
        context_settings={"help_option_names": _HELP},
        epilog=_epilog(module.EXAMPLES),
    )(_with_declared_flags(module, manner) if preprocesses else module.main)
    return cast(TyperCommand, typer.main.get_command(app))


def _epilog(examples: tuple[str, ...]) -> str:
    return "\n\n".join(["Examples:", *(f"`{line}`" for line in examples)])


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        params = super().get_params(ctx)
        for each in params:
            if getattr(each, "is_flag", False):
                each.metavar = ""  # or the help shows its type, as if it took a value
        return params

    def invoke(self, ctx: Any) -> Any:
        modules_are_loaded()
        return super().invoke(ctx)


class _Preprocessing(_Command):
    """Takes the shared flags out first. Typer knows them, for help, hints and completion, but it
    can read neither a flag that is `--x` as well as `--x=N`, nor flags that overrule each other."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        from qbfpre.peers import arguments

        try:
            ctx.obj, args = arguments.split(args)
        except OptionError as error:
            if not ctx.resilient_parsing:
                ctx.fail(str(error))
        return super().parse_args(ctx, args)


def _with_declared_flags(module: Any, manner: "Manner | None") -> Callable[..., int]:
    """The module's `main`, with a signature from which typer learns the tables of flags."""
    from qbfpre.peers import arguments

    given = inspect.signature(module.main).parameters
    own = {key: each for key, each in given.items() if key not in (_REQUEST, "manner")}
    for key, (name, text) in getattr(module, "OPERANDS", {}).items():
        argument = typer.Argument(metavar=name, help=text, show_default=False)
        own[key] = own[key].replace(annotation=Annotated[own[key].annotation, argument])
    own |= _parameters(getattr(module, "FLAGS", {}))
    shared = _parameters({f"shared_{k}": flag for k, flag in enumerate(arguments.declared())})

    fixed = {"manner": manner} if manner and "manner" in given else {}

    def main(ctx: typer.Context, **values: Any) -> int:
        return int(module.main(ctx.obj, **{key: values[key] for key in own}, **fixed))

    context = inspect.Parameter("ctx", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context)
    parameters = [each.replace(kind=context.kind) for each in (own | shared).values()]
    cast(Any, main).__signature__ = inspect.Signature([context, *parameters])
    main.__annotations__ = {each.name: each.annotation for each in (context, *parameters)}
    main.__doc__ = module.main.__doc__
    return main


def _parameters(flags: Mapping[str, Flag]) -> dict[str, inspect.Parameter]:
    def parameter(key: str, flag: Flag) -> inspect.Parameter:
        option = typer.Option(
            *flag.spellings,
            metavar=flag.value or None,
            parser=integer if flag.kind is int else None,
            help=flag.help,
            hidden=not flag.help,
            show_default=False,
            rich_help_panel=flag.heading,
        )
        kind, default = (_ANNOTATIONS[flag.kind], None) if flag.value else (bool, False)
        annotation = Annotated[kind, option]  # type: ignore[valid-type]
        return inspect.Parameter(
            key, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
        )

    return {key: parameter(key, flag) for key, flag in flags.items()}


class _Root(TyperGroup):
    """Shows and completes the default command's flags beside the commands."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        is_default = args and args[0] not in (*COMMANDS, *_ROOT_FLAGS)
        return super().parse_args(ctx, [_DEFAULT, *args] if is_default else args)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Typer puts commands and examples after all options, so these are two pages."""
        overview = TyperGroup(
            commands=dict(self.commands),
            help=self.help,
            epilog=self.epilog,
            subcommand_metavar=self.subcommand_metavar,
            add_help_option=False,
            rich_markup_mode="markdown",
        )
        overview.format_help(ctx, formatter)
        options = _DefaultOptions(_DEFAULT, params=self.params, rich_markup_mode="markdown")
        options.format_help(ctx, formatter)


class _DefaultOptions(_Command):
    def get_usage(self, ctx: Any) -> str:
        return "Without a command, qbfpre preprocesses. Each command has its own --help."


def _root() -> TyperGroup:
    default = command(_DEFAULT)
    return _Root(
        commands={name: command(name) for name in COMMANDS},
        params=[
            *(each for each in default.params if each.param_type_name == "option"),
            *typer.main.get_install_completion_arguments(),
        ],
        help="A QBF preprocessor that proves every step in QRAT.",
        epilog=_epilog(_EXAMPLES),
        subcommand_metavar="[IN [OUT]] | COMMAND [ARGS]...",
        context_settings={"help_option_names": _HELP},
        rich_markup_mode="markdown",
    )
