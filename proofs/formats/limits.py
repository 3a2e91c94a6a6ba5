"""How large an input may be. The first two keep every index within 32 bits."""

from proofs.rejection import Rejected

#: Distinct variables of a formula and its trace together.
VARIABLES = 2**30 - 1
#: Literals plus six for each clause, at any one time.
WORDS = 2**31 - 2

# Bytes after decompression. A trace or a solver's proof waits on disk; an answer is held in memory.
LINE_BYTES = 2**28
TRACE_BYTES = 2**36
ANSWER_BYTES = 2**32


def too_many_words() -> Rejected:
    return Rejected(0, f"the literals, plus six for each clause, are more than the limit, {WORDS}")


def too_long_a_line() -> Rejected:
    return Rejected(0, f"a line is longer than the limit, {LINE_BYTES} bytes")


def too_long_a_text(limit: int) -> Rejected:
    return Rejected(0, f"the text is longer than the limit, {limit} bytes")
