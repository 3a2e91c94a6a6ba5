"""The command line: each command is a module here, imported only when it is called.

Each has a table `SYNTAX`, and a function `main` that takes the values and returns the exit code.
"""

import gc
import os
import signal
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

from qbfpre.cli.syntax import Syntax, parse
from qbfpre.errors import Error, InputError, InputWarning, OptionError, printable, suggestion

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
    gc.disable()  # until the modules are loaded, which leaves no garbage
    _replace_closed_streams()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that files are cleaned up
    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
    code = _outcome(sys.argv[1:])
    _settle_streams()
    gc.freeze()  # or Python takes the formula apart, piece by piece, before it exits
    sys.exit(code)


def _outcome(arguments: list[str]) -> int:
    """Run the command, and turn whatever ends it into a message and an exit code."""
    try:
        code = _dispatch(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _CLOSED_PIPE
    except OptionError as error:
        return _fail(error, _BAD_USAGE)
    except (Error, OSError) as error:  # named files raise Error, so an OSError is from printing
        return _fail(error)
    except MemoryError:
        pass  # reported below, when the frames have let go of their memory
    except ImportError as error:  # which is how a large library fails when memory is short
        return _fail(f"cannot load a module: {error}")
    else:
        return code
    return _fail("out of memory")


def _fail(cause: object, code: int = _FAILED) -> int:
    with suppress(OSError):
        say(f"error: {cause}")
    return code


def say(message: str) -> None:
    """Print one line on stderr."""
    print(f"qbfpre: {printable(message)}", file=sys.stderr)


def _replace_closed_streams() -> None:
    """Python leaves them None. Using stdin or stdout then fails plainly, and messages vanish."""
    stand_ins = [("stdin", os.O_WRONLY, "r"), ("stdout", os.O_RDONLY, "w")]
    for name, access, mode in [*stand_ins, ("stderr", os.O_WRONLY, "w")]:
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, access), mode))


def _settle_streams() -> None:
    """Drop what cannot be written, or Python complains once more as it exits."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "-"
    if first in COMMANDS:
        return _call(first, f"qbfpre {first}", arguments[1:])
    try:
        return _call("run", "qbfpre", arguments)
    except (InputError, OptionError) as error:
        is_file_or_flag = first.startswith("-") or os.path.lexists(first)
        if not is_file_or_flag and (hint := suggestion(first, [*COMMANDS, "--help", "--version"])):
            raise type(error)(f"no such command or file: {first}{hint}") from None
        raise


def _call(name: str, program: str, arguments: list[str]) -> int:
    command = import_module(f"qbfpre.cli.{name}")
    try:
        values = _values(command.SYNTAX, arguments)
    except OptionError as error:
        raise OptionError(f"{error} (see `{program} --help`)") from None
    if "help" in values:
        from qbfpre.cli.help import help_text

        print(help_text(program, command.main.__doc__ or COMMANDS[name], command.SYNTAX))
        return 0
    gc.freeze()
    gc.enable()
    return int(command.main(**values))


def _values(syntax: Syntax, arguments: list[str]) -> dict[str, Any]:
    if not syntax.preprocesses:
        return parse(syntax, arguments)
    from qbfpre.cli import flags

    options, rest = flags.split(arguments)
    return {"options": options, **parse(syntax, rest, flags.known_flags())}
