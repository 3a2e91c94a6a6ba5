"""Compressed files: told by their first bytes when read, and by their suffix when written.

Each library is loaded on first use.
"""

import os
import sys
from importlib import import_module
from typing import BinaryIO, NamedTuple, cast

MAGIC_LENGTH = 6

_ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"


class Compression(NamedTuple):
    name: str
    #: The bytes that may open a file.
    magic: tuple[bytes, ...]
    suffixes: tuple[str, ...]
    #: Empty for a format that is only named in a message.
    module: str = ""

    def reader(self, stream: BinaryIO) -> BinaryIO:
        return cast(BinaryIO, import_module(self.module).open(stream, "rb"))

    def writer(self, sink: BinaryIO) -> BinaryIO:
        library = import_module(self.module)
        if self.name == "gzip":  # with no name or time inside, so that equal runs give equal bytes
            return cast(BinaryIO, library.GzipFile("", "wb", 6, sink, mtime=0))
        if self.name == "zstd":  # the others always have a checksum
            options = {library.CompressionParameter.checksum_flag: 1}
            stream = library.open(sink, "wb", options=options)
            stream.write(b"")  # or an empty text would get no frame
            return cast(BinaryIO, stream)
        return cast(BinaryIO, library.open(sink, "wb"))


_SKIPPABLE_FRAMES = tuple(bytes([first]) + b"\x2a\x4d\x18" for first in range(0x50, 0x60))  # pzstd
_ALL = (
    Compression("gzip", (b"\x1f\x8b",), (".gz",), "gzip"),
    Compression("xz", (b"\xfd7zXZ\x00",), (".xz",), "lzma"),
    Compression("bzip2", (b"BZh",), (".bz2",), "bz2"),
    Compression("zstd", (b"\x28\xb5\x2f\xfd", *_SKIPPABLE_FRAMES), (".zst", ".zstd"), _ZSTD),
    Compression("lz4", (b"\x04\x22\x4d\x18", b"\x02\x21\x4c\x18"), (".lz4",)),
    Compression("lzma", (b"\x5d\x00\x00",), (".lzma",)),
    Compression("lzip", (b"LZIP",), (".lz",)),
    Compression("zip", (b"PK\x03\x04",), (".zip",)),
    Compression("7z", (b"7z\xbc\xaf",), (".7z",)),
    Compression("compress", (b"\x1f\x9d",), (".z",)),
    Compression("brotli", (), (".br",)),
    Compression("tar", (), (".tar", ".tgz", ".txz")),
)
SUPPORTED = "gzip, xz, bzip2 and zstd"


def by_content(head: bytes) -> Compression | None:
    return next((each for each in _ALL if head.startswith(each.magic)), None)


def by_suffix(suffix: str) -> Compression | None:
    return next((each for each in _ALL if suffix in each.suffixes), None)


def last_suffix(path: str | os.PathLike[str]) -> str:
    return os.path.splitext(path)[1].lower()


def format_suffix(path: str | os.PathLike[str]) -> str:
    """The suffix that tells what is inside: `.aig` for `plan.aig` and for `plan.AIG.zst`."""
    packing = by_suffix(last_suffix(path))
    return last_suffix(os.path.splitext(path)[0] if packing and packing.module else path)
