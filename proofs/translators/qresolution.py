"""Replay a Q-resolution proof, long-distance or not, as lemmas and reductions.

Clauses and cubes are treated alike: a cube stands for its negation, so the *winner*, whose
literals are reduced, is the universal player for clauses and the existential one for cubes.
Every derived clause is reduced at once, and must be contained in the one that the proof states.
The exception is a literal that the solver reduced under the standard dependency scheme, for
which QRAT has no rule: it is carried along until it is innermost, which fails if it clashes.

A merged literal is a gate that picks, by the pivot, the literal of one antecedent or the other.
Its *phase*, a second gate, is the value of the variable that makes it false.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import final

from mypy_extensions import i64

from proofs.formats.qrp import QrpProof, QrpStep
from proofs.rejection import Rejected
from proofs.sat.deciding import find_model
from proofs.translators.dependencies import Dependencies
from proofs.translators.derived import Lemma, Lemmas
from proofs.translators.extension import FALSE, TRUE, Gates
from proofs.translators.problem import Problem, is_tautology

#: A literal of the winner's, merged or not, and its phase.
Pick = tuple[int, int]


@final
@dataclass
class _Clause:
    opponents: set[int]
    winners: dict[int, Pick]  # by variable
    #: The lemmas with which making this clause false propagates to a conflict.
    support: list[int]
    #: False while it is a link in a chain of resolvents, which needs no lemma of its own.
    is_stated: bool

    def literals(self) -> list[int]:
        return [*self.opponents, *[literal for literal, _ in self.winners.values()]]


@final
class Derivation:
    def __init__(self, problem: Problem, proof: QrpProof) -> None:
        self.gates = Gates(problem)
        self.lemmas = Lemmas()
        self._problem = problem
        self._levels = problem.levels
        self._over_cubes = proof.verdict
        self._winner: i64 = 0 if proof.verdict else 1
        #: The formula's clauses, tautologies aside.
        self.matrix = [clause for clause in problem.clauses if not is_tautology(clause)]
        self._depth = max([self._levels[k] for clause in self.matrix for k in clause], default=0)
        self._inputs: dict[frozenset[int], list[int]] = {}
        self._plain_picks = {
            literal: (abs(literal), (literal, FALSE if literal > 0 else TRUE))
            for literal, level in self._levels.items()
            if level % 2 == self._winner
        }
        #: The merged literals; a plain proof has none.
        self.merged: set[int] = set()
        self._dependencies = Dependencies(problem)
        self._carried: dict[int, int] = {}  # by variable, the line that first reduced it early
        self._replay(proof)

    def _replay(self, proof: QrpProof) -> None:
        clauses: dict[int, _Clause] = {}
        uses: dict[int, int] = {}
        last: _Clause | None = None
        for step in proof.needed_steps():
            last = self._derive(step, [clauses[name] for name in step.antecedents])
            if step.uses > 1:
                self._state(last)
            clauses[step.name], uses[step.name] = last, step.uses
            for name in step.antecedents:
                uses[name] -= 1
                if not uses[name]:
                    del clauses[name], uses[name]
        if last is None or last.opponents:
            last = self._outright(proof.result_line)
        if not last.is_stated or not last.support:
            self._add_lemma([], last.support)

    def _outright(self, line: int) -> _Clause:
        """A solver writes no step for a formula that it decides on sight."""
        try:
            return self._derive(QrpStep(line, 0, [], [], 0), [])
        except Rejected:
            empty = "cube" if self._over_cubes else "clause"
            raise Rejected(line, f"the proof does not derive the empty {empty}") from None

    def _derive(self, step: QrpStep, antecedents: list[_Clause]) -> _Clause:
        literals = self._problem.own(step.literals, step.line)
        stated = {-k for k in literals} if self._over_cubes else set(literals)
        if not antecedents:
            return self._reduce(self._axiom(stated, step.line))
        clause = antecedents[0]
        for other in antecedents[1:]:
            clause = self._reduce(self._resolve(clause, other, stated, step.line))
        if dropped := self._wrongly_dropped(clause, stated, step.line):
            raise Rejected(step.line, f"the step drops {dropped}, which cannot be reduced")
        return clause

    def _wrongly_dropped(self, clause: _Clause, stated: set[int], line: int) -> int:
        """A variable that the stated clause lacks without reason, or 0."""
        if not clause.opponents <= stated:
            return min(map(abs, clause.opponents - stated))
        for variable, (literal, _) in clause.winners.items():
            if literal in stated or (literal in self.merged and {variable, -variable} <= stated):
                continue
            if variable not in self._carried:
                if not self._dependencies.is_independent(variable, clause.opponents):
                    return variable
                self._carried[variable] = line
        return 0

    def _clause(self, literals: Iterable[int], is_stated: bool) -> _Clause:
        opponents = set(literals)
        winners = dict(filter(None, map(self._plain_picks.get, opponents)))
        return _Clause(opponents.difference(self._plain_picks), winners, [], is_stated)

    def _axiom(self, stated: set[int], line: int) -> _Clause:
        if is_tautology(stated):
            raise Rejected(line, "a step without antecedents holds a variable in both signs")
        if self._over_cubes:
            cube = {-literal for literal in stated}
            return self._initial([*cube, *self._completion(cube, line)])
        if not self._inputs:
            self._inputs = {self._without_innermost(clause): clause for clause in self.matrix}
        source = self._inputs.get(self._without_innermost(stated))
        if source is None:
            raise Rejected(line, "the step has no antecedents, and is not a clause of the formula")
        return self._clause(source, True)

    def _initial(self, cube: list[int]) -> _Clause:
        """What lies deeper than the matrix satisfies nothing, and an innermost block of
        existentials is reduced on the spot."""
        levels, last = self._levels, self._depth
        first_gone = last + last % 2
        clause = self._clause([-k for k in cube if levels[k] < first_gone], True)
        choices = [k for k in cube if levels[k] == first_gone]
        clause.support = [self.lemmas.add(Lemma(clause.literals(), [], {}, choices))]
        return clause

    def _without_innermost(self, literals: Iterable[int]) -> frozenset[int]:
        depth = self._opponents_depth(literals)
        return frozenset(literal for literal in literals if self._levels[literal] <= depth)

    def _opponents_depth(self, literals: Iterable[int]) -> int:
        levels = set(map(self._levels.__getitem__, literals))
        return max((level for level in levels if level % 2 != self._winner), default=-1)

    def _completion(self, cube: set[int], line: int) -> list[int]:
        """The innermost literals that an initial cube needs, and that the solver left out."""
        open_clauses = list(filter(cube.isdisjoint, self.matrix))
        if not open_clauses:
            return []
        depth = self._opponents_depth(cube)
        free = {k for clause in open_clauses for k in clause if -k not in cube}
        free = {k for k in free if self._levels[k] % 2 == 0 and self._levels[k] > depth}
        names = sorted(set(map(abs, free)))
        dense = {s * name: s * index for index, name in enumerate(names, 1) for s in (1, -1)}
        rest = [[dense[k] for k in clause if k in free] for clause in open_clauses]
        if (model := find_model(rest)) is not None:
            return [names[k - 1] if k > 0 else -names[-k - 1] for k in model]
        raise Rejected(line, "the initial cube does not satisfy the formula's clauses")

    def _resolve(self, left: _Clause, right: _Clause, stated: set[int], line: int) -> _Clause:
        pivots = [-literal for literal in right.opponents if -literal in left.opponents]
        shared = left.winners.keys() & right.winners.keys()
        clashes = sorted(v for v in shared if left.winners[v] != right.winners[v])
        if not pivots:
            for antecedent in (left, right):
                if not self._wrongly_dropped(antecedent, stated, line):
                    return antecedent  # its pivot has been reduced already
            picked = {abs(side.winners[v][0]) for v in clashes for side in (left, right)}
            if len(picked) == 1:  # one plain literal of the winner's, as in QU-resolution
                pivots = [left.winners[clashes.pop()][0]]
        if len(pivots) != 1:
            raise Rejected(line, f"the antecedents clash on {len(pivots)} pivots instead of one")
        [pivot] = pivots
        opponents = (left.opponents | right.opponents) - {pivot, -pivot}
        winners = left.winners | right.winners
        winners.pop(abs(pivot), None)
        for variable in clashes:
            if self._levels[variable] < self._levels[pivot]:
                raise self._illegal_merge(variable, abs(pivot), line)
            winners[variable] = self._merge(
                variable, pivot, left.winners[variable], right.winners[variable]
            )
        if not left.is_stated:
            self._state(right)
        resolvent = _Clause(opponents, winners, left.support + right.support, False)
        if clashes:  # a merged literal propagates only once the pivot has a value
            resolvent.support = [
                self._add_lemma([*resolvent.literals(), pivot], resolvent.support),
                *resolvent.support,
            ]
            self._state(resolvent)
        return resolvent

    def _illegal_merge(self, variable: int, pivot: int, line: int) -> Rejected:
        if variable not in self._carried:
            return Rejected(line, f"{variable} is merged, but is left of the pivot {pivot}")
        reason = f"{variable} is reduced under a dependency scheme; try `qbfpre check --scheme`"
        return Rejected(self._carried[variable], reason)

    def _merge(self, variable: int, pivot: int, left: Pick, right: Pick) -> Pick:
        """`left` comes from the clause with the pivot, so it counts where the pivot is false."""
        literal = self.gates.choice(pivot, right[0], left[0])
        phase = self.gates.choice(pivot, right[1], left[1])
        if literal not in self.merged:
            self.merged.add(literal)
            for differs in ([-literal, variable, phase], [-literal, -variable, -phase]):
                self._add_lemma(differs, [self._add_lemma([*differs, pivot], [])])
        return literal, phase

    def _reduce(self, clause: _Clause) -> _Clause:
        levels = self._levels
        depth = max(map(levels.__getitem__, clause.opponents), default=-1)
        reduced = {v: pick for v, pick in clause.winners.items() if levels[v] > depth}
        if not reduced:
            return clause
        kept = {v: pick for v, pick in clause.winners.items() if levels[v] < depth}
        result = _Clause(clause.opponents, kept, [], True)
        result.support = [self.lemmas.add(Lemma(result.literals(), clause.support, reduced, None))]
        return result

    def _state(self, clause: _Clause) -> None:
        if not clause.is_stated:
            clause.support = [self._add_lemma(clause.literals(), clause.support)]
            clause.is_stated = True

    def _add_lemma(self, literals: list[int], premises: list[int]) -> int:
        return self.lemmas.add(Lemma(literals, premises, {}, None))
