"""The requested certificates: the proofs and strategies that a caller of `solve` asks for.

None leaves the scratch folder before it is checked against the input. So a wrong solver or
translation can cost a certificate, but cannot yield a false one.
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
    """Where the proof is to go, or None; and what else needs one."""

    qrat: File | None = None
    qratplus: File | None = None
    #: With one of these verdicts, `derive` gets the proof and the verdict, to make a strategy.
    verdicts: tuple[bool, ...] = ()
    derive: Callable[[Path, bool], None] = lambda *_: None
    #: Called with the options and the stop of preprocessing, if that leaves the formula open.
    if_undecided: Callable[[Options, Callable[[], bool]], None] = lambda *_: None

    @property
    def proof(self) -> File | None:
        return self.qratplus if self.qrat is None else self.qrat

    @property
    def needs_trace(self) -> bool:
        return self.proof is not None or bool(self.verdicts)

    @property
    def plain(self) -> bool:
        return self.qrat is not None or False in self.verdicts

    def needs_proof(self, verdict: bool) -> bool:
        return self.proof is not None or verdict in self.verdicts

    def redirected(self, path: Path) -> "RequestedCertificates":
        qrat, qratplus = (None if file is None else path for file in (self.qrat, self.qratplus))
        return replace(self, qrat=qrat, qratplus=qratplus)

    def write(
        self, formula: Formula, trace: Path, verdict: bool, progress: Callable[[float], None]
    ) -> None:
        """Check the proof, and only then let it out of the trace's folder."""
        if self.proof is not None:
            self._check(formula, trace, verdict, progress)
            with open(trace, "rb") as source, open_output(self.proof) as stream:
                shutil.copyfileobj(source, stream)
        if verdict in self.verdicts:
            self.derive(trace, verdict)

    def _check(
        self, formula: Formula, trace: Path, verdict: bool, progress: Callable[[float], None]
    ) -> None:
        try:
            checked = check(formula, trace, plus=not self.plain, progress=progress)
        except ProofError as error:
            cause = without_folder(error, trace.parent)
            raise ProofError(f"the proof does not verify: {cause}") from error
        if checked.verdict != verdict:
            raise SolverError(f"the solver's proof shows {checked.claim}, against its exit code")


NO_CERTIFICATES = RequestedCertificates()
