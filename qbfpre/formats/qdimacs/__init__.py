"""The QDIMACS format."""

from qbfpre.formats.qdimacs.reader import read
from qbfpre.formats.qdimacs.writer import write

__all__ = ["read", "write"]
