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
from app.problem.expression import Expression, Fenced, Name, Row, Words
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
        """The name, or else the expression that the matrix is the value of. Typed text is held together."""
        if self.name or not self.origin:
            return Name(self.name)
        return Fenced(whole) if isinstance(whole := self.origin.expression, Words) else whole

    @property
    def definition(self) -> list[Expression | str]:
        """The start of a relation: C = A B, or just as much of that as there is."""
        if not self.origin or self.origin.expression == Name(self.name):
            return [self.symbol]
        return [self.symbol, "=", self.origin.expression] if self.name else [self.origin.expression]

    @property
    def stem(self) -> str:
        """What the matrices between two rotations are named after."""
        return self.name or next((letter for letter in "MNWZ" if letter not in self._taken), "Matrix")

    @property
    def word(self) -> str:
        """The name, for a sentence in plain text."""
        text = self.name or plain(self.origin.expression if self.origin else self.symbol)
        return "the matrix" if "\n" in text else shortened(text, 40)

    @property
    def _taken(self) -> set[str]:
        return {self.name, *self.findings.parameters, *(self.origin.matrices if self.origin else ())}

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
        return Row((Name(usual), Words("′"))) if usual in self._taken else Name(usual)


@dataclass(frozen=True)
class Answer:
    verdict: str
    blocks: Sequence[Block]
    trust: str
    reasons: Sequence[Block] = ()
    is_whole: bool = True
    listings: Sequence[Listing] = ()
    """Of its cases, for which the results hold nothing."""
    left_out: Sequence[str] = ()
    """The results that its blocks lack altogether."""
