#!/usr/bin/env python3
"""Check a hinted proof about a QBF. This file stands alone, and needs only the standard library.

usage: kernel.py IN HINTED [OUT] [--freeze VARS] [-m] [--keep=0]

IN and OUT are strict QDIMACS. Prints `s VERIFIED` and the claim, and exits 0; or else prints
`s NOT VERIFIED` and exits 1. The manual's page "Hinted proofs" specifies the format.

A step that makes the formula stronger is checked unless the claim is "true", and one that makes
it weaker unless the claim is "false". Every condition is one call of `require`.
"""

import argparse
import re
import sys
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from itertools import accumulate
from typing import BinaryIO, NamedTuple

#: The kinds of line, by version of the format.
KINDS = {b"1": (b"a", b"d", b"u", b"x", b"v"), b"2": (b"a", b"d", b"u", b"x", b"v", b"r")}
CLAIMS = (b"true", b"false", b"equivalent")
COMPRESSORS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma", b"BZh": "bz2"}
MAX_VARIABLE = 2**31 - 1
MAX_LINE = 2**28  # bytes, with the line break

TEXT_LINE = re.compile(rb"[^\r\v\f]*+(?:\r\n)?|[ \t]*+c[^\r]*+(?:\r\n)?")
HEADER = re.compile(rb"p cnf (0|[1-9][0-9]*) (0|[1-9][0-9]*)")
BLOCK = re.compile(rb"[ae](?: [1-9][0-9]*+)*+ 0")
LITERALS = re.compile(rb"(?:0|-?[1-9][0-9]*+)(?: 0| -?[1-9][0-9]*+)*+")

Clause = frozenset[int]


class Refused(Exception):
    """A file is malformed, or the proof does not show its claim."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Refused(fault)


# Reading


class Qbf(NamedTuple):
    #: By variable. Levels alternate from 0: even is existential, and odd is universal.
    levels: dict[int, int]
    clauses: list[Clause]


def lines_in(file: BinaryIO) -> Iterator[bytes]:
    while line := file.readline(MAX_LINE + 1):
        require(len(line) <= MAX_LINE, "a line is longer than the limit, 256 MiB")
        yield line


def lines_of(path: str) -> Iterator[bytes]:
    with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
        head = file.peek(6)
        packers = [name for magic, name in COMPRESSORS.items() if head.startswith(magic)]
        try:
            yield from lines_in(import_module(packers[0]).open(file) if packers else file)
        except Exception as error:  # each decompressor has exceptions of its own
            raise Refused(f"cannot read {path!r}: {error}") from error


def words_of(line: bytes) -> list[bytes]:
    """Of a formula's line. Readers differ over other spaces, and over where a comment ends."""
    require(TEXT_LINE.fullmatch(line), "a formula has a stray carriage return or other space")
    return line.split()


def read_formula(lines: Iterable[bytes]) -> Qbf:
    rows = (words for words in map(words_of, lines) if words and words[0][:1] != b"c")
    header = HEADER.fullmatch(b" ".join(next(rows, [])))
    require(header, "a formula has no QDIMACS header")
    largest, count = map(int, header.groups() if header else ())
    require(largest <= MAX_VARIABLE, "a header has more variables than the limit, 2147483647")
    levels: dict[int, int] = {}
    numbers: list[int] = []
    level = 0
    for words in rows:
        is_block = words[0] in (b"a", b"e")
        is_plain = (BLOCK if is_block else LITERALS).fullmatch(b" ".join(words))
        require(is_plain, "a formula has a line that is neither a block nor literals")
        if not is_block:
            numbers += map(int, words)
            continue
        require(not numbers, "a formula has a block after a clause")
        for variable in map(int, words[1:-1]):
            require(variable not in levels, "a variable is quantified twice")
            level += level % 2 != (words[0] == b"a")
            levels[variable] = level
    clauses = list(map(frozenset, groups(numbers)))
    require(count == len(clauses), "a header has the wrong count of clauses")
    levels = {abs(k): 0 for k in numbers if k} | levels
    require(max(levels, default=0) <= largest, "a variable is above the header's count")
    return Qbf(levels, clauses)


