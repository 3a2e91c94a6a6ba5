"""Compiled code runs no signal handler, so a long loop calls interpreted code now and then."""

from typing import Final

#: A loop pulses where its count has none of these bits.
QUIET: Final = 0xFFFF


def pulse() -> None:
    """Python looks for signals as it enters a function. That is all that this one is for."""
