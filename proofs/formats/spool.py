"""A list that only grows, and waits in a temporary file beyond its last few megabytes."""

import marshal
import os
import weakref
from array import array
from collections.abc import Iterator
from typing import IO, Any

RESIDENT_BYTES = 1 << 22


class Spool:
    """Its items are plain tuples, lists, numbers and text, and each costs 8 bytes of memory."""

    def __init__(self) -> None:
        self._starts = array("q", [0])
        self._written = 0
        self._tail = bytearray()
        self._file: IO[bytes] | None = None

    def __len__(self) -> int:
        return len(self._starts) - 1

    def append(self, item: Any) -> None:
        self._tail += marshal.dumps(item, 2)  # later versions spend time on shared parts
        self._starts.append(self._written + len(self._tail))
        if len(self._tail) > RESIDENT_BYTES:
            if self._file is None:
                import tempfile  # which a plain run never needs

                self._file = tempfile.TemporaryFile()  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            self._written += self._file.write(self._tail)
            self._file.flush()
            self._tail.clear()

    def __getitem__(self, index: int) -> Any:
        start, end = self._starts[index], self._starts[index + 1]
        if self._file is None or start >= self._written:
            return marshal.loads(self._tail[start - self._written : end - self._written])
        return marshal.loads(os.pread(self._file.fileno(), end - start, start))

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))
