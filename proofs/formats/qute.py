"""Qute's `--trace`, turned into the lines of QRP.

It opens with the prefix, and has no header. A step is `ID KIND LITERALS 0 ANTECEDENTS 0`, where
the kind is 0 for a clause and 1 for a cube. The first step with no literals
is the last, and its kind is the result.
"""

from collections.abc import Iterable, Iterator

from proofs.rejection import Rejected

_RESULTS = {b"0": b"r UNSAT", b"1": b"r SAT"}


def qrp_lines(lines: Iterable[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
    line = 0
    for line, text in lines:
        words = text.split(None, 2)
        if words[0] in (b"a", b"e"):
            continue
        if len(words) < 3 or not words[0].isdigit() or words[1] not in _RESULTS:
            raise Rejected(line, "expected a step of Qute's, `ID 0|1 LITERALS 0 ANTECEDENTS 0`")
        yield line, words[0] + b" " + words[2]
        if words[2].split(None, 1)[0] == b"0":
            yield line, _RESULTS[words[1]]
            return
    raise Rejected(line, "Qute's trace is cut off: it has no empty clause or cube")
