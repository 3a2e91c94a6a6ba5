"""A flag's declaration, from which its parsing, help and completion derive."""

from typing import NamedTuple


class Flag(NamedTuple):
    spellings: tuple[str, ...]
    #: Empty to leave it out of `--help`.
    help: str = ""
    #: The name of its value, if it takes one.
    value: str = ""
    heading: str | None = None


FORCE = Flag(("-f", "--force"), "Accept fewer clauses than the header promises")
