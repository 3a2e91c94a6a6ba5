"""A solver's answer: `s cnf RESULT VARIABLES CLAUSES` and `V 1 0` lines, or a solver's dialect."""

from typing import BinaryIO, NamedTuple

from proofs.formats import limits
from proofs.formats.lines import integers, is_comment, numbered_lines
from proofs.rejection import Rejected, quoted

_RESULTS = {1: True, 0: False, -1: None}
_WORDS = {
    b"SAT": True,
    b"UNSAT": False,
    b"UNKNOWN": None,
    b"UNDEF": None,
    b"S SATISFIABLE": True,
    b"S UNSATISFIABLE": False,
    b"S UNKNOWN": None,
}
# Quantor prints the values that it has unasked, and they may be none.
_QUANTOR = {b"S TRUE": True, b"S FALSE": False}
# Without --qdo, CAQE tells its result only in a comment.
_COMMENTS = {b"c Satisfiable": True, b"c Unsatisfiable": False, b"c Unknown": None}


class Reply(NamedTuple):
    verdict: bool | None = None
    values: tuple[int, ...] = ()
    #: The numbers of variables and clauses of the formula that was solved, if it gives them.
    counts: tuple[int, int] | None = None
    #: Does it say anything at all, if only "unknown"?
    is_given: bool = False
    #: Is it just a word, as from a solver that was not asked for values?
    is_bare: bool = False


def read_reply(stream: BinaryIO) -> Reply:
    reply = remark = Reply()
    values: list[int] = []
    for line, text in numbered_lines(stream, limits.ANSWER_BYTES, comments=True):
        words = text.split()
        if text in _COMMENTS:
            remark = Reply(_COMMENTS[text], is_given=True, is_bare=True)
        elif words[0] in (b"V", b"v"):
            values += _values(words[1:], line)
        elif reply.is_given and words[0].lstrip(b"-").isdigit() and words[-1] == b"0":  # Qute
            values += _values(words, line)
            reply = reply._replace(is_bare=False)
        elif not is_comment(text):
            result = _result(words, line)
            if reply.is_given and result.verdict != reply.verdict:
                raise Rejected(line, "the answer gives two different results")
            is_bare = result.is_bare and (reply.is_bare or not reply.is_given)
            reply = result._replace(counts=result.counts or reply.counts, is_bare=is_bare)
    reply = reply if reply.is_given else remark
    if values and not reply.is_given:
        raise Rejected(0, "the answer has values, but no `s cnf` line")
    return reply._replace(values=tuple(values))


def _values(words: list[bytes], line: int) -> list[int]:
    literals = integers(words, line)
    if 0 in literals[:-1]:
        raise Rejected(line, "there are values after the closing 0")
    return list(filter(None, literals))


def _result(words: list[bytes], line: int) -> Reply:
    text = b" ".join(words).upper()
    if text in _WORDS:
        return Reply(_WORDS[text], is_given=True, is_bare=True)
    if text in _QUANTOR:
        return Reply(_QUANTOR[text], is_given=True)
    if text.split()[:2] != [b"S", b"CNF"]:
        raise Rejected(line, f"expected `s cnf` or a `V` line, not {quoted(words[0])}")
    numbers = integers(words[2:], line)
    if len(numbers) not in (1, 3) or numbers[0] not in _RESULTS:
        raise Rejected(line, "expected `s cnf 1|0|-1 VARIABLES CLAUSES`")
    counts = (numbers[1], numbers[2]) if len(numbers) == 3 else None
    return Reply(_RESULTS[numbers[0]], (), counts, True)
