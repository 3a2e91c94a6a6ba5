"""And-inverter graphs, structurally hashed and with constants folded.

As in AIGER, node n has the signals 2n and 2n + 1 (negated), and node 0 is false.
"""

from collections.abc import Iterable

FALSE, TRUE = 0, 1


class Circuit:
    def __init__(self) -> None:
        #: By node: the two signals that a gate joins, or None for a leaf.
        self.gates: list[tuple[int, int] | None] = [None]
        self._known: dict[tuple[int, int], int] = {}

    def leaf(self) -> int:
        self.gates.append(None)
        return 2 * len(self.gates) - 2

    def both(self, left: int, right: int) -> int:
        if left < right:
            left, right = right, left
        if right == FALSE or left == right ^ 1:
            return FALSE
        if right in (TRUE, left):
            return left
        signal = self._known.get((left, right))
        if signal is None:
            signal = self._known[left, right] = 2 * len(self.gates)
            self.gates.append((left, right))
        return signal

    def either(self, left: int, right: int) -> int:
        return self.both(left ^ 1, right ^ 1) ^ 1

    def every(self, signals: Iterable[int]) -> int:
        result = TRUE
        for signal in sorted(signals):
            result = self.both(result, signal)
        return result

    def some(self, signals: Iterable[int]) -> int:
        return self.every(signal ^ 1 for signal in signals) ^ 1

    def copy_from(
        self, source: "Circuit", roots: list[int], images: dict[int, int], aliases: dict[int, int]
    ) -> list[int]:
        """Rebuild these signals of `source` here.

        `images` maps leaves of `source` to signals of this circuit, and `aliases` maps others to
        signals of `source` itself. Any other leaf becomes false.
        """
        images = dict(images)
        todo = [root >> 1 for root in roots]
        while todo:
            node = todo[-1]
            if node in images:
                todo.pop()
                continue
            left, right = source.gates[node] or (aliases.get(node, FALSE), TRUE)
            missing = [k >> 1 for k in (left, right) if k > TRUE and k >> 1 not in images]
            if missing:
                todo += missing
                continue
            left, right = (images.get(k >> 1, FALSE) ^ (k & 1) for k in (left, right))
            images[node] = self.both(left, right)
        return [images[root >> 1] ^ (root & 1) for root in roots]
