"""A path to write to. A regular file is written beside its name, and renamed when it is whole."""

import errno
import os
import stat
from contextlib import suppress
from typing import BinaryIO, cast

# These may lead to a regular file, but whoever opened it is still holding it.
_DESCRIPTORS = ("/dev/std", "/dev/fd/", "/proc/")


class Destination:
    """Touches nothing until `open`. Call `discard` in the end, whatever happened.

    Every other method raises OSError.
    """

    def __init__(self, path: str) -> None:
        self._path = path
        self._final = os.path.realpath(path)
        try:
            self._mode: int | None = os.stat(path or self._final).st_mode
        except FileNotFoundError:
            self._mode = None
        if self._mode is not None and stat.S_ISDIR(self._mode):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if self._mode is not None and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        is_special = self._mode is not None and not stat.S_ISREG(self._mode)
        #: Whether it is a pipe or a device, which gets the bytes as they come.
        self.is_direct = is_special or os.path.abspath(path).startswith(_DESCRIPTORS)
        name = f".qbfpre-{os.urandom(6).hex()}.part"
        self._partial = os.path.join(os.path.dirname(self._final), name)
        self._stream: BinaryIO | None = None

    def open(self) -> BinaryIO:
        path, mode = (self._path, "ab") if self.is_direct else (self._partial, "xb")
        self._stream = stream = cast(BinaryIO, open(path, mode))  # noqa: SIM115
        if self._mode is not None and not self.is_direct:
            os.chmod(self._partial, stat.S_IMODE(self._mode))
        return stream

    def probe(self) -> None:
        """Find out whether `open` would work, and leave nothing behind."""
        try:
            if not self.is_direct:
                self.open()
        finally:
            self.discard()

    def close(self) -> None:
        if self._stream:
            self._stream.close()

    def commit(self) -> None:
        if not self.is_direct:
            os.replace(self._partial, self._final)

    def discard(self) -> None:
        with suppress(OSError):
            self.close()
        with suppress(OSError):
            os.unlink(self._partial)
