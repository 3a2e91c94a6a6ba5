"""Propagation with universal reduction, the test behind QAT.

Levels up to a given one count as existential. Deeper universals take no value; a clause
drops those that are deeper than its other unassigned literals.
"""

from mypy_extensions import i64

from proofs.clauses import LITERALS, QUANTIFIED, REDUCIBLE
from proofs.propagation import Propagator


def reduction_conflicts(propagator: Propagator, abstracted: i64) -> bool:
    """Go on from where plain propagation stopped. The caller backtracks."""
    clauses = propagator.clauses
    propagator.reduced.size = 0
    if abstracted >= clauses.variables.innermost - 1 + (clauses.variables.innermost & 1):
        return False  # no universal is deeper
    listed = propagator.reducible
    position: i64 = 0
    while position < listed.size:
        record = listed.items[position]
        # Assumptions only make a clause more reducible, so this drops none that the root needs.
        if clauses.copies(record) == 0 or not propagator.is_reducible(record):
            clauses.unflag(record, REDUCIBLE)
            listed.items[position] = listed.items[listed.size - 1]
            listed.size -= 1
        elif _reduce(propagator, record, abstracted):
            return True
        else:
            position += 1
    head: i64 = 0
    while head < propagator.trail.size:
        false = propagator.trail.items[head] ^ 1
        head += 1
        position = 0
        while record := propagator.occurrences.at(false, position):
            if _reduce(propagator, record, abstracted):
                return True
            position += 1
    return False


def _reduce(propagator: Propagator, record: i64, abstracted: i64) -> bool:
    """Propagate the clause if reduction makes it unit. Return whether a conflict follows."""
    clauses = propagator.clauses
    if not clauses.has(record, QUANTIFIED):
        return False
    arena, levels, values = clauses.arena, clauses.variables.levels, propagator.values
    unit: i64 = 0
    outermost_universal = clauses.variables.innermost + 2
    for index in range(record + LITERALS, clauses.end(record)):
        literal = i64(arena[index])
        level = levels[literal >> 1]
        if level & 1 and level > abstracted:
            if level < outermost_universal:
                outermost_universal = level
        elif values[literal] > 0 or (values[literal] == 0 and unit != 0):
            return False
        elif values[literal] == 0:
            unit = literal
    if unit != 0 and levels[unit >> 1] > outermost_universal:
        return False
    propagator.reduced.push(record)
    propagator.reduced.push(unit)
    if unit == 0:
        propagator.use(record)
        return True
    propagator.assign(unit, record)
    return propagator.propagate()
