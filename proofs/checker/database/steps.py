"""The lines of a QRAT trace, parsed into batches of steps over dense literals.

`l1 l2 0` adds a clause, `d l1 l2 0` deletes one, and `u l1 l2 0` removes l1 from one.
Blank lines, lines that start with `c`, and whatever follows the 0 are ignored.
"""

from collections.abc import Iterator
from typing import Final, final

from librt.strings import BytesWriter, read_i32_le, write_i32_le
from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.checker.database.arrays import Stack
from proofs.checker.database.numbering import Variables
from proofs.flat import FlatQbf
from proofs.formats import limits
from proofs.formats.polling import POLL_MASK, poll_signals
from proofs.rejection import Rejected, quoted

ADD: Final = 0
DELETE: Final = 1
REDUCE: Final = 2
PREFIXES: Final = ("", "d ", "u ")

# A step is these three words, then its literals as they were written.
KIND: Final = 0
LINE: Final = 1
LENGTH: Final = 2
HEAD: Final = 3

NEWLINE: Final = 10
RETURN: Final = 13
SPACE: Final = 32
MINUS: Final = 45
ZERO: Final = 48
LETTER_C: Final = 99
LETTER_D: Final = 100
LETTER_U: Final = 117
BYTE_ORDER_MARK: Final = b"\xef\xbb\xbf"
SHOWN_LITERALS: Final = 24
LARGEST: Final = 2**31 - 1


@final
class Batch:
    """Consecutive steps. A step is named by its offset in `words`."""

    def __init__(self, first_line: i64) -> None:
        self.first_line = first_line
        self.words = vec[i32]()
        self.starts = vec[i32]()

    def steps(self) -> list[int]:
        return [self.starts[index] for index in range(len(self.starts))]

    def kind(self, step: i64) -> i64:
        return i64(self.words[step + KIND])

    def line(self, step: i64) -> i64:
        return self.first_line + i64(self.words[step + LINE])

    def length(self, step: i64) -> i64:
        return i64(self.words[step + LENGTH])

    def literals(self, step: i64) -> list[int]:
        return [self.words[step + HEAD + index] for index in range(self.length(step))]

    def push(self, kind: i64, line: i64, literals: Stack) -> None:
        self.starts = append(self.starts, i32(len(self.words)))
        words = append(self.words, i32(kind))
        words = append(words, i32(line - self.first_line))
        words = append(words, i32(literals.size))
        for index in range(literals.size):
            words = append(words, i32(literals.items[index]))
        self.words = words

    def push_list(self, kind: i64, literals: list[int]) -> None:
        """A step that has no line of its own."""
        stack = Stack()
        for literal in literals:
            stack.push(literal)
        self.push(kind, self.first_line, stack)

    def copy_step(self, other: "Batch", step: i64) -> None:
        """The other batch has the same first line."""
        self.starts = append(self.starts, i32(len(self.words)))
        words = self.words
        for index in range(step, step + HEAD + other.length(step)):
            words = append(words, other.words[index])
        self.words = words

    def repeats(self, step: i64, other: "Batch", theirs: i64) -> bool:
        """Have the two steps the same literals, in the same order?"""
        for index in range(LENGTH, HEAD + self.length(step)):
            if self.words[step + index] != other.words[theirs + index]:
                return False
        return True

    def growth(self) -> i64:
        """By how many clauses the steps make the formula grow."""
        growth: i64 = 0
        for index in range(len(self.starts)):
            kind = self.kind(i64(self.starts[index]))
            if kind != REDUCE:
                growth += 1 if kind == ADD else -1
        return growth

    def makes_empty_clause(self) -> bool:
        for position in range(len(self.starts)):
            step = i64(self.starts[position])
            index, end = step + HEAD, step + HEAD + self.length(step)
            if self.kind(step) == REDUCE:
                while index < end and self.words[index] == self.words[step + HEAD]:
                    index += 1
            if index == end and self.kind(step) != DELETE:
                return True
        return False

    def rejection(self, step: i64, variables: Variables, reason: str) -> Rejected:
        text = PREFIXES[self.kind(step)] + spelled(self.literals(step), variables)
        return Rejected(self.line(step), f"`{text}`: {reason}")

    def pack(self) -> bytes:
        packed = BytesWriter()
        for index in range(len(self.words)):
            write_i32_le(packed, self.words[index])
        return packed.getvalue()


