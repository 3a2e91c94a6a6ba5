"""A map from users' variable numbers to small integers."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64


@final
class VariableTable:
    """An array for numbers below `dense`, a dict above, so that a huge number costs nothing.

    A variable that was never set has the value 0.
    """

    def __init__(self, dense: i64) -> None:
        self._dense = dense
        self._array = vec[i32]()
        self._sparse: dict[int, int] = {}

    def get(self, variable: i64) -> i64:
        if variable < len(self._array):
            return i64(self._array[variable])
        if variable < self._dense:
            return 0
        return self._sparse.get(variable, 0)

    def set(self, variable: i64, value: i64) -> None:
        if variable >= self._dense:
            self._sparse[variable] = value
            return
        while len(self._array) <= variable:
            self._array = append(self._array, 0)
        self._array[variable] = i32(value)

    def keys(self) -> vec[i32]:
        """The variables with a value, in rising order."""
        found = vec[i32]()
        for variable in range(i64(len(self._array))):
            if self._array[variable]:
                found = append(found, i32(variable))
        for large in sorted(self._sparse):
            found = append(found, i32(large))
        return found
