"""Writing a technique of your own, in plain Python over signed integers."""

from collections.abc import Callable, Iterable

from qbfpre.shadowing import require_own_packages

require_own_packages()

from qbfpre.errors import Error, TechniqueError
from qbfpre.pipeline.editor import Clause, Editor
from qbfpre.pipeline.fuzzing import fuzz
from qbfpre.pipeline.technique import Bound, Context, Technique

__all__ = ["Bound", "Clause", "Editor", "fuzz", "technique"]


class _PluginPass:
    def __init__(self, name: str, function: Callable[..., object], context: Context) -> None:
        self._name, self._function, self._context = name, function, context
        self._bounds = {key.replace("-", "_"): value for key, value in context.bounds.items()}
        self._variables: dict[int, int] = {}

    def run(self) -> None:
        try:
            editor = Editor(self._context, self._variables)
            self._function(editor, **self._bounds)
            editor._close()
        except TechniqueError as error:
            raise TechniqueError(f"the technique {self._name} failed: {error}") from error
        except (Error, MemoryError, BrokenPipeError):
            raise
        except Exception as error:
            raise TechniqueError(f"the technique {self._name} failed: {error!r}") from error


def technique(
    name: str, help: str, *, bounds: Iterable[Bound] = ()
) -> Callable[[Callable[..., object]], object]:
    """Make `function(editor, **bounds)` fit for `plugins=`, `--plugin` or an entry point."""

    def declare(function: Callable[..., object]) -> Technique:
        return Technique(
            name, help, lambda context: _PluginPass(name, function, context), (*bounds,)
        )

    return declare
