"""QRP to QRAT.

A plain refutation translates step by step. Long-distance refutations and cube proofs go by way
of the winner's strategy (Balabanov and Jiang): each variable takes the phase with which it was
reduced in the first reduction whose remaining clause is false. Under that strategy a reduction
is unit propagation, so the whole proof becomes lemmas that share one *activation* literal:

- for cubes, a fresh variable that implies each clause. The lemmas make it true, and everything
  can be deleted in reverse. The innermost block needs no functions, which every check would have
  to evaluate: where the activation literal is false its values are free, so each initial cube sets
  them by blocked clauses, and then has QRAT on the activation literal.
- for clauses, "some universal differs from its function". Once all else is deleted, each
  universal is blocked in the two clauses that say so, and QRATU ends the proof. Without EUR,
  the result also yields Herbrand functions.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import final

from mypy_extensions import i64

from proofs.formats.lines import trace_line
from proofs.formats.qrp import QrpProof
from proofs.formats.spool import Spool
from proofs.translators.derived import Lemmas
from proofs.translators.extension import FALSE, TRUE, Gates, simplified
from proofs.translators.problem import Problem, is_tautology
from proofs.translators.qresolution import Derivation


def translate_qrp(problem: Problem, proof: QrpProof) -> Iterable[str]:
    derivation = Derivation(problem, proof)
    if proof.verdict:
        return _satisfaction(problem, derivation)
    if derivation.merged:
        return _refutation_by_strategy(problem, derivation)
    return _plain_refutation(problem, derivation.lemmas)


def _plain_refutation(problem: Problem, lemmas: Lemmas) -> Iterator[str]:
    for lemma, expired in lemmas.with_expired():
        reduced = [literal for literal, _ in lemma.reduced.values()]
        reduced.sort(key=problem.levels.__getitem__, reverse=True)
        yield trace_line(lemma.literals + reduced)
        for done in range(len(reduced)):
            yield trace_line(reduced[done:] + lemma.literals, "u ")
        if not lemma.literals:
            return
        yield from [trace_line(old, "d ") for old in expired]


def _functions(problem: Problem, derivation: Derivation) -> dict[int, int]:
    """For each variable that is ever reduced, the literal that the strategy gives it."""
    gates = derivation.gates
    by_level: dict[int, list[tuple[int, dict[int, int]]]] = defaultdict(list)
    for lemma in derivation.lemmas.each():
        phases: dict[int, dict[int, int]] = defaultdict(dict)
        for variable, (_, phase) in lemma.reduced.items():
            phases[problem.levels[variable]][variable] = phase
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


@final
class _Script:
    """The steps that derive the activation literal from the definitions."""

    def __init__(self, derivation: Derivation, activation: int) -> None:
        self._activation = activation
        self._steps = Spool()  # whether a line adds or deletes, and the line without its `d`
        self._copies: dict[str, int] = {}
        self._chosen: set[int] = set()
        for lemma, expired in derivation.lemmas.with_expired():
            holds = derivation.gates.some(lemma.literals) if lemma.reduced else TRUE
            merged = [pick for pick in lemma.reduced.values() if pick[0] in derivation.merged]
            for literal, phase in merged:
                self._note(True, [holds, -literal, phase, activation])
                self._note(True, [holds, -literal, activation])
                self._note(False, [holds, -literal, phase, activation])
            self._choose(lemma.choices or [])
            self._note(True, [activation, *lemma.literals])
            if not lemma.literals:
                break
            for literal, _ in merged:
                self._note(False, [holds, -literal, activation])
            if lemma.reduced:
                self._note(True, [holds, activation])
            for old in expired:
                self._note(False, [activation, *old])

    def _choose(self, choices: list[int]) -> None:
        for literal in choices:
            if -literal in self._chosen:
                self._chosen.remove(-literal)
                self._note(False, [-literal, self._activation])
            if literal not in self._chosen:
                self._chosen.add(literal)
                self._note(True, [literal, self._activation])

    def _note(self, adds: bool, literals: list[int]) -> None:
        if (clause := simplified(literals)) is not None:
            line = trace_line(clause)
            self._steps.append((adds, line))
            if copies := self._copies.pop(line, 0) + (1 if adds else -1):
                self._copies[line] = copies

    def left(self) -> list[str]:
        """The clauses that are there after the last step."""
        return list(Counter(self._copies).elements())

    def forward(self) -> Iterator[str]:
        for adds, line in self._steps:
            yield line if adds else "d " + line

    def undone(self) -> Iterator[str]:
        for index in range(i64(len(self._steps)) - 1, -1, -1):
            adds, line = self._steps[index]
            yield "d " + line if adds else line


def _satisfaction(problem: Problem, derivation: Derivation) -> Iterator[str]:
    gates = derivation.gates
    for variable, function in _functions(problem, derivation).items():
        gates.bind(variable, function)
    activation = problem.fresh()
    script = _Script(derivation, activation)
    definitions = list(map(trace_line, gates.clauses()))
    implied = [trace_line([-activation, *dict.fromkeys(clause)]) for clause in derivation.matrix]
    yield from definitions + implied + script.left()
    for clause in sorted(problem.clauses, key=is_tautology, reverse=True):
        yield trace_line(clause, "d ")
    yield from script.undone()
    # With this unit the clauses go without a search for candidates, which is slow in qrat-trim.
    unit = trace_line([-activation])
    yield unit
    for line in [*implied, unit, *reversed(definitions)]:
        yield "d " + line


def _refutation_by_strategy(problem: Problem, derivation: Derivation) -> Iterator[str]:
    gates = derivation.gates
    functions = _functions(problem, derivation)
    differs = {u: gates.choice(function, -u, u) for u, function in functions.items()}
    script = _Script(derivation, gates.some(differs.values()))
    definitions = list(map(trace_line, gates.clauses()))
    yield from definitions
    yield from script.forward()

    varying = {u: function for u, function in functions.items() if function not in (TRUE, FALSE)}
    pairs = [[s * u, -differs[u], s * function] for u, function in varying.items() for s in (1, -1)]
    yield from map(trace_line, [*pairs, differs.values()])
    yield from ["d " + line for line in script.left() + definitions]
    yield from [trace_line(clause, "d ") for clause in problem.clauses]
    yield from [trace_line(clause, "u ") for clause in pairs]
    yield from [trace_line([-differs[u]]) for u in varying]
    rest = [differs[u] for u in functions if u not in varying]
    rest.sort(key=problem.levels.__getitem__, reverse=True)
    yield trace_line(rest)
    for done in range(len(rest)):
        yield trace_line(rest[done:], "u ")