def groups(numbers: list[int]) -> list[list[int]]:
    """The lists that end at each 0."""
    require(not numbers or numbers[-1] == 0, "a list has no closing 0")
    found, start = [], 0
    for _ in range(numbers.count(0)):
        end = numbers.index(0, start)
        found.append(numbers[start:end])
        start = end + 1
    return found


class Ranges:
    """A set of variables, and of their literals. No range is ever expanded."""

    def __init__(self, ranges: Iterable[range]) -> None:
        ordered = sorted(ranges, key=lambda each: each.start)
        self.starts = [each.start for each in ordered]
        self.stops = list(accumulate((each.stop for each in ordered), max, initial=0))

    def __contains__(self, literal: int) -> bool:
        return abs(literal) < self.stops[bisect_right(self.starts, abs(literal))]


def singles(variables: Iterable[int]) -> list[range]:
    return [range(variable, variable + 1) for variable in variables]


# The formula under change


class Levels:
    """Which levels of the prefix occur. Two beyond the innermost always do, and end a search.

    The leaves of a binary tree are the even levels, then the odd ones. A node counts those of
    its leaves that occur.
    """

    def __init__(self, innermost: int) -> None:
        self.innermost, self.half = innermost, 1 << (innermost + 2).bit_length()
        self.literals: Counter[int] = Counter()
        self.tree = [0] * (4 * self.half)
        self.count(innermost + 1, 1)
        self.count(innermost + 2, 1)

    def leaf(self, level: int) -> int:
        return (2 + level % 2) * self.half + level // 2

    def count(self, level: int, change: int) -> None:
        """One literal of this level has come, for 1, or gone, for -1."""
        self.literals[level] += change
        if self.literals[level] == (change > 0) and level <= self.innermost + 2:
            node = self.leaf(level)
            while node:
                self.tree[node] += change
                node //= 2

    def first_from(self, level: int) -> int:
        """The first that occurs among this level and the deeper ones of its quantifier."""
        if level > self.innermost:
            return level
        node = self.leaf(level)
        while not self.tree[node]:
            node = (node + 1) >> (node % 2)
        while node < 2 * self.half:
            node = 2 * node + (not self.tree[2 * node])
        return level + 2 * (node - self.leaf(level))


