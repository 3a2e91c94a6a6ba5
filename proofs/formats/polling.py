"""The signal poll. Compiled code runs no signal handler, so a long loop calls this now and then."""

from typing import Final

#: A loop polls where its count has none of these bits.
POLL_MASK: Final = 0xFFFF


def poll_signals() -> None:
    """Python looks for signals as it enters a function. That is all that this one is for."""
