"""Reasons in the user's own equations: which contradict, which add nothing, and that the answer fits."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from app.explain import digits
from app.explain.display import Display
from app.explain.document import Block, Formulas, Paragraph, Section, Strong, Table, Text
from app.explain.formulas import ONE, ZERO, combination, number, relation, signed, total
from app.explain.statements import in_roots
from app.limits import Limits
from app.problem.entries import Entries, rounded
from app.problem.expression import Aside, Expression, Fenced, Name, Product, Row, Sign, Sum, Words
from app.problem.matrix_equation import MatrixEquation
from app.problem.plain import plain
from app.problem.system import System
from app.solver import Solution
from app.solver.arrays import Array
from app.solver.by_hand.reasons import consequences
from app.solver.by_hand.rotations import MOST_STEPS
from app.solver.doubles.factorization import quietly
from app.solver.matrix_equations.kronecker import exact_form

DIGITS = 6
BY_ENTRIES = Paragraph("Each entry of the matrix equation is one equation, counted row by row.", is_quiet=True)


def reasons(problem: System | MatrixEquation, solution: Solution, display: Display, limits: Limits) -> list[Block]:
    """A matrix equation stands for one equation in each entry. Of a large system only a contradiction is told."""
    is_small = max(solution.shape) <= MOST_STEPS and solution.x.size <= MOST_STEPS**2
    is_inconsistent = solution.kind == "inconsistent"
    if not (is_small or is_inconsistent) or not (solution.exact or (isinstance(problem, System) and is_small)):
        return []
    a, b = (problem.a, problem.b) if isinstance(problem, System) else exact_form(problem, limits)
    equations = _Equations(a, b, solution, display)
    blocks = equations.contradiction() if is_inconsistent else equations.consequences()
    if blocks and isinstance(problem, MatrixEquation) and not problem.is_vector:
        blocks.append(BY_ENTRIES)
    return blocks if is_inconsistent else blocks + equations.check()


def weighted(weights: Iterable[object], label: str, unit: str) -> str:
    """Return a sum such as 2 × (1) − (2), where `label` has {} for the number of each thing."""
    text = ""
    for k, (sign, size) in enumerate(map(signed, weights), 1):
        if size != ZERO:
            text += f" {sign} " if text else sign.strip("+")
            text += ("" if size == ONE else f"{plain(_factor(size), unit).replace(' ', '')} × ") + label.format(k)
    return text.replace("-", "−")


class _PutBack(NamedTuple):
    """One equation with the answer in it."""

    left: Expression
    equals: str
    total: object | None
    """What the left side comes to, if that is not the right side."""
    right: object

    def line(self, count: int) -> Expression:
        if self.total is None:
            chain = relation(self.left, self.equals, Row((number(self.right), Aside(Words("✓")))))
        else:
            chain = relation(self.left, self.equals, self.total, "≠", self.right)
        return Row((Row((Aside(Words(f"({count})")), Words(" "))), chain))


class _Equations:
    def __init__(self, a: Entries, b: Entries, solution: Solution, display: Display) -> None:
        self._a, self._b = a, b.select(lambda values: values.reshape(a.shape[0], -1))
        self._solution, self._display, self._unit = solution, display, display.spelling.unit
        self._has_sides = self._b.shape[1] > 1

    def contradiction(self) -> list[Block]:
        exact, sides = self._solution.exact, self._b.exact
        if not exact or exact.contradiction is None or sides is None:
            return []
        weights = exact.contradiction
        used = np.flatnonzero(weights)
        totals = weights[used] @ sides[used]
        if len(used) > MOST_STEPS + 1 or not digits.are_wieldy(weights, totals):
            return []
        side = int(np.flatnonzero(totals)[0])
        value = self._written(Entries(rounded(totals), lambda: totals))[side]
        sentence: Text = [
            f"For right-hand side {side + 1}, " * self._has_sides,
            Strong(weighted(weights, "({})", self._unit)),
            " gives ",
            Strong(f"0 = {self._display.spelling(value)}".replace("-", "−")),
            ", which no values can make true.",
        ]
        return [Section("Why there is no solution", [Paragraph(sentence), *self._added_up(weights, side, value)])]

    def _added_up(self, weights: Array, side: int, value: object) -> list[Block]:
        """Return the table of the equations that take part, if they are short."""
        used = np.flatnonzero(weights)
        a, b = (each.select(lambda values: values[used]) for each in (self._a, self._b))
        if len(used) == 1 or a.shape[1] > MOST_STEPS or not digits.are_wieldy(a.exact, b.exact):
            return []
        names = list(map(Name, self._solution.unknowns))
        rows: list[list[Text]] = [
            [
                f"({i + 1})",
                [combination(zip(left, names, strict=True))],
                [Row((Sign("="), number(right)))],
                [Row((Sign("×"), _factor(number(weights[i]))))],
            ]
            for i, left, right in zip(used.tolist(), self._written(a), self._written(b)[:, side], strict=True)
        ]
        rows.append(["Sum", [ZERO], [Row((Sign("="), number(value)))], ""])
        return [Table([], rows, "The equations that contradict each other", has_total=True)]

    def consequences(self) -> list[Block]:
        """Return a sentence for each equation that adds nothing."""
        a, b = self._a, self._b
        if not self._solution.exact or self._solution.rank == a.shape[0]:
            return []
        assert a.exact is not None and b.exact is not None
        sentences = [self._follows(i + 1, weights) for i, weights in consequences(a.exact, b.exact).items()]
        return [Paragraph(" ".join(sentences))] if sentences else []

    def _follows(self, equation: int, weights: Array) -> str:
        if not any(weights):
            return f"Equation ({equation}) says only 0 = 0."
        if not digits.are_wieldy(weights):
            return f"Equation ({equation}) follows from those before it."
        return f"Equation ({equation}) adds nothing: it is {weighted(weights, '({})', self._unit)}."

    def check(self) -> list[Block]:
        """Return each equation with the answer put in. The left side is worked out afresh."""
        if not (found := self._in_roots() or self._in_numbers()):
            return []
        lines = [each.line(count) for count, each in enumerate(found, 1)]
        blocks: list[Block] = [Paragraph("For the first right-hand side.", is_quiet=True)] if self._has_sides else []
        blocks.append(Formulas(lines, "Each equation with the answer put in"))
        what = "shortest solution" if self._solution.kind == "infinite" else "answer"
        return [Section(f"Check: put the {what} back in", blocks, "check", is_folded=True)]

    def _written(self, entries: Entries) -> Array:
        """Return the entries as they were typed, or rounded where they are long."""
        is_short = entries.exact is not None and digits.are_wieldy(entries.exact)
        return self._display.spelling.cells(entries) if is_short else digits.decimals(entries.dense, DIGITS)

    def _in_roots(self) -> list[_PutBack]:
        """Return nothing unless the one solution is given in square roots."""
        solution, a, b = self._solution, self._a, self._b
        if not (self._display.fractions and solution.kind == "unique" and solution.symbolic and in_roots(solution)):
            return []
        assert a.formulas is not None and b.formulas is not None
        values = np.reshape(np.asarray(solution.symbolic.cases[0].particular), (a.shape[1], -1))[:, 0]
        return [
            _PutBack(_products(left, values), "=", found if found - right else None, right)
            for left, found, right in zip(a.formulas, a.formulas @ values, b.formulas[:, 0], strict=True)
        ]

    @quietly
    def _in_numbers(self) -> list[_PutBack]:
        solution, exact, a, b = self._solution, self._solution.exact, self._a, self._b
        x, equals = solution.x.reshape(a.shape[1], -1)[:, 0], "≈"
        if exact and self._display.shows_exactly(exact.x, a.exact, b.exact):
            assert a.exact is not None and b.exact is not None
            values, equals = exact.x.reshape(a.shape[1], -1)[:, 0], "="
            totals = a.exact @ values
            holds = np.array([not miss for miss in totals - b.exact[:, 0]])
        else:
            sums, slack = a.dense @ x, 1e-12 * abs(a.dense).sum(axis=1) * abs(x).max()
            if not np.isfinite(slack).all():
                return []
            values, totals = digits.decimals(x, DIGITS), digits.decimals(sums, 15)
            holds = abs(sums - b.dense[:, 0]) <= slack
        lines = zip(self._written(a), totals, self._written(b)[:, 0], holds, strict=True)
        return [
            _PutBack(_products(left, values), equals, None if is_true else found, right)
            for left, found, right, is_true in lines
        ]


def _products(coefficients: Array, values: Array) -> Expression:
    """Return 3 · 2 + (−1): each value stands in the place of its unknown."""
    terms = zip(map(signed, coefficients), map(number, values), strict=True)
    return total(
        (sign, _factor(value) if size == ONE else Product((size, value), is_dotted=True))
        for (sign, size), value in terms
        if size != ZERO
    )


def _factor(value: Expression) -> Expression:
    return Fenced(value) if isinstance(value, Sum) else value