class State:
    def __init__(self, qbf: Qbf, frozen: Ranges) -> None:
        #: By literal of either sign.
        self.level = {sign * v: level for v, level in qbf.levels.items() for sign in (1, -1)}
        self.occurring = Levels(max(qbf.levels.values(), default=0))
        self.frozen = frozen
        #: No universal up to this level is reduced while propagating.
        self.abstracted = max((self.level[v] for v in qbf.levels if v in frozen), default=-1)
        outermost = min(qbf.levels.values(), default=0)
        require(self.abstracted <= outermost, "a frozen variable is not outermost")
        self.clauses: dict[int, Clause] = {}
        self.occurrences: dict[int, set[int]] = defaultdict(set)
        #: The literals that unit propagation is known to imply, each with its reason.
        self.units: dict[int, int] = {}
        #: By unit, the units that were drawn from it, each with its reason.
        self.drawn: dict[int, list[tuple[int, int]]] = defaultdict(list)
        #: By universal literal, the literals from which no path leads to its negation.
        self.safe: dict[int, set[int]] = {}
        for name, clause in enumerate(qbf.clauses, 1):
            self.insert(name, clause)

    def declare(self, variable: int, level: int) -> None:
        require(0 < variable <= MAX_VARIABLE, "a new variable is out of range")
        require(variable not in self.level, "the variable is not new")
        require(level >= 0 and level % 2 == 0, "a new variable's level is not existential")
        self.level[variable] = self.level[-variable] = level

    def get(self, name: int) -> Clause:
        require(name in self.clauses, "there is no clause of that number")
        return self.clauses[name]

    def occurrence_list(self, literal: int) -> set[int]:
        """The clauses with this literal. A set never shrinks, but its copy does."""
        self.occurrences[literal] = set(self.occurrences[literal])
        return self.occurrences[literal]

    def insert(self, name: int, clause: Clause) -> None:
        require(name > 0 and name not in self.clauses, "the new clause's number is not free")
        self.clauses[name] = clause
        for literal in clause:
            self.occurrences[literal].add(name)
            self.occurring.count(self.level[literal], 1)

    def remove(self, name: int) -> Clause:
        clause = self.get(name)
        del self.clauses[name]
        for literal in clause:
            self.occurrences[literal].remove(name)
            self.occurring.count(self.level[literal], -1)
        unfounded = [(literal, name) for literal in clause if literal in self.units]
        while unfounded:
            literal, reason = unfounded.pop()
            if self.units.get(literal) == reason:
                del self.units[literal]
                unfounded += self.drawn.pop(literal, [])
        return clause

    def learn(self, reasons: list[int]) -> None:
        """The root-level units so far leave each of these clauses one literal: one more unit."""
        for name in reasons:
            clause = self.get(name)
            left = [literal for literal in clause if -literal not in self.units]
            require(len(left) == 1, "the reason for a root-level unit is not unit")
            require(left[0] not in self.units, "the root-level unit is known already")
            self.units[left[0]] = name
            for literal in clause - {left[0]}:
                self.drawn[-literal].append((left[0], name))

    # The rules

    def require_implied(self, clause: Clause, hints: list[int]) -> None:
        """Making the clause false propagates along the hints to a conflict.

        Universals that are deeper than the whole clause take no value, and are reduced.
        """
        level, units, false = self.level, self.units, set(clause)
        if any(-literal in false or literal in units for literal in clause):
            return
        fixed = max([self.abstracted, *map(level.__getitem__, clause)])
        for name in hints:
            left = [k for k in self.get(name) if k not in false and -k not in units]
            kept = [k for k in left if level[k] <= fixed or level[k] % 2 == 0]
            if len(kept) < len(left):
                require(len(set(map(abs, left))) == len(left), "a hint is a tautology")
                is_reduced = all(level[k] > level[kept[0]] for k in left if kept and k not in kept)
                require(is_reduced, "a hint has a universal that cannot be reduced")
            if not kept:
                return
            require(len(kept) == 1, "a hint is not unit")
            false.add(-kept[0])
        require(False, "the hints reach no conflict")

    def block_end(self, pivot: int, clause: Clause) -> int:
        """The deepest level of the pivot's block. A level that no longer occurs parts nothing."""
        start, own = self.level[pivot], map(self.level.__getitem__, clause)
        others = [level for level in own if level > start and (level - start) % 2]
        return min([self.occurring.first_from(start + 1), *others]) - 1

    def require_resolvents(self, clause: Clause, pivot: int, cases: list[list[int]]) -> None:
        """Every outer resolvent on the pivot is implied.

        A case is a candidate's number, and its hints. If that number is positive, an existential
        pivot is made false too. A resolvent that has no case gets no hints.
        """
        rest, end, level = clause - {pivot}, self.block_end(pivot, clause), self.level
        by_candidate = {case[0]: case[1:] for case in cases if case}
        clashing = {-k for k in rest if level[k] <= end}
        for name in self.occurrence_list(-pivot):
            if not clashing.isdisjoint(self.clauses[name]):
                continue
            outer = [k for k in self.clauses[name] if k != -pivot and level[k] <= end]
            if name in by_candidate and level[pivot] % 2 == 0:
                self.require_implied(clause.union(outer), by_candidate[name])
            else:
                self.require_implied(rest.union(outer), by_candidate.get(-name, []))

    def require_redundant(self, clause: Clause, numbers: list[int]) -> None:
        """The clause, which is not in the formula, may come or go."""
        at = numbers.index(0)
        self.learn(numbers[:at])
        pivot, cases = numbers[at + 1], groups(numbers[at + 2 :])
        if pivot == 0:
            self.require_implied(clause, cases[0])
            return
        require(pivot in clause, "the pivot is not in the clause")
        require(self.level[pivot] % 2 == 0, "the pivot is universal")
        require(pivot not in self.frozen, "the pivot is frozen")
        self.require_resolvents(clause, pivot, cases)

    def require_universal(self, clause: Clause, pivot: int) -> None:
        require(self.level[pivot] % 2 == 1, "the literal to remove is not universal")
        require(pivot not in self.frozen, "the literal to remove is frozen")
        require(-pivot not in clause, "the clause has the literal in both signs")

    def require_reducible(self, clause: Clause, removed: list[int]) -> None:
        """Universal reduction: no existential of the clause is deeper than any of these."""
        deepest = max((self.level[k] for k in clause if self.level[k] % 2 == 0), default=-1)
        for literal in removed:
            self.require_universal(clause, literal)
            require(self.level[literal] > deepest, "an existential is deeper than the literal")

    def require_no_path(self, clause: Clause, pivot: int) -> None:
        """No resolution path over deeper existentials leads to a clause with the negated pivot."""
        level, depth = self.level, self.level[pivot]

        def exits(literals: Clause, entry: int) -> set[int]:
            return {k for k in literals if k != entry and level[k] > depth and level[k] % 2 == 0}

        if not (start := exits(clause, 0)):
            return
        self.safe = {k: self.safe.get(k, set()) for k in (pivot, -pivot)}
        seen = self.safe[pivot]
        todo = list(start - seen)
        seen |= start
        while todo:
            entry = -todo.pop()
            for other in map(self.clauses.__getitem__, self.occurrence_list(entry)):
                require(-pivot not in other, "a resolution path leads to the negated literal")
                found = exits(other, entry) - seen
                seen |= found
                todo += found


