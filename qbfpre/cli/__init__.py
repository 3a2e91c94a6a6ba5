"""The command line: each command is a module here, imported only when it is called."""

import os
import signal
import sys
import warnings
from importlib import import_module
from typing import NoReturn

from qbfpre.errors import Error, InputWarning, OptionError, printable

COMMANDS = {
    "run": "Preprocess a formula (the default command)",
    "techniques": "List the techniques and their bounds",
    "check": "Check a trace",
    "restore": "Turn a solver's answer into one for the original formula",
    "solve": "Preprocess, solve, and answer for the original formula",
    "translate": "Turn a solver's proof into QRAT",
    "generate": "Write a formula of a known family",
    "bench": "Compare configurations over many formulas",
}
#: The exit code for each verdict.
EXIT_CODES = {True: 10, False: 20, None: 0}

_FAILED, _BAD_USAGE, _INTERRUPTED, _CLOSED_PIPE = 1, 2, 130, 141


def main() -> NoReturn:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that files are cleaned up
    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
    try:
        code = _dispatch(sys.argv[1:])
        sys.stdout.flush()
    except Error as error:
        say(f"error: {error}")
        code = _BAD_USAGE if isinstance(error, OptionError) else _FAILED
    except MemoryError:
        say("error: out of memory")
        code = _FAILED
    except KeyboardInterrupt:
        code = _INTERRUPTED
    except BrokenPipeError:
        code = _CLOSED_PIPE
    if code in (_FAILED, _CLOSED_PIPE):
        _settle_stdout()
    sys.exit(code)


def say(message: str) -> None:
    """Print one line on stderr."""
    print(f"qbfpre: {printable(message)}", file=sys.stderr)


def _settle_stdout() -> None:
    """Drop what cannot be written, or Python complains once more as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _dispatch(arguments: list[str]) -> int:
    import typer

    named = bool(arguments) and arguments[0] in COMMANDS
    name, arguments = (arguments[0], arguments[1:]) if named else ("run", arguments)
    module = import_module(f"qbfpre.cli.{name}")
    options = None
    if getattr(module, "TAKES_OPTIONS", False):
        from qbfpre.cli.flags import split

        options, arguments = split(arguments)
    command = typer.main.get_command(module.app)
    program = f"qbfpre {name}" if named else "qbfpre"
    try:
        with command.make_context(program, arguments, obj=options) as context:
            command.invoke(context)
    except typer.Exit as done:
        return done.exit_code
    except typer.TyperException as error:
        message = error.format_message()
        if options is not None and (flag := getattr(error, "option_name", None)):
            message = _with_suggestion(message, flag)
        raise OptionError(f"{message} (see `{program} --help`)") from None
    return 0


def _with_suggestion(message: str, flag: str) -> str:
    """typer does not know the techniques' flags, so it cannot suggest them."""
    from difflib import get_close_matches

    from qbfpre.cli.flags import known_flags

    close = get_close_matches(flag, known_flags(), 1, 0.8)
    return f"no such option: {flag}; did you mean {close[0]}?" if close else message
