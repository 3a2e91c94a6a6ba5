"""The command line. Each command is a typer command in a module of its own.

A plain preprocessing call takes the fast lane, which spares it the import of typer.
"""

import gc
import os
import sys
import warnings
from collections.abc import Iterable
from contextlib import suppress
from typing import NoReturn

from qbfpre.cli.signals import SIGNALS
from qbfpre.errors import Error, InputError, InputWarning, OptionError, printable
from qbfpre.shadowing import require_own_packages

COMMANDS = (
    "run",
    "techniques",
    "check",
    "verify",
    "restore",
    "solve",
    "translate",
    "convert",
    "generate",
    "bench",
)
#: The exit code for each verdict.
EXIT_CODES = {True: 10, False: 20, None: 0}
#: A shell sets this when it asks for completions.
COMPLETING = "_QBFPRE_COMPLETE"

_FAILED, _BAD_USAGE, _INTERRUPTED, _CLOSED_PIPE = 1, 2, 130, 141


def main() -> NoReturn:
    if os.name != "posix" or sys.platform in ("win32", "emscripten", "wasi"):
        say("error: this platform is not POSIX; use Linux or macOS, or on Windows WSL")
        sys.exit(_FAILED)
    gc.disable()  # until the modules are loaded, which leaves no garbage
    _replace_closed_streams()
    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
    try:
        SIGNALS.install()
        code = _outcome(sys.argv[1:])
        SIGNALS.close()
    except BaseException:  # C code wraps an interrupt in exceptions of its own
        if not SIGNALS.aborted:
            raise
        SIGNALS.close()
        code = _INTERRUPTED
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
    except SystemExit as ending:  # typer and rich turn a closed pipe into one
        return _CLOSED_PIPE if isinstance(ending.__context__, BrokenPipeError) else _code(ending)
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


def _code(ending: SystemExit) -> int:
    return ending.code if isinstance(ending.code, int) else _FAILED


def _fail(cause: object, code: int = _FAILED) -> int:
    if SIGNALS.aborted:
        return _INTERRUPTED
    with suppress(OSError):
        say(f"error: {cause}")
    return code


def say(message: str) -> None:
    """Print one line on stderr."""
    print(f"qbfpre: {printable(message)}", file=sys.stderr)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"note: {note}")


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


def modules_are_loaded() -> None:
    """Collect garbage again, but never look at what the imports made."""
    gc.freeze()
    gc.enable()


def _dispatch(arguments: list[str]) -> int:
    require_own_packages()
    from proofs.sat.threads import THREADS

    THREADS.grace_seconds = 0  # they end with the process
    try:
        return _call(arguments)
    except (InputError, OptionError) as error:
        from qbfpre.cli.slips import explained

        raise explained(error, arguments) or error from None


def _call(arguments: list[str]) -> int:
    first, manner = arguments[0] if arguments else "-", None
    if first not in COMMANDS[1:] and COMPLETING not in os.environ:
        from qbfpre.cli import fast_lane, run
        from qbfpre.peers import links

        words, manner = links.adapted(sys.argv[0], arguments[1:] if first == "run" else arguments)
        if values := fast_lane.parse(words):
            modules_are_loaded()
            return run.main(**values, manner=manner)
        arguments = ["run", *words] if first == "run" else words
    from qbfpre.cli import app

    return app.call(arguments, manner)
