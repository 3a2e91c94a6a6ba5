"""Opening files: inputs are decompressed by content, and outputs appear whole or not at all."""

import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import BinaryIO, TypeAlias, cast

from qbfpre.errors import InputError, OptionError, OutputError, printable

#: A path, `-` for the standard stream, or an open binary file, which is left open.
File: TypeAlias = str | os.PathLike[str] | BinaryIO

# The format's name and module, by the bytes that open a file and by its suffix.
_BY_MAGIC = {
    b"\x1f\x8b": ("gzip", "gzip"),
    b"\xfd7zXZ\x00": ("xz", "lzma"),
    b"BZh": ("bzip2", "bz2"),
}
_BY_SUFFIX = {".gz": "gzip", ".xz": "lzma", ".bz2": "bz2"}
_MAGIC_LENGTH = 6


def display_name(file: File, standard: str = "<stdin>") -> str:
    """The name to use in messages."""
    if isinstance(file, str | os.PathLike):
        return standard if file == "-" else printable(os.fspath(file))
    return printable(getattr(file, "name", "<stream>"))


def refuse_overlap(source: str, paths: dict[str, str | None]) -> None:
    """OUT may replace IN; otherwise no file may serve twice."""
    used: dict[str, str] = {}
    for role, path in paths.items():
        if path is None or path == os.devnull:
            continue
        real = path if path == "-" else os.path.realpath(path)
        if role != "OUT" and source != "-" and real == os.path.realpath(source):
            raise OptionError(f"{role} would overwrite the input, {path}")
        if used.setdefault(real, role) != role:
            raise OptionError(f"{used[real]} and {role} would both write to {path}")


class _Source(io.RawIOBase):
    """Serves `head`, then what `read` gives. A failure becomes an InputError after `context`."""

    def __init__(self, head: bytes, read: Callable[[int], bytes], context: str) -> None:
        self._head, self._read, self._context = head, read, context

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data, self._head = self._head[: len(buffer)], self._head[len(buffer) :]
        try:
            data = data or self._read(len(buffer))
        except (InputError, MemoryError):
            raise
        except Exception as error:  # each decompressor has exceptions of its own
            raise InputError(f"{self._context}: {_cause(error)}") from error
        buffer[: len(data)] = data
        return len(data)


@contextmanager
def open_input(file: File) -> Iterator[BinaryIO]:
    """Yield the file's bytes, decompressed. The stream cannot seek; reading raises InputError."""
    name = display_name(file)
    with ExitStack() as stack:
        try:
            if not isinstance(file, str | os.PathLike):
                raw = file
            elif file == "-":
                raw = sys.stdin.buffer
            else:
                raw = stack.enter_context(open(file, "rb"))
            head = raw.read(_MAGIC_LENGTH)
        except OSError as error:
            raise InputError(f"{name}: cannot read: {_cause(error)}") from error
        if not isinstance(head, bytes):
            raise InputError(f"{name}: the file must be opened in binary mode")
        stream = io.BufferedReader(_Source(head, raw.read, f"{name}: cannot read"))
        for magic, (kind, module) in _BY_MAGIC.items():
            if head.startswith(magic):
                packed = stack.enter_context(import_module(module).open(stream, "rb"))
                stream = io.BufferedReader(_Source(b"", packed.read, f"{name}: damaged {kind}"))
        yield stream


class _Sink(io.RawIOBase):
    """Passes bytes on, and names the file when that fails."""

    def __init__(self, stream: BinaryIO, name: str) -> None:
        self._stream, self._name = stream, name

    def writable(self) -> bool:
        return True

    def write(self, data: bytes) -> int:  # type: ignore[override]
        with _writing(self._name):
            self._stream.write(data)
            self._stream.flush()
        return len(data)


@contextmanager
def open_output(file: File) -> Iterator[BinaryIO]:
    """Yield an unbuffered stream to the file, compressed if its suffix says so.

    A regular file gets its name only when the block ends without an exception. Failures
    raise OutputError, except that a closed pipe raises BrokenPipeError.
    """
    name = display_name(file, "<stdout>")
    with ExitStack() as stack:
        if not isinstance(file, str | os.PathLike):
            stream = file
        elif file == "-":
            stream = sys.stdout.buffer
        else:
            stream = stack.enter_context(_create(os.fspath(file), name))
        sink = cast(BinaryIO, _Sink(stream, name))
        if isinstance(file, str | os.PathLike):
            module = _BY_SUFFIX.get(os.path.splitext(file)[1].lower())
            if module:
                sink = stack.enter_context(_compressor(module, sink))
        yield sink


def _compressor(module: str, sink: BinaryIO) -> BinaryIO:
    if module == "gzip":  # with no name or time inside, so that equal runs give equal bytes
        return cast(BinaryIO, import_module(module).GzipFile("", "wb", 6, sink, mtime=0))
    return cast(BinaryIO, import_module(module).open(sink, "wb"))


@contextmanager
def _create(path: str, name: str) -> Iterator[BinaryIO]:
    """Write a regular file beside its final name and rename it; write anything else in place."""
    with _writing(name):
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        is_descriptor = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))
        in_place = is_descriptor or (mode is not None and not stat.S_ISREG(mode))
        if mode is not None and not os.access(path, os.W_OK):
            raise PermissionError("Permission denied")
        final = os.path.realpath(path)
        partial = os.path.join(os.path.dirname(final), f".qbfpre-{os.urandom(6).hex()}.part")
        stream = open(path, "ab") if in_place else open(partial, "xb")  # noqa: SIM115
    try:
        yield stream
        with _writing(name):
            stream.close()
            if not in_place:
                if mode is not None:
                    os.chmod(partial, stat.S_IMODE(mode))
                os.replace(partial, final)
    finally:
        with suppress(OSError):
            stream.close()
        with suppress(OSError):
            os.unlink(partial)


@contextmanager
def using_temporary_files() -> Iterator[None]:
    """Blame an OSError on them, since the named files raise errors of their own."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"cannot use a temporary file: {printable(error)}") from error


@contextmanager
def _writing(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"{name}: cannot write: {_cause(error)}") from error


def _cause(error: Exception) -> str:
    return printable(getattr(error, "strerror", None) or error)
