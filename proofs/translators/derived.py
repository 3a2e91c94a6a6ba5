"""The lemmas of a replayed proof. They wait on disk, and each is read when its line is due."""

from collections.abc import Iterator
from typing import NamedTuple, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.formats.spool import Spool


class Lemma(NamedTuple):
    """A clause that unit propagation derives from its premises, which are earlier lemmas."""

    literals: list[int]
    premises: list[int]
    #: What it derives is the clause with these literals added: by variable, each with its phase.
    reduced: dict[int, tuple[int, int]]
    #: For an initial cube, which has no premises: the rest of it, in the innermost block.
    choices: list[int] | None


@final
class Lemmas:
    def __init__(self) -> None:
        self._spool = Spool()
        self._last_users = vec[i32]()

    def add(self, lemma: Lemma) -> int:
        index: i64 = len(self._last_users)
        self._spool.append((lemma.literals, lemma.premises, lemma.reduced, lemma.choices))
        self._last_users = append(self._last_users, 0)
        for premise in lemma.premises:
            self._last_users[premise] = i32(index)
        return index

    def each(self) -> Iterator[Lemma]:
        return map(Lemma._make, self._spool)

    def with_expired(self) -> Iterator[tuple[Lemma, list[list[int]]]]:
        """Each lemma, with the literals of those of which it is the last user."""
        for user, lemma in enumerate(self.each()):
            expired = [k for k in dict.fromkeys(lemma.premises) if int(self._last_users[k]) == user]
            yield lemma, [self._spool[k][0] for k in expired]
