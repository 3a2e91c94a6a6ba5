"""The store as a plugin sees it: over signed integers, in the user's numbers."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Self, final

from proofs.buffer import Buffer
from qbfpre.core.budget import UNLIMITED
from qbfpre.core.propagator import PLAIN
from qbfpre.errors import TechniqueError
from qbfpre.pipeline.technique import Context

_TICKS_PER_LITERAL = 10  # interpreted work is dearer than compiled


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

    def __init__(self, context: Context, variables: dict[int, int]) -> None:
        store = self._store = context.store
        self._propagator = context.propagator
        self._counters = context.counters
        self._removed_at_last_test = -1
        self._lemmas: list[tuple[dict[int, None], int | None]] = []
        self._added_again: set[int] = set()
        self._variables = variables
        for variable in range(len(variables) + 1, store.literal_bound() // 2):
            variables[store.variables.external(2 * variable)] = variable

    def working(self) -> bool:
        """False once the formula is refuted, or the turn's steps or the run's time are up."""
        return self._store.working()

    def count(self, name: str, amount: int = 1) -> None:
        """Add to a counter of this technique's own, which the run's statistics list by name."""
        if not isinstance(name, str) or not isinstance(amount, int):
            raise TechniqueError(f"count takes a name and an integer, not {name!r} and {amount!r}")
        self._counters[name] = self._counters.get(name, 0) + amount

    def clauses(self) -> list[Clause]:
        """All clauses of the formula."""
        return [self._clause(int(offset)) for offset in self._store.clauses()]

    def occurrences(self, literal: int) -> list[Clause]:
        """The clauses that hold this literal."""
        offsets = self._store.occurrences(self._internal(literal))
        return [self._clause(int(offset)) for offset in offsets]

    def find(self, literals: Iterable[int]) -> Clause | None:
        """The clause with exactly these literals, if there is one."""
        store, wanted = self._store, set(map(self._internal, literals))
        for offset in map(int, store.occurrences(min(wanted, key=store.count)) if wanted else ()):
            store.budget.spend(_TICKS_PER_LITERAL)
            if store.size(offset) == len(wanted) and all(store.contains(offset, k) for k in wanted):
                return self._clause(offset)
        return None

    def implies(self, literals: Iterable[int]) -> bool:
        """Whether unit propagation over the clauses implies this one. Lemmas take no part.

        A `Clause` of the formula is tested against the others.
        """
        store, propagator = self._store, self._propagator
        ignored = literals._offset if isinstance(literals, Clause) and literals in self else 0
        wanted = set(map(self._internal, literals))
        if store.removed != self._removed_at_last_test:
            self._removed_at_last_test = store.removed
            propagator.synchronize()
        if any(k ^ 1 in wanted for k in wanted) or not propagator.begin(ignored, PLAIN, UNLIMITED):
            return True
        is_refuted = any(propagator.assume(k ^ 1) for k in sorted(wanted) if store.occurs(k))
        return is_refuted or propagator.propagate(UNLIMITED)

    def prefix(self) -> dict[int, list[int]]:
        """By level, outermost first, the variables that occur. Odd levels are universal."""
        store, blocks = self._store, defaultdict(list)
        store.budget.spend(_TICKS_PER_LITERAL * len(self._variables))
        for name, variable in self._variables.items():
            if store.occurs(2 * variable):
                blocks[int(store.level(2 * variable))].append(name)
        return dict(sorted(blocks.items()))

    def __contains__(self, clause: Clause) -> bool:
        """Whether a clause from this turn is still in the formula."""
        mine = isinstance(clause, Clause) and clause._editor is self
        return mine and self._store.alive(clause._offset)

    def level(self, literal: int) -> int:
        """The literal's place in the prefix: outer is lower, and one block has one level."""
        return self._store.level(self._internal(literal))

    def is_universal(self, literal: int) -> bool:
        """Whether the literal's variable is universal and not frozen."""
        return self._store.is_universal(self._internal(literal))

    def is_frozen(self, literal: int) -> bool:
        """A frozen variable counts as existential and outermost, and cannot be a pivot."""
        return self._store.is_frozen(self._internal(literal))

    def new_variable(self, level: int) -> int:
        """A fresh existential. Its level is this one, or if that is universal, the next."""
        store = self._store
        if not store.variables.has_free_numbers(2):
            raise TechniqueError("no number is left for a fresh variable")
        # To a checker, frozen universals are still in level 1.
        level = max(level + level % 2, 2 if store.variables.frozen_universal else 0)
        anchor = self._anchor(level)
        fresh = self._fresh(level)
        # A checker reads the level off the lines before the second sign. These two are blocked.
        for step in (self.add_lemma, self.remove_lemma):
            step([fresh, anchor], pivot=fresh)
            step([-fresh, -anchor], pivot=-fresh)
        return fresh

    def _fresh(self, level: int) -> int:
        literal = self._store.fresh(level)
        self._variables[self._store.variables.external(literal)] = literal >> 1
        return self._store.variables.external(literal)

    def _anchor(self, level: int) -> int:
        """A variable of that level, or of the universal one before it."""
        if level == 0:
            return self._fresh(0)
        store = self._store
        for name, variable in reversed(self._variables.items()):
            is_frozen = store.variables.frozen_universal and store.is_frozen(2 * variable)
            own = 1 if is_frozen else store.level(2 * variable)
            if own == level or (own == level - 1 and (is_frozen or store.occurs(2 * variable))):
                return name
        raise TechniqueError(f"the prefix has no level {level}")

    def add(self, literals: Iterable[int], *, pivot: int | None = None) -> None:
        """Add a clause that unit propagation implies, or that has QRAT on the pivot."""
        unique = dict.fromkeys(literals)
        internal_pivot = self._pivot(pivot, unique)
        if unit := self._unit_of(unique):
            self._added_again.add(unit)
        elif not any(-literal in unique for literal in unique):
            self._store.add(self._buffer(unique), internal_pivot)

    def _unit_of(self, literals: Collection[int]) -> int:
        """The formula's unit that universal reduction would make of this clause, or 0.

        It is not added twice, since qrat-trim has room for only one unit a variable.
        """
        first = min(literals, key=self.level, default=0)
        existentials = [literal for literal in literals if not self.is_universal(literal)]
        return self._store.find_unit(self._internal(first)) if existentials == [first] else 0

    def add_lemma(self, literals: Iterable[int], *, pivot: int | None = None) -> None:
        """As `add`, but only in the trace, to justify later steps.

        Those that are left when the turn ends are removed, last first, on the same pivots.
        """
        unique = dict.fromkeys(literals)
        self._store.add_proof_clause(self._buffer(unique), self._pivot(pivot, unique))
        self._lemmas.append((unique, pivot))

    def remove_lemma(self, literals: Iterable[int], *, pivot: int | None = None) -> None:
        """On the terms of `remove`."""
        unique = dict.fromkeys(literals)
        for place in reversed(range(len(self._lemmas))):
            if self._lemmas[place][0] == unique:
                self._store.delete_proof_clause(self._buffer(unique), self._pivot(pivot, unique))
                del self._lemmas[place]
                return
        raise TechniqueError(f"{tuple(unique)} is not a lemma of this turn")

    def _close(self) -> None:
        while self._lemmas:
            literals, pivot = self._lemmas[-1]
            self.remove_lemma(literals, pivot=pivot)

    def _buffer(self, literals: Iterable[int]) -> Buffer:
        buffer = Buffer()
        for literal in literals:
            buffer.push(self._internal(literal))
        return buffer

    def remove(self, clause: Clause, *, pivot: int | None = None) -> None:
        """Remove a clause that unit propagation on the rest implies, or with QRAT on the pivot."""
        offset = self._offset(clause)
        if pivot is None and offset in self._added_again:  # its second copy would stay
            self._added_again.remove(offset)
        else:
            self._store.remove(offset, self._pivot(pivot, clause))

    def remove_universal(self, clause: Clause, literal: int) -> None:
        """Take a universal literal out of a clause, by QRATU or extended universal reduction."""
        if literal not in clause or not self.is_universal(literal):
            raise TechniqueError(f"{literal} is not a universal literal of {tuple(clause)}")
        self._store.remove_universal(self._offset(clause), self._internal(literal))

    def _clause(self, offset: int) -> Clause:
        store = self._store
        store.budget.spend(_TICKS_PER_LITERAL * store.size(offset))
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
