"""The trace of a finished bucket elimination.

Truth: define each existential, outermost first, as its BDD under the value true. Prove that
each result implies its operands, down to the clauses. `d` the formula, and the rest in reverse.

Falsity: let each universal's *function* be true if that falsifies one of its BDDs, and let
the nodes branch on the function in level of the variable. Prove that the operands imply each
result, and so that some universal differs from its function. `d` the formula; then each universal
is blocked in the two clauses that say that it differs.

docs/internals/bdds.md says why each line is valid.
"""

from collections import defaultdict

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.store import Store
from techniques.bdds.buckets import CLAUSE, CONJOINED, QUANTIFIED, Buckets, Step
from techniques.bdds.manager import ONE, ZERO
from techniques.bdds.shannon import Prover


def prove_true(store: Store, buckets: Buckets) -> None:
    manager, literals = buckets.manager, Buffer()
    prover = Prover(store, manager, buckets.order, True)
    steps = buckets.steps[::-1]
    for step in steps:
        if step.kind == QUANTIFIED and not buckets.is_universal(step.level):
            y, function = i64(buckets.order[step.level]), prover.name(step.high)
            prover.add(literals.holding(y, function ^ 1))
            prover.add(literals.holding(y ^ 1, function))
    for step in steps:
        if step.kind == QUANTIFIED and not buckets.is_universal(step.level):
            _prove_cofactors(prover, buckets, step, 1)
            prover.prove(step.result ^ 1, step.low, step.high)
            prover.state(step.result ^ 1, step.first, ZERO, i64(buckets.order[step.level]))
            prover.state(step.result ^ 1, step.first, ZERO, 0)
        elif step.kind != CLAUSE:
            prover.prove(step.result ^ 1, step.first, ZERO)
            prover.prove(step.result ^ 1, step.second, ZERO)
    for clause in store.clauses():
        store.remove(i64(clause))
    prover.withdraw()


def _prove_cofactors(prover: Prover, buckets: Buckets, step: Step, upward: i64) -> None:
    """Where the variable has its value, a cofactor implies the operand; or the other way."""
    variable = buckets.manager.node(step.level, ZERO, ONE)
    prover.prove(variable, step.low ^ upward, step.first ^ upward ^ 1)
    prover.prove(variable ^ 1, step.high ^ upward, step.first ^ upward ^ 1)


def prove_false(store: Store, buckets: Buckets) -> None:
    store.begin_refutation()
    steps = _needed(buckets.steps)
    prover = Prover(store, buckets.manager, buckets.order[:], False)
    differences = _define_functions(store, buckets, prover, steps)
    literals, activation = Buffer(), store.extension_variable()
    literals.holding(activation ^ 1)
    for _, _, differs in differences:
        literals.push(differs)
    prover.add(literals)
    for _, _, differs in differences:
        prover.add(literals.holding(activation, differs ^ 1))
    _derive(prover, buckets, steps, activation)
    for clause in store.clauses():
        store.remove(i64(clause))
    for x, function, differs in differences:
        for sign in range(i64(2)):
            store.delete_proof_clause(literals.holding(differs, x ^ sign, function ^ sign ^ 1))
        for sign in range(i64(2)):
            store.reduce_proof_clause(
                literals.holding(x ^ sign, differs ^ 1, function ^ sign), x ^ sign
            )
        store.add_proof_clause(literals.holding(differs ^ 1))
    store.refute()


def _needed(steps: list[Step]) -> list[Step]:
    """Those that lead to false. Of several with one result, the first will do."""
    first: dict[int, int] = {}
    for index, step in enumerate(steps):
        first.setdefault(step.result, index)
    wanted, needed = {ZERO}, []
    for index in sorted(first.values(), reverse=True):
        if steps[index].result in wanted and steps[index].result != ONE:
            needed.append(steps[index])
            wanted.update((steps[index].first, steps[index].second))
    return needed[::-1]


def _define_functions(
    store: Store, buckets: Buckets, prover: Prover, steps: list[Step]
) -> list[tuple[i64, i64, i64]]:
    """Return each universal, its function, and the literal that says that the two differ."""
    highs: dict[int, list[int]] = defaultdict(list)
    for step in steps:
        if step.kind == QUANTIFIED:
            highs[step.level].append(step.high)
    differences: list[tuple[i64, i64, i64]] = []
    literals = Buffer()
    for level in buckets.outward:
        if not buckets.is_universal(i64(level)):
            continue
        operands = vec[i32]([i32(prover.name(high)) for high in set(highs[level]) or {ONE}])
        x, function = i64(buckets.order[i64(level)]), store.extension_variable()
        literals.holding(function ^ 1)
        for operand in operands:
            literals.push(i64(operand) ^ 1)
        prover.add(literals)
        for operand in operands:
            prover.add(literals.holding(function, i64(operand)))
        prover.branches[i64(level)] = i32(function)
        differs = store.extension_variable()
        for sign in range(i64(2)):
            prover.add(literals.holding(differs, x ^ sign, function ^ sign ^ 1))
        for sign in range(i64(2)):
            prover.add(literals.holding(differs ^ 1, x ^ sign, function ^ sign))
        differences.append((x, function, differs))
    return differences


def _derive(prover: Prover, buckets: Buckets, steps: list[Step], activation: i64) -> None:
    """Each result holds unless the activation literal does, and the last result is false."""
    literals = Buffer()
    cut: set[int] = set()
    for index, step in enumerate(steps):
        if step.kind == CONJOINED:
            prover.prove(step.first ^ 1, step.second ^ 1, step.result)
        elif step.kind == QUANTIFIED and not buckets.is_universal(step.level):
            prover.prove(step.first ^ 1, step.result, ZERO)
        elif step.kind == QUANTIFIED and step.level not in cut:
            cut.add(step.level)
            while (
                index < len(steps)
                and steps[index].level == step.level
                and steps[index].kind == QUANTIFIED
            ):
                _prove_cofactors(prover, buckets, steps[index], 0)
                prover.prove(steps[index].low ^ 1, steps[index].high ^ 1, steps[index].result)
                index += 1
            prover.add(literals.holding(activation, i64(prover.branches[step.level]) ^ 1))
        elif step.kind == CLAUSE:
            prover.state(step.result, ZERO, ZERO, activation)
    prover.add(literals.holding(activation))
