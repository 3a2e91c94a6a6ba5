"""`progress` and `stop`, which every long call of the library takes."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import Any, BinaryIO, Self, TypeAlias, cast

from qbfpre.errors import Stopped, require_callable


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a call, many times a second. The last four tell of a run of `preprocess`."""

    #: What the call is doing, such as "preprocessing" or "checking".
    phase: str = "preprocessing"
    seconds: float
    #: A rough share of the phase that is done, from 0 to 1.
    fraction: float
    technique: str = ""
    #: Whether a turn that changed the formula has just ended.
    turn_ended: bool = False
    clauses: int = 0
    literals: int = 0


class _Share(float, Progress):
    """Also the number that callers of `check` have always been given."""

    def __new__(cls, fraction: float, **_: Any) -> Self:
        return super().__new__(cls, fraction)


ProgressFunction: TypeAlias = Callable[[Progress], object]
StopFunction: TypeAlias = Callable[[], bool]


class Monitor:
    def __init__(
        self, progress: Callable[..., object] | None = None, stop: StopFunction | None = None
    ) -> None:
        require_callable(progress=progress, stop=stop)
        self._progress, self._stop = progress, stop
        self._started = monotonic()
        self._is_stopped = False

    def is_stopped(self) -> bool:
        """Once `stop` has returned true, it is not asked again."""
        self._is_stopped = self._is_stopped or bool(self._stop and self._stop())
        return self._is_stopped

    def report(self, fraction: float, phase: str) -> None:
        if self._progress:
            seconds = monotonic() - self._started
            self._progress(_Share(fraction=fraction, phase=phase, seconds=seconds))

    def poll(self, phase: str, fraction: float = 0.0) -> None:
        """Report, and raise Stopped if it is time to."""
        self.report(fraction, phase)
        if self.is_stopped():
            raise Stopped(f"the call was stopped while {phase}")

    def watching(self, file: BinaryIO, phase: str) -> BinaryIO:
        return watched(file, lambda: self.poll(phase))


def watched(file: BinaryIO, poll: Callable[[], object]) -> BinaryIO:
    """The same file, for work that has no poll of its own: each read and write polls."""
    return cast(BinaryIO, _Watched(file, poll))


class _Watched:
    def __init__(self, file: BinaryIO, poll: Callable[[], object]) -> None:
        self._file, self._poll = file, poll

    def read(self, size: int = -1) -> bytes:
        self._poll()
        return self._file.read(size)

    def write(self, data: bytes) -> int:
        self._poll()
        return self._file.write(data)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)


def taking_progress(function: Callable[..., object] | None) -> Callable[..., object] | None:
    """A function that `solve` can call with a fraction and a phase still gets those."""
    from inspect import signature

    if not callable(function):
        return function
    try:
        signature(function).bind(0.0, "")
    except TypeError:
        return function
    except ValueError:  # a built-in that does not tell, such as `print`
        pass
    return lambda state: function(state.fraction, state.phase)
