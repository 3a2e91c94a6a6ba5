"""The QDIMACS format."""

from qbfpre.qdimacs.reader import read
from qbfpre.qdimacs.writer import write

__all__ = ["read", "write"]
