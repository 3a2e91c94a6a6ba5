"""The requested certificates: the proofs and strategies that a caller of `solve` asks for.

None leaves the scratch folder before the checker has verified the whole proof against the input.
So a wrong solver or translation can cost a certificate, but cannot yield a false one.
"""

import shutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from qbfpre.certificates.checking import ProofError, check
from qbfpre.formats.files import File, open_output
from qbfpre.formula import Formula
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.registry import with_plugins
from qbfpre.solvers.external import SolverError
from qbfpre.solvers.processes import without_folder


def with_plain_refutations(options: Options) -> Options:
    """Without QRAT+ and extended universal reduction, from which no Herbrand function follows."""
    switches, bounds = dict(options.techniques), dict(options.bounds)
    for name, technique in with_plugins(options.plugins).items():
        bounds |= {f"{name}-{bound}": value for bound, value in technique.without_eur}
        if technique.uses_eur and not technique.without_eur:
            switches[name] = False
    return replace(options, techniques=switches, bounds=bounds, qup=False)


@dataclass(frozen=True)
class RequestedCertificates:
    """Where each is to go, or None."""

    qrat: File | None
    qratplus: File | None
    skolem: File | None
    herbrand: File | None

    def files(self) -> list[File]:
        return [file for file in self.by_role().values() if file is not None]

    def by_role(self) -> dict[str, File | None]:
        return {f"--{role}": file for role, file in vars(self).items()}

    @property
    def plain(self) -> bool:
        return self.qrat is not None or self.herbrand is not None

    def needs_proof(self, verdict: bool) -> bool:
        strategy = self.skolem if verdict else self.herbrand
        return any(file is not None for file in (self.qrat, self.qratplus, strategy))

    def restrict(self, options: Options) -> tuple[Options, list[str]]:
        """Switch off what would stand in the way, and say so in notes."""
        if self.herbrand is None:
            return options, []
        note = "for Herbrand functions, preprocessing goes without expansion, eur and QRAT+ steps"
        return with_plain_refutations(options), [note]

    def unwritten(self, verdict: bool) -> list[str]:
        """A note on the loser's strategy, if that was asked for."""
        if (self.herbrand if verdict else self.skolem) is None:
            return []
        kind = "Herbrand" if verdict else "Skolem"
        return [f"the formula is {str(verdict).lower()}: it has no {kind} functions"]

    def write(
        self, formula: Formula, trace: Path, verdict: bool, progress: Callable[[float], None]
    ) -> None:
        """Check the proof, and only then let anything out of the trace's folder."""
        try:
            checked = check(
                formula,
                trace,
                plus=not self.plain,
                skolem=self.skolem if verdict else None,
                herbrand=None if verdict else self.herbrand,
                progress=progress,
            )
        except ProofError as error:
            cause = without_folder(error, trace.parent)
            raise ProofError(f"the proof does not verify: {cause}") from error
        if checked.verdict != verdict:
            raise SolverError(f"the solver's proof shows {checked.claim}, against its exit code")
        target = self.qratplus if self.qrat is None else self.qrat
        if target is not None:
            with open(trace, "rb") as source, open_output(target) as stream:
                shutil.copyfileobj(source, stream)


NO_CERTIFICATES = RequestedCertificates(None, None, None, None)
