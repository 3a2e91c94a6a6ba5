"""Opening files: inputs are decompressed by content, and outputs appear whole or not at all."""

import io
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import BinaryIO, TypeAlias, cast

from qbfpre.errors import InputError, OptionError, OutputError, printable
from qbfpre.formats import compression
from qbfpre.formats.destination import Destination

#: A path, `-` for the standard stream, or an open binary file, which is left open.
File: TypeAlias = str | os.PathLike[str] | BinaryIO
#: The most that decompression may yield: so many bytes, and so many for each byte read.
Growth: TypeAlias = tuple[int, int] | None


def display_name(file: File, standard: str = "<stdin>") -> str:
    """The name to use in messages."""
    if isinstance(file, str | os.PathLike):
        return standard if file == "-" else printable(os.fspath(file))
    return printable(getattr(file, "name", "<stream>"))


def require_file(file: object, role: str, method: str) -> None:
    """Refuse what is neither a path nor a binary file with this method, `read` or `write`."""
    error = InputError if method == "read" else OutputError
    if isinstance(file, str | os.PathLike):
        if not isinstance(os.fspath(file), str) or "\0" in os.fspath(file):
            raise error(f"{role} is no path: {printable(file)}")
    elif isinstance(file, io.TextIOBase):
        raise error(f'{role} must be opened in binary mode; or pass a path, "-" or a BytesIO')
    elif not hasattr(file, method):
        hint = "; Formula.from_cnf takes pysat's formulas" if hasattr(file, "nv") else ""
        raise error(f"{role} must be a path or a binary file, not {type(file).__name__}{hint}")
    elif getattr(file, "closed", False):
        raise error(f"{role} is closed")


class _Source(io.RawIOBase):
    """Serves `head`, then what `read` gives. A failure becomes an InputError after `context`."""

    def __init__(self, head: bytes, read: Callable[[int], bytes], context: str) -> None:
        self._head, self._read, self._context = head, read, context
        self.served = 0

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
        self.served += len(data)
        return len(data)


def _bounded(packed: BinaryIO, source: _Source, limit: Growth, name: str) -> Callable[[int], bytes]:
    def read(size: int) -> bytes:
        if limit and packed.tell() > limit[0] + limit[1] * source.served:
            raise InputError(
                f"{name}: it unpacks to over {limit[1]} times its size, which is the limit;"
                " if that is meant, unpack it first"
            )
        return packed.read(size)

    return read


@contextmanager
def open_input(file: File, growth: Growth = None) -> Iterator[BinaryIO]:
    """Yield the file's bytes, decompressed. The stream cannot seek; reading raises InputError."""
    require_file(file, "the file", "read")
    name = display_name(file)
    with ExitStack() as stack:
        try:
            if not isinstance(file, str | os.PathLike):
                raw = file
            elif file == "-":
                raw = sys.stdin.buffer
                if raw.isatty():  # in one call, since each would wait for a Ctrl-D of its own
                    raw = io.BytesIO(raw.read())
            else:
                raw = stack.enter_context(open(file, "rb"))
            head = raw.read(compression.MAGIC_LENGTH)
        except OSError as error:
            raise InputError(f"{name}: cannot read: {_cause(error)}") from error
        if not isinstance(head, bytes):
            raise InputError(f"{name}: the file must be opened in binary mode")
        if (
            not head
            and raw is file
            and isinstance(raw, io.IOBase)
            and raw.seekable()
            and raw.tell()
        ):
            raise InputError(f"{name}: the file is at its end; rewind it with seek(0)")
        source = _Source(head, raw.read, f"{name}: cannot read")
        stream = io.BufferedReader(source)
        if packing := compression.by_content(head):
            if not packing.module:
                only = f"only {compression.SUPPORTED} are read; unpack it first"
                raise InputError(f"{name}: this is {packing.name}, and {only}")
            read = _bounded(stack.enter_context(packing.reader(stream)), source, growth, name)
            stream = io.BufferedReader(_Source(b"", read, f"{name}: damaged {packing.name}"))
        yield stream


class _Sink(io.RawIOBase):
    """Passes bytes on, and names the file when that fails."""

    def __init__(self, stream: BinaryIO, name: str) -> None:
        self._stream, self._name = stream, name

    def writable(self) -> bool:
        return True

    def write(self, data: bytes) -> int:  # type: ignore[override]
        with _writing(self._name):
            if isinstance(self._stream, io.RawIOBase):  # such as stdout under `python -u`
                _write_all(self._stream, memoryview(data))
            else:
                self._stream.write(data)
            self._stream.flush()
        return len(data)


def _write_all(stream: io.RawIOBase, data: memoryview) -> None:
    """An unbuffered stream may take only a part, when the disk fills up or a signal comes."""
    while data:
        written = stream.write(data)
        if written is None:
            raise BlockingIOError("the stream is non-blocking, and full")
        data = data[written:]


@contextmanager
def open_output(file: File) -> Iterator[BinaryIO]:
    """Yield an unbuffered stream to the file, compressed if its suffix says so.

    A regular file gets its name only when the block ends without an exception. Failures
    raise OutputError, except that a closed pipe raises BrokenPipeError.
    """
    with open_outputs({"": file}) as streams:
        yield streams[""]


@contextmanager
def open_outputs(files: Mapping[str, File | None]) -> Iterator[dict[str, BinaryIO]]:
    """As `open_output`, for several. They get their names in order, and only when all are whole."""
    destinations: list[tuple[Destination, str]] = []

    def start(file: File) -> BinaryIO:
        require_file(file, "the file", "write")
        name = display_name(file, "<stdout>")
        if not isinstance(file, str | os.PathLike):
            return cast(BinaryIO, _Sink(file, name))
        if file == "-":
            return cast(BinaryIO, _Sink(sys.stdout.buffer, name))
        packing = packing_of(file)
        with _writing(name):
            destination = Destination(os.fspath(file))
            destinations.append((destination, name))
            sink = cast(BinaryIO, _Sink(destination.open(), name))
        return compressors.enter_context(packing.writer(sink)) if packing else sink

    try:
        with ExitStack() as compressors:
            yield {role: start(file) for role, file in files.items() if file is not None}
        for step in (Destination.close, Destination.commit):
            for destination, name in destinations:
                with _writing(name):
                    step(destination)
    finally:
        for destination, _ in destinations:
            destination.discard()


def require_writable(file: File) -> None:
    """Fail before the work is done. A pipe or device is opened only once, when it is written."""
    if isinstance(file, str | os.PathLike) and file != "-":
        with _writing(display_name(file)):
            Destination(os.fspath(file)).probe()


def packing_of(path: str | os.PathLike[str]) -> compression.Compression | None:
    """The compression that an output's name asks for. Raises OptionError if it is not written."""
    inside = compression.by_suffix(compression.format_suffix(path))
    if inside:
        only = f"only {compression.SUPPORTED} are written, and one at a time"
        raise OptionError(f"{display_name(path)}: the name says {inside.name}, but {only}")
    return compression.by_suffix(compression.last_suffix(path))


@contextmanager
def using_temporary_files() -> Iterator[None]:
    """Blame an OSError on them, since the named files raise errors of their own."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        folder = printable(import_module("tempfile").tempdir or "TMPDIR")
        raise OutputError(f"cannot use a temporary file in {folder}: {_cause(error)}") from error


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
