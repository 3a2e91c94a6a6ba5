"""Reading QRP: a header, the prefix, `id literals 0 antecedents 0` lines, and the result."""

from collections.abc import Iterable, Iterator
from typing import Final, NamedTuple, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.formats.lines import integers, zero_terminated
from proofs.formats.spool import Spool
from proofs.intmap import IntMap
from proofs.rejection import Rejected

_LARGEST_NAME: Final = 2**61
_MOST_STEPS: Final = 2**30
_RESULTS = {b"sat": True, b"unsat": False}


class QrpStep(NamedTuple):
    line: int
    #: Its place among all steps, by which `antecedents` name others too.
    name: int
    literals: list[int]
    antecedents: list[int]
    #: How often the steps that the result needs use it.
    uses: int


@final
class QrpProof:
    """A solver writes far more steps than its result needs, so a line is parsed on demand."""

    def __init__(self, lines: Iterable[tuple[int, bytes]]) -> None:
        self._texts = Spool()
        self._places = IntMap()  # by a step's own number, one more than its place
        self._uses = vec[i32]()
        #: True for a proof over cubes, False for one over clauses.
        self.verdict = False
        self.result_line = 0
        root = self._read(lines)
        if root >= 0:
            self._count_uses(root)

    def _read(self, lines: Iterable[tuple[int, bytes]]) -> i64:
        """Return the last step with no literals or, failing that, the last of all; or -1."""
        root: i64 = -1
        has_empty = False
        for line, text in lines:
            self.result_line, words = line, text.split(None, 2)
            if words[0] == b"r":
                self.verdict = self._result(text.split())
                return root
            if words[0] != b"a" and words[0] != b"e":
                self._record(line, text, words[0])
                is_empty = len(words) > 1 and words[1] == b"0"
                if is_empty or not has_empty:
                    root, has_empty = len(self._uses) - 1, is_empty
        raise Rejected(self.result_line, "the proof is cut off: no `r SAT` or `r UNSAT` follows")

    def _result(self, words: list[bytes]) -> bool:
        if words[1:4] in ([b"s", b"cnf", b"0"], [b"s", b"cnf", b"1"]):  # DepQBF under --qdo
            return words[3] == b"1"
        if len(words) != 2 or words[1].lower() not in _RESULTS:
            raise Rejected(self.result_line, "the result is neither `r SAT` nor `r UNSAT`")
        return _RESULTS[words[1].lower()]

    def _record(self, line: int, text: bytes, word: bytes) -> None:
        name = int(word) if word.isdigit() and len(word) < 10 else integers([word], line)[0]
        if self._places.get(_key(name, line)):
            raise Rejected(line, f"there is already a step {name}")
        if len(self._uses) == _MOST_STEPS:
            raise Rejected(line, f"there are more steps than the limit, {_MOST_STEPS}")
        self._uses = append(self._uses, 0)
        self._places.set(_key(name, line), len(self._uses))
        self._texts.append((line, text))

    def _count_uses(self, root: i64) -> None:
        self._uses[root] = 1
        for place in range(root, -1, -1):
            if self._uses[place]:
                line, text = self._texts[place]
                words: list[bytes] = text.split()
                if words.count(b"0") != 2 or words[-1] != b"0":
                    raise Rejected(line, "expected `ID LITERALS 0 ANTECEDENTS 0`")
                for name in integers(words[words.index(b"0") + 1 : -1], line):
                    self._uses[self._earlier(name, place, line)] += 1

    def _earlier(self, name: int, user: i64, line: int) -> i64:
        place = self._places.get(_key(name, line)) - 1
        if not 0 <= place < user:
            raise Rejected(line, f"there is no earlier step {name}")
        return place

    def needed_steps(self) -> Iterator[QrpStep]:
        return filter(None, map(self._step, range(len(self._uses))))

    def _step(self, place: i64) -> QrpStep | None:
        if not self._uses[place]:
            return None
        line, text = self._texts[place]
        literals, names = zero_terminated(text.split()[1:], 2, line)
        antecedents = [int(self._earlier(name, place, line)) for name in names]
        return QrpStep(line, place, literals, antecedents, int(self._uses[place]))


def _key(name: int, line: int) -> i64:
    if abs(name) >= _LARGEST_NAME:
        raise Rejected(line, f"the number of a step is above the limit, {_LARGEST_NAME - 1}")
    return i64(2 * name if name >= 0 else 1 - 2 * name)
