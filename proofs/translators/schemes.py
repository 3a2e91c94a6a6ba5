"""Q(D)-resolution, after Slivovsky and Szeider: a universal leaves a clause if, by a dependency
scheme, none of the clause's existentials depends on it. QRAT has no such rule, so these
refutations are checked as they are.

Each derived clause is reduced at once, and must be contained in the one that the proof states.
"""

from collections.abc import Iterable

from proofs.formats.qrp import QrpProof, QrpStep
from proofs.rejection import Rejected
from proofs.translators.dependencies import Dependencies, ResolutionPaths
from proofs.translators.problem import Problem, is_tautology

SCHEMES = ("trivial", "standard", "paths")


class SchemeChecker:
    def __init__(self, problem: Problem, scheme: str) -> None:
        self._problem, self._scheme = problem, scheme
        self._dependencies: Dependencies | ResolutionPaths | None = None
        if scheme != "trivial":
            self._dependencies = (Dependencies if scheme == "standard" else ResolutionPaths)(
                problem
            )
        self._universals = {literal for literal, level in problem.levels.items() if level % 2}
        #: The input clauses, by their existentials.
        self._inputs: dict[frozenset[int], list[list[int]]] = {}
        for clause in problem.clauses:
            if not is_tautology(clause):
                self._inputs.setdefault(frozenset(clause) - self._universals, []).append(clause)
        self._reduced_inputs: dict[frozenset[int], set[frozenset[int]]] = {}
        self._written = {frozenset(clause) for group in self._inputs.values() for clause in group}

    def check(self, proof: QrpProof) -> None:
        """Raise Rejected unless it is a refutation."""
        if proof.verdict:
            raise Rejected(
                proof.result_line, "this is a proof of truth; a scheme needs a refutation"
            )
        clauses: dict[int, set[int]] = {}
        last: set[int] | None = set() if frozenset() in self._inputs else None
        for step in proof.needed_steps():
            clauses[step.name] = self._derive(step, [clauses[k] for k in step.antecedents])
            last = clauses[step.name] if last is None or last else last
        if last is None or last:
            raise Rejected(proof.result_line, "the proof does not derive the empty clause")

    def _derive(self, step: QrpStep, antecedents: list[set[int]]) -> set[int]:
        stated = set(self._problem.own(step.literals, step.line))
        if not antecedents:
            return self._axiom(stated, step.line)
        clause = antecedents[0]
        for other in antecedents[1:]:
            clashes = {literal for literal in clause if -literal in other}
            if len(clashes) != 1 or clashes & self._universals:
                raise Rejected(step.line, "the antecedents do not clash on one existential alone")
            [pivot] = clashes
            clause = self._reduced((clause | other) - {pivot, -pivot})
        if dropped := clause - stated:
            variable = min(map(abs, dropped))
            reason = f"the step drops {variable}, which the scheme `{self._scheme}` cannot reduce"
            raise Rejected(step.line, reason)
        return clause

    def _axiom(self, stated: set[int], line: int) -> set[int]:
        """Many inputs may share their existentials, so they are searched only as a last resort."""
        clause, key = self._reduced(stated), frozenset(stated - self._universals)
        if frozenset(stated) in self._written:
            return clause
        if key not in self._reduced_inputs:
            sources = self._inputs.get(key, [])
            self._reduced_inputs[key] = {frozenset(self._reduced(each)) for each in sources}
        if frozenset(clause) in self._reduced_inputs[key]:
            return clause
        for source in self._reduced_inputs[key]:
            if source <= stated:
                return set(source)
        raise Rejected(line, "the step has no antecedents, and is not a clause of IN")

    def _reduced(self, literals: Iterable[int]) -> set[int]:
        clause, levels, scheme = set(literals), self._problem.levels, self._dependencies
        existentials = clause - self._universals
        depth = max(map(levels.__getitem__, existentials), default=-1)
        return existentials | {
            literal
            for literal in clause & self._universals
            if levels[literal] < depth
            and not (scheme and scheme.is_independent(abs(literal), existentials))
        }