def unpack(packed: bytes, first_line: i64) -> Batch:
    batch = Batch(first_line)
    words = vec[i32]([0] * (len(packed) // 4))
    for index in range(len(words)):
        words[index] = read_i32_le(packed, 4 * index)
    batch.words = words
    step: i64 = 0
    while step < len(words):
        batch.starts = append(batch.starts, i32(step))
        step += HEAD + batch.length(step)
    return batch


def spelled(literals: list[int], variables: Variables) -> str:
    """A clause for a message: in the user's numbers, and cut short if long."""
    words = [str(variables.signed(literal)) for literal in literals[:SHOWN_LITERALS]]
    return " ".join([*words, "... 0" if len(literals) > SHOWN_LITERALS else "0"])


@final
class Inputs:
    """The additions that build a formula. They are made anew for each walk, a batch at a time."""

    def __init__(self, formula: FlatQbf, variables: Variables) -> None:
        self._literals: vec[i32] = formula.literals
        self._variables = variables
        self.count: i64 = formula.clause_count
        self.literal_count: i64 = len(self._literals) - self.count
        if self.literal_count + HEAD * self.count > limits.WORDS:
            raise limits.too_many_words()

    def batches(self) -> Iterator[Batch]:
        start = 0
        while start < len(self._literals):
            poll_signals()
            batch = Batch(0)
            start = self._fill(batch, start)
            yield batch

    def steps(self) -> Iterator[tuple[Batch, int]]:
        for batch in self.batches():
            for step in batch.steps():
                yield batch, step

    def _fill(self, batch: Batch, index: i64) -> i64:
        """Take the next clauses from this index on, and return where they end."""
        literals, clause = self._literals, Stack()
        while index < len(literals) and len(batch.words) < POLL_MASK:
            if literals[index] != 0:
                clause.push(self._variables.literal(i64(literals[index])))
            else:
                batch.push(ADD, 0, clause)
                clause.size = 0
            index += 1
        return index


def _is_blank(byte: i64) -> bool:
    return byte == SPACE or byte == 9 or byte == 11 or byte == 12


def _ends_line(byte: i64) -> bool:
    return byte in (NEWLINE, RETURN)


def _is_chatter(text: bytes, at: i64) -> bool:
    """What a SAT solver prints around a proof that goes to its standard output."""
    return text.startswith((b"s UNSATISFIABLE", b"o proof DR"), at)


@final
class Parser:
    """Turns successive pieces of one trace into batches, and places its fresh variables."""

    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self._line: i64 = 1
        self._literals = Stack()

    def parse(self, text: bytes) -> Batch:
        """The steps of these whole lines."""
        if self._line == 1 and text.startswith(BYTE_ORDER_MARK):
            text = text[len(BYTE_ORDER_MARK) :]
        if not text.endswith((b"\n", b"\r")):
            text += b"\n" if text else b""
        batch = Batch(self._line)
        end: i64 = len(text)
        at: i64 = 0
        while at < end:
            at = self._parse_line(text, at, batch)
            while not _ends_line(text[at]):
                at += 1
            if text[at] == RETURN and at + 1 < end and text[at + 1] == NEWLINE:
                at += 1
            at += 1
            self._line += 1
        return batch

    def _parse_line(self, text: bytes, at: i64, batch: Batch) -> i64:
        while _is_blank(text[at]):
            at += 1
        byte: i64 = text[at]
        if _ends_line(byte):
            return at
        kind: i64 = ADD
        if byte == LETTER_C or (byte > LETTER_D and byte != LETTER_U and _is_chatter(text, at)):
            return at
        if byte in (LETTER_D, LETTER_U) and (_is_blank(text[at + 1]) or _ends_line(text[at + 1])):
            kind = DELETE if byte == LETTER_D else REDUCE
            at += 1
        at = self._parse_literals(text, at)
        if kind == REDUCE and self._literals.size == 0:
            raise Rejected(self._line, "a `u` line names no literal")
        self._variables.place(self._literals)
        batch.push(kind, self._line, self._literals)
        return at

    def _parse_literals(self, text: bytes, at: i64) -> i64:
        self._literals.size = 0
        while True:
            byte: i64 = text[at]
            while _is_blank(byte):
                at += 1
                byte = text[at]
            if _ends_line(byte):
                raise Rejected(self._line, "the line has no closing 0; is the trace cut off?")
            start = at
            negative = byte == MINUS
            if negative:
                at += 1
                byte = text[at]
            number: i64 = 0
            while ZERO <= byte <= ZERO + 9 and number <= LARGEST:
                number = 10 * number + byte - ZERO
                at += 1
                byte = text[at]
            separated = _is_blank(byte) or _ends_line(byte)
            if not separated or number > LARGEST or (number == 0 and negative):
                token = quoted(text[start : start + 32].split()[0])
                raise Rejected(self._line, f"{token} is not a literal")
            if number == 0:
                return at
            if self._literals.size & POLL_MASK == POLL_MASK:
                poll_signals()
            self._literals.push(self._variables.literal(-number if negative else number))
