"""Is a given formula the one that a trace leaves?

It is if the sets of clauses are equal, and the prefixes order the variables that occur into
the same blocks. The variables keep their numbers, or are numbered 1 to n in their old order.
That may change the meaning of a frozen number only if the caller says so.
"""

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.checker.database.clauses import LITERALS, Clause, ClauseDatabase
from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import HEAD, Batch, Inputs, spelled
from proofs.flat import FlatQbf
from proofs.rejection import Rejected


def has_empty_clause(formula: FlatQbf) -> bool:
    literals = formula.literals
    for index in range(len(literals)):
        if literals[index] == 0 and (index == 0 or literals[index - 1] == 0):
            return True
    return False


def survivors(clauses: ClauseDatabase) -> list[int]:
    """The variables that occur, in the order of the user's numbers."""
    live = clauses.records()
    occurs = vec[bool]([False] * len(clauses.variables.names))
    for position in range(len(live)):
        for index in range(live[position] + LITERALS, clauses.end(live[position])):
            occurs[i64(clauses.arena[index]) >> 1] = True
    return _by_name(clauses.variables, occurs)


def _occurring(formula: FlatQbf, variables: Variables) -> list[int]:
    occurs, literals = vec[bool]([False] * len(variables.names)), formula.literals
    for index in range(len(literals)):
        if literals[index] != 0:
            occurs[variables.literal(i64(literals[index])) >> 1] = True
    return _by_name(variables, occurs)


def _by_name(variables: Variables, occurs: vec[bool]) -> list[int]:
    names = [variables.names[variable] for variable in range(len(occurs)) if occurs[variable]]
    return [variables.find(name) for name in sorted(names)]


def compare(left: ClauseDatabase, output: FlatQbf, keep: bool) -> None:
    """Raise Rejected unless `output` is the formula `left`."""
    theirs = Variables(output)
    their_survivors, our_survivors = _occurring(output, theirs), survivors(left)
    names = theirs.names
    twins = vec[i64]([0] * len(names))
    if _is_compact(theirs) and len(their_survivors) == len(our_survivors):
        for position in range(len(our_survivors)):
            twins[their_survivors[position]] = our_survivors[position]
    else:
        for variable in their_survivors:
            twins[variable] = left.variables.find(names[variable])
    _compare_clauses(left, Inputs(output, theirs), theirs, twins)
    their_blocks = _blocks([theirs.levels[variable] for variable in their_survivors])
    our_blocks = _blocks([left.variables.levels[twins[variable]] for variable in their_survivors])
    for position, variable in enumerate(their_survivors):
        if their_blocks[position] != our_blocks[position]:
            reason = f"its variable {names[variable]} is in another block"
            raise Rejected(0, f"the output's prefix is not what the trace leaves: {reason}")
    frozen = left.variables.frozen_names
    for variable in their_survivors:
        old, new = left.variables.names[twins[variable]], names[variable]
        if keep and old != new and (old in frozen or new in frozen):
            moved = f"the output renumbers the frozen variables, as its {new} is the input's {old}"
            raise Rejected(0, f"{moved}; if that is meant, pass --keep=0")


def _is_compact(variables: Variables) -> bool:
    for variable in range(len(variables.names)):
        if variables.names[variable] >= len(variables.names):
            return False
    return True


def _renamed(steps: Batch, theirs: Variables, twins: vec[i64]) -> Batch:
    renamed = Batch(0)
    renamed.words, renamed.starts = steps.words[:], steps.starts
    for position in range(len(steps.starts)):
        step = i64(steps.starts[position])
        for index in range(step + HEAD, step + HEAD + steps.length(step)):
            literal = i64(steps.words[index])
            if twins[literal >> 1] == 0:
                raise _stray(steps, step, theirs)
            renamed.words[index] = i32(2 * twins[literal >> 1] + (literal & 1))
    return renamed


def _stray(steps: Batch, step: i64, theirs: Variables) -> Rejected:
    text = spelled(steps.literals(step), theirs)
    return Rejected(0, f"the output has the clause `{text}`, which the trace does not leave")


def _compare_clauses(
    left: ClauseDatabase, output: Inputs, theirs: Variables, twins: vec[i64]
) -> None:
    matched = vec[bool]([False] * len(left.arena))
    clause = Clause(left.variables)
    for steps in output.batches():
        renamed = _renamed(steps, theirs, twins)
        for position in range(len(steps.starts)):
            left.load_in_turn(clause, renamed, position)
            record = left.find(clause)
            if record == 0:
                raise _stray(steps, i64(steps.starts[position]), theirs)
            matched[record] = True
    live = left.records()
    for position in range(len(live)):
        if not matched[live[position]]:
            text = spelled(left.literals(live[position]), left.variables)
            raise Rejected(0, f"the trace leaves the clause `{text}`, which the output lacks")


def _blocks(levels: list[int]) -> list[int]:
    """The same levels, renumbered as if no others existed."""
    merged: dict[int, int] = {}
    block = 0
    for level in sorted(set(levels)):
        block += (block ^ level) & 1
        merged[level] = block
    return [merged[level] for level in levels]
