"""How the backward check of a refutation reports what it learns."""

from typing import Protocol

from proofs.checker.rules.redundancy import Rules


class Observer(Protocol):
    """Hears of the last step first. `rules.clause` is the clause of the step."""

    def concluded(self, rules: Rules) -> None:
        """The final conflict was found."""

    def justified(self, rules: Rules, kind: int, rule: int) -> None:
        """A step that the refutation needs has passed."""

    def revived(self, rules: Rules, record: int) -> None:
        """A step that it does not need took the last copy of this clause out of the formula."""
