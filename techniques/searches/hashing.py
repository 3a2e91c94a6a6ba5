"""Structural hashing: two gates of one kind with the same inputs have equal outputs."""

from typing import Final, final

from mypy_extensions import i64

from proofs.buffer import Buffer
from proofs.intmap import IntMap
from qbfpre.core.store import Store
from techniques.searches.definitions import GateFinder
from techniques.searches.substitution import Substitution

_ANY_LEVEL: Final = 1 << 31
# A normal form opens with one of these, which no literal equals.
_ITE: Final = 0
_XOR: Final = 1


@final
class GateTable:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._finder = GateFinder(store)
        self._substitution = Substitution(store)
        self._outputs = IntMap()  # by hash; an entry may be out of date
        self._form = Buffer()

    def merge(self, literal: i64) -> None:
        """Enter the variable's gate. If an equal one is there, one output replaces the other."""
        output = self._normalize(literal)
        if output == 0:
            return
        form, selector, key = self._form.copy(), self._finder.selector, self._form.digest()
        known = self._outputs.get(key)
        self._outputs.set(key, output)
        twin = self._normalize(known) if known and known >> 1 != output >> 1 else 0
        if twin and self._form.copy() == form:
            if self._substitution.precedes(twin, output):
                output, twin = twin, output
            self._outputs.set(key, output)
            if self._substitution.is_cheap(twin):
                self._substitution.equate(twin, output, selector)
                self._substitution.apply()

    def _normalize(self, literal: i64) -> i64:
        """Put the gate's normal form in `_form`, and return the literal equal to it, or 0."""
        finder, form = self._finder, self._form
        if not finder.find(literal & ~1, _ANY_LEVEL):
            return 0
        form.clear()
        if finder.selector == 0:
            for k in range(finder.inputs.size):
                form.push(finder.inputs.at(k))
            form.sort()
            return finder.output
        s, t, e = finder.inputs.at(0), finder.inputs.at(1), finder.inputs.at(2)
        if t == e ^ 1:
            form.push(_XOR)
            form.push(min(s, e) & ~1)
            form.push(max(s, e) & ~1)
            return finder.output ^ (s & 1) ^ (e & 1)
        if s & 1:
            s, t, e = s ^ 1, e, t
        form.push(_ITE)
        form.push(s)
        form.push(t & ~1)
        form.push(e ^ (t & 1))
        return finder.output ^ (t & 1)
