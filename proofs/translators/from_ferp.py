"""FERP, the format of ∀Exp+Res refutations, to QRAT (Kiesl and Seidl).

`x COPIES 0 ORIGINALS 0 ANNOTATION 0` names the copies of some existentials for one assignment
of the universals left of them. `ID LITERALS 0 ANTECEDENTS 0` is a resolvent or, with fewer than
two antecedents, an instance of a clause of the formula.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from proofs.formats.lines import integers, trace_line, zero_terminated
from proofs.rejection import Rejected
from proofs.translators.from_expansion import Instances
from proofs.translators.problem import Problem, is_tautology


class _Copy(NamedTuple):
    original: int
    annotation: frozenset[int]


class _Step(NamedTuple):
    line: int
    literals: list[int]
    antecedents: list[int]


def translate_ferp(problem: Problem, lines: Iterable[tuple[int, bytes]]) -> Iterable[str]:
    refutation = _Refutation(problem)
    refutation.read(lines)
    return refutation.trace()


class _Refutation:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._levels = problem.levels
        self._copies: dict[int, _Copy] = {}
        self._steps: dict[int, _Step] = {}
        #: For each instance, the universals of its clause.
        self._universals: dict[int, list[int]] = {}
        #: The same for the formula's clauses, by their existentials.
        self._sources: dict[frozenset[int], list[list[int]]] = defaultdict(list)
        self._left_of: dict[tuple[frozenset[int], int], frozenset[int]] = {}
        for clause in problem.clauses:
            if not is_tautology(clause):
                existentials = frozenset(k for k in clause if self._levels[k] % 2 == 0)
                self._sources[existentials].append(sorted(set(clause) - existentials))

    def read(self, lines: Iterable[tuple[int, bytes]]) -> None:
        line = 0
        for line, text in lines:
            word, *words = text.split()
            if word == b"x":
                self._annotate(line, *zero_terminated(words, 3, line))
                continue
            [name] = integers([word], line)
            step = _Step(line, *zero_terminated(words, 2, line))
            self._take(name, step)
            if not step.literals:
                return
        raise Rejected(line, "the proof is cut off: it does not derive the empty clause")

    def _annotate(self, line: int, copies: list[int], names: list[int], values: list[int]) -> None:
        names, values = self._problem.own(names, line), self._problem.own(values, line)
        if len(copies) != len(names) or min(copies + names, default=1) < 0:
            raise Rejected(line, "expected as many copies as originals, all positive")
        if is_tautology(values) or any(self._levels[value] % 2 == 0 for value in values):
            raise Rejected(line, "the annotation is not an assignment of universals")
        annotation = frozenset(values)
        for copy, original in zip(copies, names, strict=True):
            if copy in self._copies:
                raise Rejected(line, f"there is already a copy {copy}")
            if self._levels[original] % 2:
                raise Rejected(line, f"{original} is universal, so it has no copies")
            self._copies[copy] = _Copy(original, self._restricted(annotation, original))

    def _restricted(self, annotation: frozenset[int], existential: int) -> frozenset[int]:
        key = annotation, self._levels[existential]
        if key not in self._left_of:
            self._left_of[key] = frozenset(k for k in annotation if self._levels[k] < key[1])
        return self._left_of[key]

    def _take(self, name: int, step: _Step) -> None:
        if name in self._steps:
            raise Rejected(step.line, f"there is already a step {name}")
        if unknown := set(map(abs, step.literals)).difference(self._copies):
            raise Rejected(step.line, f"no `x` line introduces {min(unknown)}")
        if len(step.antecedents) < 2:
            self._universals[name] = self._source_of(step)
        elif missing := set(step.antecedents).difference(self._steps):
            raise Rejected(step.line, f"there is no earlier step {min(missing)}")
        elif not self._follows(step):
            raise Rejected(step.line, "the clause is not a resolvent of its antecedents")
        self._steps[name] = step

    def _source_of(self, step: _Step) -> list[int]:
        """The universals of a clause that one assignment turns into this instance."""
        copies = [self._copies[abs(literal)] for literal in step.literals]
        originals = frozenset(
            copy.original if literal > 0 else -copy.original
            for literal, copy in zip(step.literals, copies, strict=True)
        )
        assignment = max((copy.annotation for copy in copies), key=len, default=frozenset())
        if any(self._restricted(assignment, copy.original) != copy.annotation for copy in copies):
            raise Rejected(step.line, "the annotations in the clause do not fit one assignment")
        depth = max(map(self._levels.__getitem__, originals), default=0)
        for universals in self._sources.get(originals, []):
            if all(-u in assignment or self._levels[u] > depth for u in universals):
                return universals
        raise Rejected(step.line, "the clause is not an instance of a clause of the formula")

    def _follows(self, step: _Step) -> bool:
        """By unit propagation over the antecedents, in whatever order they are listed."""
        false = set(step.literals)
        pending = [self._steps[name].literals for name in step.antecedents]
        while pending:
            waiting = []
            for clause in reversed(pending):
                rest = set(clause) - false
                if not rest:
                    return True
                if len(rest) == 1:
                    false.add(-rest.pop())
                else:
                    waiting.append(clause)
            pending = waiting if len(waiting) < len(pending) else []
        return False

    def _needed(self) -> dict[int, _Step]:
        needed = {next(reversed(self._steps))}
        for name, step in reversed(self._steps.items()):
            if name in needed and name not in self._universals:
                needed.update(step.antecedents)
        return {name: step for name, step in self._steps.items() if name in needed}

    def trace(self) -> Iterator[str]:
        steps, lines = self._needed(), _Lines(self._problem, self._copies)
        instances = Instances(lines)
        clauses = {n: instances.named(list(dict.fromkeys(s.literals))) for n, s in steps.items()}
        derived = {name: step for name, step in steps.items() if name not in self._universals}
        for name, step in steps.items():
            if name not in derived:
                instances.add(list(dict.fromkeys(step.literals)), self._universals[name])
        instances.detach()
        yield from lines.written
        last_user = {k: name for name, step in derived.items() for k in step.antecedents}
        for name, step in derived.items():
            yield trace_line(clauses[name])
            expired = [k for k in dict.fromkeys(step.antecedents) if last_user[k] == name]
            yield from (trace_line(clauses[k], "d ") for k in expired if step.literals)


class _Lines:
    """The target of the instances' steps."""

    def __init__(self, problem: Problem, copies: dict[int, _Copy]) -> None:
        self._problem, self._copies = problem, copies
        self.written: list[str] = []

    def copy_of(self, copy: int) -> tuple[int, int]:
        return self._problem.fresh(), self._copies[copy].original

    def level(self, literal: int) -> int:
        return self._problem.levels[literal]

    def add(self, literals: list[int]) -> None:
        self.written.append(trace_line(literals))

    def delete(self, literals: list[int]) -> None:
        self.written.append(trace_line(literals, "d "))

    def reduce(self, literals: list[int], universal: int) -> None:
        self.written.append(trace_line([universal, *(k for k in literals if k != universal)], "u "))

    def delete_formula(self) -> None:
        for clause in self._problem.clauses:
            self.delete(clause)