# The proof


def take_step(state: State, claim: bytes, kind: bytes, numbers: list[int]) -> None:
    if kind == b"v":
        state.declare(numbers[0], numbers[1])
    elif kind == b"d":
        clause = state.remove(numbers[0])
        if claim != b"false":
            state.require_redundant(clause, numbers[1:])
    elif kind == b"a":
        end = numbers.index(0, 1)
        clause = frozenset(numbers[1:end])
        if claim != b"true":
            state.require_redundant(clause, numbers[end + 1 :])
        state.insert(numbers[0], clause)
        state.safe = {}  # a shortened clause opens no new path, but this one may
    elif kind == b"r":
        clause, [removed] = state.get(numbers[1]), groups(numbers[2:])
        state.require_reducible(clause, removed)
        state.insert(numbers[0], clause.difference(removed))
    else:
        clause, pivot = state.get(numbers[1]), numbers[2]
        state.require_universal(clause, pivot)
        if kind == b"x":
            state.require_no_path(clause, pivot)
        else:
            reasons, *cases = groups(numbers[3:])
            state.learn(reasons)
            state.require_resolvents(clause, pivot, cases)
        state.insert(numbers[0], clause - {pivot})


def shape(levels: dict[int, int]) -> dict[int, int]:
    """The same levels, renumbered as if no others existed."""
    merged, block = {}, 0
    for level in sorted(set(levels.values())):
        block += block % 2 != level % 2
        merged[level] = block
    return {variable: merged[level] for variable, level in levels.items()}


def require_equal(state: State, output: Qbf, fixed: Ranges) -> None:
    """The output is what is left. Its variables keep their numbers, or count from 1 in order.

    A number of `fixed` names the same variable on both sides.
    """
    ours = sorted({abs(k) for clause in state.clauses.values() for k in clause})
    theirs = sorted({abs(k) for clause in output.clauses for k in clause})
    is_compact = theirs == list(range(1, len(ours) + 1))
    new = dict(zip(ours, theirs if is_compact else ours, strict=True))
    left = {frozenset(new[k] if k > 0 else -new[-k] for k in c) for c in state.clauses.values()}
    require(left == set(output.clauses), "OUT's clauses are not those that the proof leaves")
    prefix = shape({new[variable]: state.level[variable] for variable in ours})
    wanted = shape({variable: output.levels[variable] for variable in theirs})
    require(prefix == wanted, "OUT's prefix is not the one that the proof leaves")
    moved = [v for v in ours if new[v] != v and (v in fixed or new[v] in fixed)]
    require(not moved, "OUT renumbers the frozen variables; if that is meant, pass --keep=0")


