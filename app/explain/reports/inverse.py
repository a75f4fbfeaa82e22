"""The report of A X = I or X A = I, which asks for the inverse of A."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from app.errors import counted
from app.explain import digits, evidence, formulas
from app.explain.document import Block, Paragraph, Section, Strong, Text
from app.explain.report import Figure, Listing
from app.explain.reports import equation
from app.explain.reports.extras import pseudo_inverted
from app.explain.reports.system import SystemReport
from app.explain.reports.why import weighted
from app.problem import Problem
from app.problem.expression import Expression
from app.problem.matrix_equation import Known, MatrixEquation
from app.problem.plain import plain
from app.solver.by_hand.reasons import consequences
from app.solver.by_hand.rotations import MOST_STEPS


def asks_for_inverse(problem: Problem) -> bool:
    """The identity may be written as I, or given entry by entry."""
    if not (isinstance(problem, MatrixEquation) and equation.one_side(problem)) or problem.terms[0].transposed:
        return False
    constant, (m, n) = problem.constant, problem.constant.shape
    if not constant.given or m != n:
        return constant.op == "identity"
    doubles = constant.given.doubles
    if (doubles != 0).sum() != n or (doubles.diagonal() != 1).any():
        return False
    exact = constant.given.exact if n <= MOST_STEPS else doubles
    return exact is not None and all(value == 1 for value in exact.diagonal())


class InverseReport(SystemReport):
    """Whatever A is, the least-squares X of least norm is its pseudo-inverse."""

    problem: MatrixEquation

    @cached_property
    def verdict(self) -> str:
        name = plain(formulas.known(self._a))
        if self._is_invertible:
            return f"The inverse of {name}"
        if self.outcome.kind == "inconsistent":
            return f"{name} has no inverse" + self._doubt
        return f"The {'right' if self._is_on_left else 'left'} inverses of {name}"

    @cached_property
    def reasons(self) -> Sequence[Block]:
        """The lead has said why there is no inverse."""
        return [] if self.outcome.kind == "inconsistent" else super().reasons

    @cached_property
    def reduction(self) -> Section | None:
        """X = A⁺ I would tell nothing new."""
        return None

    @cached_property
    def figures(self) -> Sequence[Figure]:
        """Bars for the entries of X, or of I − A X, say little about A."""
        return []

    @cached_property
    def listings(self) -> Sequence[Listing]:
        x, *others = super().listings
        return [replace(x, title="Inverse" if self._is_invertible else "Pseudo-inverse"), *others]

    @property
    def _doubt(self) -> str:
        """Only exact arithmetic can be sure that a square matrix is singular."""
        if self.outcome.exact or self.outcome.symbolic or self._a.shape[0] != self._a.shape[1]:
            return ""
        return ", within the tolerance" if self.options.rank_tolerance else ", as far as doubles can tell"

    @property
    def _is_on_left(self) -> bool:
        return self.problem.terms[0].right.op == "identity"

    @cached_property
    def _a(self) -> Known:
        return self.problem.terms[0].sides()[not self._is_on_left]

    @property
    def _rank(self) -> int:
        return evidence.sizes(self.outcome, equation.one_side(self.problem))[2]

    @property
    def _is_invertible(self) -> bool:
        return self._a.shape[0] == self._a.shape[1] == self._rank

    def _x_matrix(self, equals: str, values: Expression) -> Expression:
        a = formulas.known(self._a)
        symbol = formulas.inverted(a) if self._is_invertible else pseudo_inverted(a)
        return formulas.relation(self._unknown, "=", symbol, equals, values)

    def _lead(self, general: list[Expression]) -> list[Block]:
        if self._is_invertible:
            return []
        if self.outcome.kind != "inconsistent":
            return [Paragraph(self._why_none()), *super()._lead(general)]
        nearest = ["No ", self._unknown, " solves the equation. The ", Strong("pseudo-inverse"), " comes nearest:"]
        return [Paragraph(self._why_none()), Paragraph(nearest)]

    def _why_none(self) -> Text:
        a, (m, n) = formulas.known(self._a), self._a.shape
        if m != n:
            return [a, f" is {m:,} by {n:,}, and only a square matrix has an inverse."]
        rank = f"It has {counted(n, 'row')}, but its rank is only {self._rank:,}"
        return [a, f" is singular{self._doubt}. {rank}{self._dependent_row()}."]

    def _dependent_row(self) -> str:
        """Name the first row that the earlier ones give, if that is short to say."""
        is_small = self.outcome.exact and self._a.shape[0] <= MOST_STEPS
        if not is_small or (a := self._a.entries(self.limits).exact) is None:
            return ""
        row, weights = next(iter(consequences(a, np.empty((len(a), 0), object)).items()))
        if not digits.are_wieldy(weights):
            return ""
        others = weighted(weights, "row {}", self.display.spelling.unit)
        return f": row {row + 1} is {others or 'all zeros'}"

    def _residuals(self) -> list[Block]:
        """How far A X stays from I says little about A."""
        return []
