"""Reading QRP: a header, the prefix, `id literals 0 antecedents 0` lines, and the result."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from proofs.formats.lines import integers, zero_terminated
from proofs.rejection import Rejected

_RESULTS = {b"sat": True, b"unsat": False}


class QrpStep(NamedTuple):
    line: int
    name: int
    literals: list[int]
    antecedents: list[int]


class QrpProof:
    """A solver writes far more steps than its result needs, so a line is parsed on demand."""

    def __init__(self, lines: Iterable[tuple[int, bytes]]) -> None:
        self._texts: dict[int, tuple[int, bytes]] = {}
        #: The last step with no literals or, failing that, the last of all.
        self._root: int | None = None
        has_empty = False
        self.result_line = 0
        for self.result_line, text in lines:
            words = text.split(maxsplit=2)
            if words[0] == b"r":
                #: True for a proof over cubes, False for one over clauses.
                self.verdict = self._result(text.split())
                break
            if words[0] not in (b"a", b"e"):
                name = self._record(text, words[0])
                if words[1:2] == [b"0"] or not has_empty:
                    self._root, has_empty = name, words[1:2] == [b"0"]
        else:
            raise Rejected(
                self.result_line, "the proof is cut off: no `r SAT` or `r UNSAT` follows"
            )
        #: For each step that the result needs, how many others use it.
        self.uses = self._count_uses()

    def _result(self, words: list[bytes]) -> bool:
        if words[1:4] in ([b"s", b"cnf", b"0"], [b"s", b"cnf", b"1"]):  # DepQBF under --qdo
            return words[3] == b"1"
        if len(words) != 2 or words[1].lower() not in _RESULTS:
            raise Rejected(self.result_line, "the result is neither `r SAT` nor `r UNSAT`")
        return _RESULTS[words[1].lower()]

    def _record(self, text: bytes, word: bytes) -> int:
        [name] = integers([word], self.result_line)
        if name in self._texts:
            raise Rejected(self.result_line, f"there is already a step {name}")
        self._texts[name] = self.result_line, text
        return name

    def _count_uses(self) -> Counter[int]:
        uses = Counter([] if self._root is None else [self._root])
        for name, (line, text) in reversed(self._texts.items()):
            if name not in uses:
                continue
            words = text.split()
            if words.count(b"0") != 2 or words[-1] != b"0":
                raise Rejected(line, "expected `ID LITERALS 0 ANTECEDENTS 0`")
            for antecedent in integers(words[words.index(b"0") + 1 : -1], line):
                if antecedent not in self._texts or self._texts[antecedent][0] >= line:
                    raise Rejected(line, f"there is no earlier step {antecedent}")
                uses[antecedent] += 1
        return uses

    def needed_steps(self) -> Iterator[QrpStep]:
        for name, (line, text) in self._texts.items():
            if name in self.uses:
                yield QrpStep(line, name, *zero_terminated(text.split()[1:], 2, line))