def conclude(state: State, claim: bytes, output: Qbf | None, fixed: Ranges) -> None:
    if claim == b"true":
        require(not state.clauses, "the proof leaves a clause")
        require(not output or not output.clauses, "OUT has a clause")
    elif claim == b"false":
        require(frozenset() in state.clauses.values(), "the proof leaves no empty clause")
        require(not output or frozenset() in output.clauses, "OUT has no empty clause")
    else:
        require(output, "the proof is about an OUT, which must be given")
        require_equal(state, output or Qbf({}, []), fixed)


def verify(
    qbf: Qbf,
    proof: Iterable[bytes],
    output: Qbf | None,
    frozen: Sequence[range] = (),
    keep: bool = True,
) -> str:
    """Return the claim, or raise Refused. It holds for all values of the frozen variables.

    Only without `keep` may they have other numbers in the output. The variables that the proof
    itself freezes make its steps harder to justify, and are no part of the claim.
    """
    rows = ((n, words) for n, words in enumerate(map(bytes.split, proof), 1) if words)
    rows = ((n, words) for n, words in rows if words[0] != b"c")
    line, header = next(rows, (0, []))
    require(header[:2] == [b"p", b"hinted"], "this is no hinted proof")
    kinds, claim = KINDS.get(b"".join(header[2:3]), ()), b"".join(header[3:4])
    require(kinds, "the proof has another version of the format")
    require(claim in CLAIMS, "the proof has no claim")
    try:
        state = State(qbf, Ranges([*frozen, *singles(map(int, header[4:]))]))
        for line, words in rows:  # noqa: B007
            require(words[0] in kinds, "there is no such kind of line")
            take_step(state, claim, words[0], list(map(int, words[1:])))
    except Refused as fault:
        raise Refused(f"line {line} of the proof: {fault}") from None
    except (ValueError, LookupError):
        raise Refused(f"line {line} of the proof is malformed") from None
    conclude(state, claim, output, Ranges(frozen if keep else ()))
    return claim.decode().upper()


def variables(text: str) -> list[range]:
    """Such as `1-4,9`."""
    words = [re.fullmatch(r" *([0-9]+)(?:-([0-9]+))? *", word) for word in text.split(",")]
    ranges = [range(int(word[1]), int(word[2] or word[1]) + 1) for word in words if word]
    if len(ranges) < len(words) or not all(each and each.start for each in ranges):
        raise argparse.ArgumentTypeError(f"takes variables and ranges, such as 1-4,9: {text!r}")
    return ranges


def outermost_block(qbf: Qbf) -> list[int]:
    level = min(qbf.levels.values(), default=0)
    return [variable for variable in qbf.levels if qbf.levels[variable] == level]


def main() -> int:
    parser = argparse.ArgumentParser(description="Check a hinted proof about a QBF.")
    parser.add_argument("IN")
    parser.add_argument("HINTED")
    parser.add_argument("OUT", nargs="?")
    parser.add_argument("--freeze", metavar="VARS", type=variables, action="extend", default=[])
    parser.add_argument("-m", action="store_true", help="freeze the whole outermost block")
    parser.add_argument("--keep", choices=("0", "1"), default="1", help="0: OUT is renumbered")
    given = parser.parse_args()
    try:
        qbf = read_formula(lines_of(given.IN))
        output = None if given.OUT is None else read_formula(lines_of(given.OUT))
        frozen = given.freeze + singles(outermost_block(qbf) if given.m else [])
        print("s VERIFIED", verify(qbf, lines_of(given.HINTED), output, frozen, given.keep == "1"))
    except (Refused, OSError, ValueError) as fault:
        print("s NOT VERIFIED")
        print(f"error: {fault}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
