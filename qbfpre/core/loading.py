"""From a formula in the user's numbers to the store, and back."""

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.flat import FlatQbf
from proofs.formats.line_writer import LineWriter
from proofs.formats.polling import POLL_MASK, poll_signals
from qbfpre.core.budget import Budget
from qbfpre.core.random import Random
from qbfpre.core.scratch import Marks, ordered_by
from qbfpre.core.store import HEADER, Store
from qbfpre.core.table import VariableTable
from qbfpre.core.trace import Trace
from qbfpre.core.variables import Variables


def load(
    formula: FlatQbf,
    frozen: set[int],
    seed: i64,
    budget: Budget,
    lines: LineWriter | None,
    plain: bool,
    abridged: bool = False,
) -> Store:
    """Repeats, tautologies and reducible universals go here, each with its trace line."""
    text: vec[i32] = formula.literals
    variables = Variables(formula.max_variable)
    table = _declare(formula, frozen, variables)
    trace = Trace(variables, lines, plain, abridged)
    words: i64 = len(text) + (HEADER - 1) * formula.clause_count
    store = Store(variables, trace, budget, _count(text, table, variables), words)
    literals = Buffer()
    seen = store.scratch
    for offset in _clause_starts(text, seed):
        start = end = i64(offset)
        literals.clear()
        if store.added & POLL_MASK == 0:
            poll_signals()
        seen.reset(store.literal_bound())
        clash: i64 = 0
        while text[end]:
            literal = _internal(i64(text[end]), table)
            if seen.has(literal ^ 1):
                clash = literal
            if not seen.has(literal):
                seen.add(literal)
                literals.push(literal)
            end += 1
        if clash:
            trace.delete_tautology(text, start, end, clash, _one_sided(literals, seen))
            continue
        if literals.size < end - start:
            store.add_proof_clause(literals)
            trace.delete_as_written(text, start, end)
        store.attach(literals)
        if store.refuted:
            break
    store.inflow = store.literal_count
    return store


def _internal(external: i64, table: VariableTable) -> i64:
    return 2 * table.get(abs(external)) + (1 if external < 0 else 0)


def _count(text: vec[i32], table: VariableTable, variables: Variables) -> vec[i32]:
    counts = vec[i32]([0] * (2 * len(variables.names)))
    for external in text:
        if external:
            counts[_internal(i64(external), table)] += 1
    return counts


def _one_sided(literals: Buffer, present: Marks) -> i64:
    """A literal whose negation is not present, or 0."""
    for k in range(literals.size):
        if not present.has(literals.at(k) ^ 1):
            return literals.at(k)
    return 0


def _occurring(formula: FlatQbf) -> VariableTable:
    """For each variable that occurs, one more than its level."""
    text: vec[i32] = formula.literals
    quantified: vec[i32] = formula.quantified
    levels: vec[i32] = formula.levels
    table = VariableTable(4 * len(text) + 1024)
    for literal in text:
        if literal:
            table.set(abs(i64(literal)), 1)
    for k in range(i64(len(quantified))):
        if table.get(i64(quantified[k])):
            table.set(i64(quantified[k]), 1 + i64(levels[k]))
    return table


def _declare(formula: FlatQbf, frozen: set[int], variables: Variables) -> VariableTable:
    """Number the variables that occur, in the user's order."""
    table = _occurring(formula)
    for key in table.keys():  # noqa: SIM118
        name = i64(key)
        level = table.get(name) - 1
        is_frozen = len(frozen) > 0 and int(name) in frozen
        if is_frozen and level & 1:
            variables.frozen_universal = True
        table.set(name, variables.declare(name, 0 if is_frozen else level, is_frozen))
    return table


def _clause_starts(text: vec[i32], seed: i64) -> vec[i32]:
    starts = vec[i32]()
    for k in range(i64(len(text))):
        if k == 0 or text[k - 1] == 0:
            starts = append(starts, i32(k))
    if seed:
        random = Random(seed)
        for k in range(i64(len(starts))):
            other = random.next() % (k + 1)
            starts[k], starts[other] = starts[other], starts[k]
    return starts


def unload(store: Store, keep: bool, declared: i64) -> FlatQbf:
    """The formula as strict QDIMACS. `declared` is the input's count of variables."""
    if store.refuted or store.clause_count == 0:
        text = vec[i32]([0]) if store.refuted else vec[i32]()
        return FlatQbf(declared if keep else 0, vec[i32](), vec[i32](), text, len(text))
    variables = store.variables
    names = vec[i32]([0] * len(variables.names))
    survivors = vec[i32]()
    depths = vec[i32]()
    for variable in range(i64(1), i64(len(names))):
        if store.occurs(2 * variable):
            names[variable] = variables.names[variable] if keep else i32(len(survivors) + 1)
            survivors = append(survivors, names[variable])
            depths = append(depths, i32(_depth(variables, variable)))
    text = vec[i32](capacity=store.literal_count + store.clause_count)
    for clause in store.clauses():
        for slot in range(store.start(i64(clause)), store.end(i64(clause))):
            name = names[store.at(slot) >> 1]
            text = append(text, -name if store.at(slot) & 1 else name)
        text = append(text, 0)
    largest: i64 = variables.max_name if keep else len(survivors)
    levels = _alternating(ordered_by(depths, depths))
    return FlatQbf(largest, ordered_by(survivors, depths), levels, text, store.clause_count)


def _depth(variables: Variables, variable: i64) -> i64:
    """The level to print. Frozen universals go back in front, with the rest of their block."""
    level = i64(variables.levels[variable])
    if not variables.frozen_universal:
        return level
    return 1 if variables.frozen[variable] else 2 if level == 0 else level


def _alternating(depths: vec[i32]) -> vec[i32]:
    """Rising levels, with the unused ones closed up."""
    levels = vec[i32]()
    level: i32 = 0
    for depth in depths:
        level += (level ^ depth) & 1
        levels = append(levels, level)
    return levels
