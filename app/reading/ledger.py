"""What the reader says that it did with each piece of a text. The audit checks it against the text itself."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Evidence = Literal["markup", "label", "address", "comment", "sentence", "idle", "asked"]
"""Why a piece may be passed over. An `idle` statement cannot change the answer, and the user was `asked` or told."""


class Passed(NamedTuple):
    start: int
    end: int
    evidence: Evidence


@dataclass
class Ledger:
    used: list[tuple[int, int]] = field(default_factory=list)
    """The stretches that the answer depends on."""
    passed: list[Passed] = field(default_factory=list)

    def use(self, start: int, end: int) -> None:
        self.used.append((start, end))

    def pass_over(self, start: int, end: int, evidence: Evidence) -> None:
        self.passed.append(Passed(start, end, evidence))
