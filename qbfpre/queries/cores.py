"""Why a formula is false: some of its clauses that are false on their own, under the same prefix.

The first core is what a refutation uses. Then groups of clauses, and last single clauses, are left
out one after another while the rest stays false. Fewer clauses never make a true formula false, so
what was needed once stays needed. Whatever found it, the result is refuted with a checked proof.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Unpack

from qbfpre.certificates.checking import check
from qbfpre.core.cofactors import cofactor
from qbfpre.core.monitoring import Monitor, ProgressFunction, StopFunction
from qbfpre.errors import printable
from qbfpre.formats.alias_check import guard
from qbfpre.formats.files import File, using_temporary_files
from qbfpre.formats.names import warn_of_universal_unit
from qbfpre.formats.reading import as_formula, read
from qbfpre.formula import Formula, flat, free_variables, from_flat, naming, numbered
from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options, Overrides
from qbfpre.queries.backend import Backend
from qbfpre.queries.game import Game, translated
from qbfpre.queries.groups import Labels, gate_labels, gate_of, given_labels
from qbfpre.queries.shrinking import Enough, shrunk
from qbfpre.solvers.requested import RequestedCertificates
from qbfpre.solvers.scratch import scratch_folder

_PHASE = "shrinking the core"
#: What may go into shrinking a core that need not be minimal.
_SPARE_TICKS = 50_000_000


@dataclass(frozen=True, kw_only=True)
class Core:
    """A part of a formula that a checked proof shows to be false."""

    #: Those clauses under the whole prefix, and under the assumptions.
    formula: Formula
    #: The index of each in the input's `clauses`, rising.
    clauses: tuple[int, ...]
    #: The labels of the groups that conflict. For a circuit, by default, the gates that do.
    groups: tuple[str, ...] = ()


def find_core(
    formula: Formula | File,
    options: Options | None = None,
    *,
    assume: Iterable[int | str] = (),
    minimal: bool = False,
    groups: Mapping[str, Iterable[int]] | None = None,
    qrat: File | None = None,
    solver: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: ProgressFunction | None = None,
    stop: StopFunction | None = None,
    **overrides: Unpack[Overrides],
) -> Core | None:
    """A false part of the formula, or None if it is true. `qrat` gets the core's refutation.

    `groups` maps labels to the indices of clauses. With `minimal`, no clause of the core can go;
    and no group can, even with all unlabelled clauses present. The other arguments are those of
    `solve`. If the time runs out or the solver gives up, it raises SolverError; at `stop`, Stopped.
    """
    options = settings.merged(options, overrides)
    backend = Backend(options, solver, jobs)
    backend.start(Monitor(progress, stop))
    guard({"IN": formula}, {"--qrat": qrat})
    formula = as_formula(formula)
    arrays, kept = cofactor(flat(formula), numbered(formula, assume))
    warn_of_universal_unit(formula, from_flat(arrays))
    origins, circuit = list(map(int, kept)), naming(formula)
    gates = circuit.gates if circuit and groups is None else None
    if gates:
        labels = gate_labels(formula.clauses, gates)
    else:
        labels = given_labels({} if groups is None else groups, formula.num_clauses)
    search = _Search(from_flat(arrays), backend, minimal)
    with backend.completing("there is no core"), using_temporary_files():
        found = search.run({k: labels[old] for k, old in enumerate(origins) if old in labels})
        if found is None:
            return None
        indices = tuple(origins[k] for k in found)
        blamed = [labels[index] for index in indices if index in labels]
        if gates and not blamed:  # the demands themselves conflict
            clauses = formula.clauses
            blamed = [name for index in indices if (name := gate_of(clauses[index], gates))]
        blamed = list(dict.fromkeys(blamed))
        comments = description(indices, blamed, bool(gates))
        comments += formula.comments if options.keep_comments else ()
        core = search.part(found, comments, formula.names)
        _refute(core, qrat, backend)
    return Core(formula=core, clauses=indices, groups=tuple(blamed))


def description(indices: Sequence[int], groups: Sequence[str], are_gates: bool) -> list[str]:
    """Comment lines for a person, to whom the first clause is number 1."""
    lines = [f"{'gate' if are_gates else 'group'} {printable(label)}" for label in groups]
    return [" ".join(["clauses", *(str(index + 1) for index in indices)]), *lines]


def _refute(core: Formula, qrat: File | None, backend: Backend) -> None:
    with scratch_folder() as scratch:
        unkept = scratch / "core.qrat" if qrat is None else None
        backend.certify(core, False, RequestedCertificates(qrat, unkept))


class _Search:
    def __init__(self, formula: Formula, backend: Backend, minimal: bool) -> None:
        self._backend, self._minimal = backend, minimal
        self._clauses, self._count = formula.clauses, formula.num_variables
        self._prefix = [("e", free_variables(formula)), *formula.prefix]

    def part(
        self, indices: Iterable[int], comments: Iterable[str] = (), names: Labels | None = None
    ) -> Formula:
        clauses = (self._clauses[index] for index in indices)
        count = self._count
        return Formula(self._prefix, clauses, comments=comments, num_variables=count, names=names)

    def run(self, labels: Labels) -> list[int] | None:
        everything = range(len(self._clauses))
        core = self._used(everything, None)
        if core is not None and labels:
            members: dict[str, list[int]] = defaultdict(list)
            for index, label in labels.items():
                members[label].append(index)
            touched = dict.fromkeys(labels[index] for index in core if index in labels)
            background = [index for index in everything if index not in labels]
            needed = self._shrunk(background, [members[label] for label in touched])
            if not (allowed := {*background, *needed}).issuperset(core):
                core = self._used(sorted(allowed), False)
        return None if core is None else self._shrunk([], [[index] for index in core])

    def _used(self, indices: Sequence[int], verdict: bool | None) -> list[int] | None:
        """Those of the clauses that a refutation uses, or None if they are true."""
        formula, text = self.part(indices), BytesIO()
        with scratch_folder() as scratch:
            proof = scratch / "proof.qrat"
            requested = RequestedCertificates(qratplus=proof)
            if self._backend.certify(formula, verdict, requested).verdict:
                return None
            check(formula, proof, plus=True, core=text, progress=self._while_trimming)
        used = set(map(frozenset, read(BytesIO(text.getvalue())).clauses))
        first = {frozenset(self._clauses[index]): index for index in reversed(indices)}
        return sorted(first[clause] for clause in used)

    def _while_trimming(self, fraction: float) -> None:
        self._backend.poll("trimming the proof", float(fraction))

    def _shrunk(self, background: list[int], groups: list[list[int]]) -> list[int]:
        """The clauses of some of the groups, which are still false with the background."""
        selectors = range(1, len(groups) + 1)
        game = Game(self._with_selectors(background, groups), selectors, True, self._backend, False)
        spare, asked = self._backend.options.effort * _SPARE_TICKS, 0

        def false_part(chosen: list[int]) -> list[int] | None:
            nonlocal asked
            asked += 1
            self._backend.poll(_PHASE, min(1.0, asked / len(groups)))
            true = set(chosen)
            assumptions = [k if k in true else -k for k in selectors]
            outcome = (game.ask if self._minimal else game.ask_briefly)(assumptions)
            if outcome is None or (not self._minimal and game.ticks > spare):
                raise Enough
            return None if outcome.wins else [k for k in outcome.reason if k > 0]

        return sorted(index for k in shrunk(selectors, false_part) for index in groups[k - 1])

    def _with_selectors(self, background: list[int], groups: list[list[int]]) -> Formula:
        """Variable k switches on the k-th group. The others follow, in dense numbers."""
        guarded = [(self._clauses[index], list[int]()) for index in background]
        guarded += (
            (self._clauses[index], [-k]) for k, group in enumerate(groups, 1) for index in group
        )
        variables = sorted({abs(literal) for clause, _ in guarded for literal in clause})
        numbers = {old: new for new, old in enumerate(variables, len(groups) + 1)}
        prefix = [(q, translated(block, numbers)) for q, block in self._prefix]
        clauses = ([*translated(clause, numbers), *selector] for clause, selector in guarded)
        return Formula([("e", range(1, len(groups) + 1)), *prefix], clauses)
