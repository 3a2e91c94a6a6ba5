"""Writing a technique of your own, in plain Python over signed integers."""

from collections.abc import Callable, Iterable
from typing import Self, final

from qbfpre.neighbours import require_own_packages

require_own_packages()

from proofs.buffer import Buffer
from qbfpre.core.store import Store
from qbfpre.errors import Error, TechniqueError
from qbfpre.pipeline.technique import Bound, Context, Technique

__all__ = ["Bound", "Clause", "Editor", "technique"]

_STEPS_PER_LITERAL = 10  # interpreted work is dearer than compiled


@final
class Clause(tuple[int, ...]):
    """A clause of the formula, as a tuple of literals. It is good for the current turn only."""

    _editor: "Editor"
    _offset: int

    @classmethod
    def _of(cls, literals: Iterable[int], editor: "Editor", offset: int) -> Self:
        clause = cls(literals)
        clause._editor, clause._offset = editor, offset
        return clause


@final
class Editor:
    """The formula during one turn. Each change writes its own trace lines.

    The editor does not test that a change is valid: `--paranoid` and `qbfpre check` do.
    """

    def __init__(self, store: Store, variables: dict[int, int]) -> None:
        self._store = store
        self._variables = variables
        for variable in range(len(variables) + 1, store.literal_bound() // 2):
            variables[store.variables.external(2 * variable)] = variable

    def working(self) -> bool:
        """False once the formula is refuted, or the turn's steps or the run's time are up."""
        return self._store.working()

    def clauses(self) -> list[Clause]:
        return [self._clause(int(offset)) for offset in self._store.clauses()]

    def occurrences(self, literal: int) -> list[Clause]:
        """The clauses that hold this literal."""
        offsets = self._store.occurrences(self._internal(literal))
        return [self._clause(int(offset)) for offset in offsets]

    def __contains__(self, clause: Clause) -> bool:
        """Whether a clause from this turn is still in the formula."""
        mine = isinstance(clause, Clause) and clause._editor is self
        return mine and self._store.alive(clause._offset)

    def level(self, literal: int) -> int:
        """The literal's place in the prefix: outer is lower, and one block has one level."""
        return self._store.level(self._internal(literal))

    def is_universal(self, literal: int) -> bool:
        return self._store.is_universal(self._internal(literal))

    def is_frozen(self, literal: int) -> bool:
        """A frozen variable counts as existential and outermost, and cannot be a pivot."""
        return self._store.is_frozen(self._internal(literal))

    def add(self, literals: Iterable[int], *, pivot: int | None = None) -> None:
        """Add a clause that unit propagation implies, or that has QRAT on the pivot."""
        unique = dict.fromkeys(literals)
        internal_pivot = self._pivot(pivot, unique)
        if not any(-literal in unique for literal in unique):
            buffer = Buffer()
            for literal in unique:
                buffer.push(self._internal(literal))
            self._store.add_lemma(buffer, internal_pivot)
            self._store.adopt(buffer)

    def remove(self, clause: Clause, *, pivot: int | None = None) -> None:
        """Remove a clause that unit propagation on the rest implies, or with QRAT on the pivot."""
        self._store.remove(self._offset(clause), self._pivot(pivot, clause))

    def remove_universal(self, clause: Clause, literal: int) -> None:
        """Take a universal literal out of a clause, by QRATU or extended universal reduction."""
        if literal not in clause or not self.is_universal(literal):
            raise TechniqueError(f"{literal} is not a universal literal of {tuple(clause)}")
        self._store.remove_universal(self._offset(clause), self._internal(literal))

    def _clause(self, offset: int) -> Clause:
        store = self._store
        store.budget.spend(_STEPS_PER_LITERAL * store.size(offset))
        slots = range(store.start(offset), store.end(offset))
        return Clause._of((store.variables.external(store.at(k)) for k in slots), self, offset)

    def _offset(self, clause: Clause) -> int:
        if clause not in self:
            raise TechniqueError(f"{clause!r} is not a clause of the formula in this turn")
        return clause._offset

    def _internal(self, literal: int) -> int:
        if abs(literal) not in self._variables:
            raise TechniqueError(f"the formula has no variable {abs(literal)}")
        return 2 * self._variables[abs(literal)] + (literal < 0)

    def _pivot(self, pivot: int | None, literals: Iterable[int]) -> int:
        if pivot is None:
            return 0
        if pivot not in literals or not self._store.is_pivot(self._internal(pivot)):
            raise TechniqueError(f"{pivot} is not an existential, unfrozen literal of the clause")
        return self._internal(pivot)


class _Worker:
    def __init__(self, name: str, function: Callable[..., object], context: Context) -> None:
        self._name, self._function, self._store = name, function, context.store
        self._bounds = {key.replace("-", "_"): value for key, value in context.bounds.items()}
        self._variables: dict[int, int] = {}

    def run(self) -> None:
        try:
            self._function(Editor(self._store, self._variables), **self._bounds)
        except TechniqueError as error:
            raise TechniqueError(f"the technique {self._name} failed: {error}") from error
        except (Error, MemoryError, BrokenPipeError):
            raise
        except Exception as error:
            raise TechniqueError(f"the technique {self._name} failed: {error!r}") from error


def technique(
    name: str, help: str, *, bounds: Iterable[Bound] = ()
) -> Callable[[Callable[..., object]], object]:
    """Make `function(editor, **bounds)` an object for the entry-point group `qbfpre.techniques`."""

    def declare(function: Callable[..., object]) -> Technique:
        return Technique(name, help, lambda context: _Worker(name, function, context), (*bounds,))

    return declare
