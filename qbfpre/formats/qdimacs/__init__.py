"""The QDIMACS format."""

from qbfpre.formats.qdimacs.reader import parse, read
from qbfpre.formats.qdimacs.writer import write

__all__ = ["parse", "read", "write"]
