"""Labelled groups of clauses: the caller's, or a circuit's gates. Clauses go by their indices."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from numbers import Integral

from qbfpre.core.naming import Gates
from qbfpre.errors import OptionError

Labels = dict[int, str]


def given_labels(groups: Mapping[str, Iterable[int]], count: int, first: int = 0) -> Labels:
    """The label of each clause that has one. In `groups`, the clauses count from `first`."""
    if not isinstance(groups, Mapping):
        raise OptionError("groups takes a dict such as {'moves': range(40)}")
    labels: Labels = {}
    for label, members in groups.items():
        if not isinstance(label, str) or not isinstance(members, Iterable):
            raise OptionError("a group is a string and a list of the indices of its clauses")
        for member in members:
            if not isinstance(member, Integral) or not first <= int(member) < first + count:
                known = f"they run from {first} to {first + count - 1}" if count else "it has none"
                raise OptionError(f"group {label!r}: there is no clause {member!r}; {known}")
            if (other := labels.setdefault(int(member) - first, label)) != label:
                raise OptionError(f"clause {member} is in two groups, {other!r} and {label!r}")
    return labels


def gate_of(clause: list[int], gates: Gates) -> str:
    """A gate is numbered after its inputs, so it is the largest variable of its clauses."""
    return gates.name(max(map(abs, clause), default=0)) or ""


def gate_labels(clauses: list[list[int]], gates: Gates) -> Labels:
    """Each clause has its gate's name, but for those that only pass on a demand.

    Those are the output's unit, and `-g h` where g must hold and h is an input of g and a gate. So
    the conjunction on top of a specification is not blamed for a conflict among its parts.
    """
    *definitions, last = clauses or [[]]
    demands: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for index, clause in enumerate(definitions):
        if len(clause) == 2 and gates.name(min(map(abs, clause))) is not None:
            part, whole = sorted(clause, key=abs)
            demands[-whole].append((index, part))
    labels = {index: gate_of(clause, gates) for index, clause in enumerate(definitions)}
    demanded = list(last)
    while demanded:
        for index, part in demands.pop(demanded.pop(), ()):
            del labels[index]
            demanded.append(part)
    return {index: label for index, label in labels.items() if label}
