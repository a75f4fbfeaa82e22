"""What the reader says that it did with each piece of a text. The audit checks it against the text itself."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Evidence = Literal["markup", "label", "address", "comment", "sentence", "idle", "column", "asked"]
"""Why a piece may be passed over.

An `idle` statement cannot change the answer, a table's `column` has no part in it, and the user was `asked` or told.
"""


class Passed(NamedTuple):
    start: int
    end: int
    evidence: Evidence


@dataclass
class Ledger:
    """Stretches may come in any order, and overlap. A piece that is passed over may lie within one that is used."""

    used: list[tuple[int, int]] = field(default_factory=list)
    """The stretches that the answer depends on."""
    passed: list[Passed] = field(default_factory=list)
    statements: list[tuple[int, int]] = field(default_factory=list)
    """Those of `used` that were worked out piece by piece, so that each number in them is `counted`."""
    counted: list[tuple[int, int]] = field(default_factory=list)
    """The numbers and names whose values were taken, and the signs of equality that gave an equation or a value."""

    def use(self, start: int, end: int) -> None:
        self.used.append((start, end))

    def pass_over(self, start: int, end: int, evidence: Evidence) -> None:
        self.passed.append(Passed(start, end, evidence))

    def work_out(self, start: int, end: int) -> None:
        self.use(start, end)
        self.statements.append((start, end))
