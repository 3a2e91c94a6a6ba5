"""FERP, the format of ∀Exp+Res refutations, to QRAT (Kiesl and Seidl).

`x COPIES 0 ORIGINALS 0 ANNOTATION 0` names the copies of some existentials for one assignment
of the universals left of them. `ID LITERALS 0 ANTECEDENTS 0` is a resolvent or, with fewer than
two antecedents, an instance of a clause of the formula.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.formats.lines import integers, trace_line, zero_terminated
from proofs.formats.polling import poll_signals
from proofs.formats.spool import Spool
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


@final
class _Refutation:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._levels = problem.levels
        self._copies: dict[int, _Copy] = {}
        #: A step's literals, the places of its antecedents, and for an instance, which has none,
        #: the universals of its clause.
        self._steps = Spool()
        self._places: dict[int, int] = {}
        #: The universals of the formula's clauses, by their existentials.
        self._sources: dict[frozenset[int], list[list[int]]] = defaultdict(list)
        #: The same by the assignment that they fix, which spares a search through a truth table.
        self._full_sources: dict[tuple[frozenset[int], frozenset[int]], list[int]] = {}
        self._left_of: dict[tuple[frozenset[int], int], frozenset[int]] = {}
        for clause in problem.clauses:
            if not is_tautology(clause):
                existentials = frozenset(k for k in clause if self._levels[k] % 2 == 0)
                universals = sorted(set(clause) - existentials)
                self._sources[existentials].append(universals)
                depth = max(map(self._levels.__getitem__, existentials), default=0)
                falsifying = frozenset(-k for k in universals if self._levels[k] < depth)
                self._full_sources.setdefault((existentials, falsifying), universals)

    def read(self, lines: Iterable[tuple[int, bytes]]) -> None:
        line = 0
        for line, text in lines:
            word, *words = text.split()
            if word == b"x":
                copies, names, values = zero_terminated(words, 3, line)
                self._annotate(line, copies, names, values)
                continue
            [name] = integers([word], line)
            literals, antecedents = zero_terminated(words, 2, line)
            step = _Step(line, literals, antecedents)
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
        if name in self._places:
            raise Rejected(step.line, f"there is already a step {name}")
        if unknown := [abs(k) for k in step.literals if abs(k) not in self._copies]:
            raise Rejected(step.line, f"no `x` line introduces {min(unknown)}")
        if len(step.antecedents) < 2:
            self._steps.append((step.literals, [], self._source_of(step)))
        elif missing := [k for k in step.antecedents if k not in self._places]:
            raise Rejected(step.line, f"there is no earlier step {min(missing)}")
        elif not self._follows(step):
            raise Rejected(step.line, "the clause is not a resolvent of its antecedents")
        else:
            self._steps.append((step.literals, [self._places[k] for k in step.antecedents], []))
        self._places[name] = len(self._places)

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
        if (known := self._full_sources.get((originals, assignment))) is not None:
            return known
        for universals in self._sources.get(originals, []):
            if all(-u in assignment or self._levels[u] > depth for u in universals):
                return universals
        raise Rejected(step.line, "the clause is not an instance of a clause of the formula")

    def _follows(self, step: _Step) -> bool:
        """By unit propagation over the antecedents, in whatever order they are listed."""
        false = set(step.literals)
        clauses = [set(self._steps[self._places[k]][0]) - false for k in set(step.antecedents)]
        occurrences: dict[int, list[set[int]]] = defaultdict(list)
        for clause in clauses:
            for literal in clause:
                occurrences[literal].append(clause)
        short = [clause for clause in clauses if len(clause) < 2]
        while short:
            if not (unit := short.pop()):
                return True
            [literal] = unit
            poll_signals()
            for clause in occurrences.pop(-literal, []):
                clause.remove(-literal)
                if len(clause) < 2:
                    short.append(clause)
        return False

    def _last_users(self) -> vec[i32]:
        """By step: the last that uses it, of those that the empty clause needs; or 0."""
        users = vec[i32]([0] * len(self._places))
        users[-1] = i32(len(users))
        for place in range(i64(len(users)) - 1, -1, -1):
            for antecedent in self._steps[place][1] if users[place] else []:
                users[antecedent] = max(users[antecedent], i32(place))
        return users

    def trace(self) -> Iterator[str]:
        users, lines = self._last_users(), _Lines(self._problem, self._copies)
        needed = [place for place in range(len(users)) if users[place]]
        instances = Instances(lines)
        for place in needed:
            instances.named(self._clause(place))
        for place in needed:
            _, antecedents, universals = self._steps[place]
            if not antecedents:
                instances.add(self._clause(place), universals)
        instances.detach()
        yield from lines.written
        for place in needed:
            literals, antecedents, _ = self._steps[place]
            if antecedents:
                yield trace_line(instances.named(self._clause(place)))
            for old in dict.fromkeys(antecedents):
                if literals and int(users[old]) == place:
                    yield trace_line(instances.named(self._clause(old)), "d ")

    def _clause(self, place: int) -> list[int]:
        return list(dict.fromkeys(self._steps[place][0]))


@final
class _Lines:
    """The target of the instances' steps."""

    def __init__(self, problem: Problem, copies: dict[int, _Copy]) -> None:
        self._problem, self._copies = problem, copies
        self.written = Spool()

    def copy_of(self, copy: int) -> tuple[int, int]:
        return self._problem.fresh(), self._copies[copy].original

    def level(self, literal: int) -> int:
        return self._problem.levels[literal]

    def add(self, literals: list[int]) -> None:
        self.written.append(trace_line(literals))

    def delete(self, literals: list[int]) -> None:
        self.written.append(trace_line(literals, "d "))

    def reduce(self, literals: list[int], universal: int) -> None:
        self.written.append(trace_line([universal, *[k for k in literals if k != universal]], "u "))

    def delete_formula(self) -> None:
        for clause in self._problem.clauses:
            self.delete(clause)
