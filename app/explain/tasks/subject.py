"""The matrix that was asked about, what was found, and the form of each task's answer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.explain.display import Display
from app.explain.document import Block
from app.explain.report import Listing
from app.limits import Limits
from app.options import Options
from app.problem.entries import Entries
from app.problem.expression import Expression, Name, Row, Words
from app.problem.plain import plain, shortened
from app.problem.task import Origin
from app.solver.arrays import Array
from app.solver.by_hand.rotations import has_steps
from app.solver.tasks import Findings


@dataclass(frozen=True)
class Subject:
    a: Entries
    name: str
    findings: Findings
    options: Options
    display: Display
    limits: Limits
    b: Entries | None = None
    """Of a whole system, whose reduced echelon form is that of [A | b]."""
    origin: Origin | None = None

    @property
    def symbol(self) -> Expression:
        """The name, or else the expression that the matrix is the value of."""
        return self.origin.expression if self.origin and not self.name else Name(self.name)

    @property
    def word(self) -> str:
        """The name, for a sentence in plain text."""
        return shortened(self.name or plain(self.symbol), 40)

    @property
    def unknowns(self) -> list[str]:
        return self.findings.unknowns or [f"x{j}" for j in range(1, self.a.shape[1] + 1)]

    @property
    def is_complex(self) -> bool:
        return bool(np.iscomplexobj(self.a.doubles))

    @property
    def values(self) -> Array | None:
        """The exact entries, if they were used and are few enough to work with by hand."""
        return self.a.formulas if self.findings.is_exact and has_steps(self.a) else None

    def letter(self, usual: str) -> Expression:
        """Return the usual letter for another thing, with a prime if the user has taken it."""
        is_taken = usual == self.name or usual in self.findings.parameters
        return Row((Name(usual), Words("′"))) if is_taken else Name(usual)


@dataclass(frozen=True)
class Answer:
    verdict: str
    blocks: Sequence[Block]
    trust: str
    reasons: Sequence[Block] = ()
    is_whole: bool = True
    listings: Sequence[Listing] = ()
    """Of its cases, for which the results hold nothing."""
