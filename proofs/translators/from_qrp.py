"""QRP to QRAT.

A plain refutation translates step by step. Long-distance refutations and cube proofs go by way
of the winner's strategy (Balabanov and Jiang): each variable takes the phase with which it was
reduced in the first reduction whose remaining clause is false. Under that strategy a reduction
is unit propagation, so the whole proof becomes lemmas that share one *escape* literal:

- for cubes, "the matrix holds". With the variables defined as their functions, the escape
  literal implies each clause, and everything can be deleted in reverse.
- for clauses, "some universal differs from its function". Once all else is deleted, each
  universal is blocked in the two clauses that say so, and QRATU ends the proof. Without EUR,
  the result also yields Herbrand functions.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from proofs.formats.lines import trace_line
from proofs.formats.qrp import QrpProof
from proofs.translators.extension import FALSE, TRUE, Gates, simplified
from proofs.translators.problem import Problem, is_tautology
from proofs.translators.qresolution import Derivation, Lemma

#: Whether a line adds or deletes, and the line without its `d`.
Script = list[tuple[bool, str]]


def translate_qrp(problem: Problem, proof: QrpProof) -> Iterable[str]:
    derivation = Derivation(problem, proof)
    if proof.verdict:
        return _satisfaction(problem, derivation)
    if derivation.merged:
        return _refutation_by_strategy(problem, derivation)
    return _plain_refutation(problem, derivation.lemmas)


def _with_expired(lemmas: list[Lemma]) -> Iterator[tuple[Lemma, list[Lemma]]]:
    """Each lemma, with those of which it is the last user."""
    last_user = {premise: user for user, lemma in enumerate(lemmas) for premise in lemma.premises}
    for user, lemma in enumerate(lemmas):
        yield lemma, [lemmas[k] for k in dict.fromkeys(lemma.premises) if last_user[k] == user]


def _plain_refutation(problem: Problem, lemmas: list[Lemma]) -> Iterator[str]:
    for lemma, expired in _with_expired(lemmas):
        reduced = [pick.literal for pick in lemma.reduced.values()]
        reduced.sort(key=problem.levels.__getitem__, reverse=True)
        yield trace_line(lemma.literals + reduced)
        for done in range(len(reduced)):
            yield trace_line(reduced[done:] + lemma.literals, "u ")
        if not lemma.literals:
            return
        yield from (trace_line(old.literals, "d ") for old in expired)


def _functions(problem: Problem, derivation: Derivation) -> dict[int, int]:
    """For each variable that is ever reduced, the literal that the strategy gives it."""
    gates = derivation.gates
    by_level: dict[int, list[tuple[int, dict[int, int]]]] = defaultdict(list)
    for lemma in derivation.lemmas:
        phases: dict[int, dict[int, int]] = defaultdict(dict)
        for variable, pick in lemma.reduced.items():
            phases[problem.levels[variable]][variable] = pick.phase
        for level, values in phases.items():
            by_level[level].append((-gates.some(lemma.literals), values))
    functions: dict[int, int] = {}
    for cases in by_level.values():
        functions |= _first_match(gates, cases)
    return functions


def _first_match(gates: Gates, cases: list[tuple[int, dict[int, int]]]) -> dict[int, int]:
    """The values of the first case whose condition holds; one that it omits may be anything.

    A balanced tree of choices keeps each propagation short, and costs a gate only where
    neighbours disagree.
    """
    while len(cases) > 1:
        joined = []
        for (condition, values), (later, others) in zip(cases[::2], cases[1::2], strict=False):
            for variable, value in values.items() - others.items():
                others[variable] = gates.choice(condition, value, others.get(variable, value))
            joined.append((gates.some((condition, later)), others))
        cases = joined + cases[2 * len(joined) :]
    return cases[0][1]


def _script(derivation: Derivation, escape: int) -> Script:
    """Derive the escape literal from the definitions, by unit propagation alone."""
    script: Script = []

    def note(adds: bool, *literals: int) -> None:
        if (clause := simplified((*literals, escape))) is not None:
            script.append((adds, trace_line(clause)))

    for lemma, expired in _with_expired(derivation.lemmas):
        holds = derivation.gates.some(lemma.literals) if lemma.reduced else TRUE
        merged = [pick for pick in lemma.reduced.values() if pick.literal in derivation.merged]
        for pick in merged:
            note(True, holds, -pick.literal, pick.phase)
            note(True, holds, -pick.literal)
            note(False, holds, -pick.literal, pick.phase)
        note(True, *lemma.literals)
        if not lemma.literals:
            break
        for pick in merged:
            note(False, holds, -pick.literal)
        if lemma.reduced:
            note(True, holds)
        for old in expired:
            note(False, *old.literals)
    return script


def _left_by(script: Script) -> list[str]:
    copies: Counter[str] = Counter()
    for adds, line in script:
        copies[line] += 1 if adds else -1
    return list(copies.elements())


def _satisfaction(problem: Problem, derivation: Derivation) -> Iterator[str]:
    gates = derivation.gates
    for variable, function in _functions(problem, derivation).items():
        gates.bind(variable, function)
    script = _script(derivation, gates.every(map(gates.some, problem.clauses)))
    definitions = list(map(trace_line, gates.clauses()))
    yield from definitions
    yield from _left_by(script)
    for clause in sorted(problem.clauses, key=is_tautology, reverse=True):
        yield trace_line(clause, "d ")
    yield from ("d " + line if adds else line for adds, line in reversed(script))
    yield from ("d " + line for line in reversed(definitions))


def _refutation_by_strategy(problem: Problem, derivation: Derivation) -> Iterator[str]:
    gates = derivation.gates
    functions = _functions(problem, derivation)
    differs = {u: gates.choice(function, -u, u) for u, function in functions.items()}
    script = _script(derivation, gates.some(differs.values()))
    definitions = list(map(trace_line, gates.clauses()))
    yield from definitions
    yield from (line if adds else "d " + line for adds, line in script)

    varying = {u: function for u, function in functions.items() if function not in (TRUE, FALSE)}
    pairs = [[s * u, -differs[u], s * function] for u, function in varying.items() for s in (1, -1)]
    yield from map(trace_line, [*pairs, differs.values()])
    yield from ("d " + line for line in _left_by(script) + definitions)
    yield from (trace_line(clause, "d ") for clause in problem.clauses)
    yield from (trace_line(clause, "u ") for clause in pairs)
    yield from (trace_line([-differs[u]]) for u in varying)
    rest = [differs[u] for u in functions if u not in varying]
    rest.sort(key=problem.levels.__getitem__, reverse=True)
    yield trace_line(rest)
    yield from (trace_line(rest[done:], "u ") for done in range(len(rest)))
