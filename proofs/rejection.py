"""The one way in which a proof, or an answer, is refused."""


class Rejected(Exception):
    """A proof is malformed, or does not prove what it claims. Line 0 means no line of its own."""

    def __init__(self, line: int, reason: str) -> None:
        super().__init__(line, reason)
        self.line = line
        self.reason = reason

    def __str__(self) -> str:
        return f"line {self.line}: {self.reason}" if self.line else self.reason


def quoted(token: bytes) -> str:
    """A piece of somebody's file, short and safe to print."""
    return ascii(token[:24].decode("latin-1")) + ("..." if len(token) > 24 else "")
