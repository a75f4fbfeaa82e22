"""What the page says in the user's own equations: which contradict, which add nothing, and that the answer fits."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from app.explain import digits
from app.explain.cases import in_roots
from app.explain.spelling import Spelling
from app.limits import Limits
from app.numbers.formula import Value, formula_text
from app.numbers.rational import ONE
from app.problem.entries import Entries, rounded
from app.reading import Problem, System
from app.render.typesetting.mathml import bracketed, combination, factor, name, number, row, sign, summands, tag
from app.render.typesetting.plain import of_equations
from app.render.typesetting.trees import formula, tree
from app.solver import Solution
from app.solver.arrays import Array
from app.solver.by_hand.reasons import consequences
from app.solver.by_hand.rotations import MOST_STEPS
from app.solver.doubles.factorization import quietly
from app.solver.matrix_equations.kronecker import exact_form
from app.web.pages.display import Display

DIGITS = 6


@dataclass(frozen=True)
class Contradiction:
    weights: str
    total: str
    side: int | None
    """Counted from 1, if there are several."""
    lines: list[tuple[int, Markup, Markup, Markup]]
    """The number, the two sides and the weight of each equation that takes part; none if they are too many."""


class PutBack(NamedTuple):
    """One equation with the answer in it."""

    left: list[Markup]
    equals: str
    total: Markup | None
    """What the left side comes to, if that is not the right side."""
    right: Markup


def why_view(problem: Problem, solution: Solution, display: Display, limits: Limits) -> "WhyView | None":
    """A matrix equation stands for one equation in each entry. Of a large system only a contradiction is told."""
    is_small = max(solution.shape) <= MOST_STEPS and solution.x.size <= MOST_STEPS**2
    if not (is_small or (solution.exact and solution.kind == "inconsistent")):
        return None
    if isinstance(problem, System):
        return WhyView(problem.a, problem.b, solution, display, is_small)
    return WhyView(*exact_form(problem, limits), solution, display, is_small) if solution.exact else None


class WhyView:
    def __init__(self, a: Entries, b: Entries, solution: Solution, display: Display, is_small: bool) -> None:
        self._a, self._b = a, b.select(lambda values: values.reshape(a.shape[0], -1))
        self._solution, self._display, self._is_small = solution, display, is_small
        self.has_sides = self._b.shape[1] > 1

    def _written(self, entries: Entries) -> Array:
        """Return the entries as they were typed, or rounded where they are long."""
        is_short = entries.exact is not None and digits.are_wieldy(entries.exact)
        return self._display.spelling.cells(entries) if is_short else digits.decimals(entries.dense, DIGITS)

    def contradiction(self) -> Contradiction | None:
        exact, sides = self._solution.exact, self._b.exact
        if not exact or exact.contradiction is None or sides is None:
            return None
        weights = exact.contradiction
        used = np.flatnonzero(weights)
        totals = weights[used] @ sides[used]
        if len(used) > MOST_STEPS + 1 or not digits.are_wieldy(weights, totals):
            return None
        side, lines = int(np.flatnonzero(totals)[0]), []
        a, b = (each.select(lambda values: values[used]) for each in (self._a, self._b))
        if len(used) > 1 and a.shape[1] <= MOST_STEPS and digits.are_wieldy(a.exact, b.exact):
            names = list(map(name, self._solution.unknowns))
            for i, left, right in zip(used.tolist(), self._written(a), self._written(b)[:, side], strict=True):
                lines.append((i + 1, combination(zip(left, names, strict=True)), number(right), factor(weights[i])))
        spelled = self._display.spelling
        total = spelled(self._written(Entries(rounded(totals), lambda: totals))[side]).replace("-", "−")
        return Contradiction(spelled(of_equations(weights)), total, side + 1 if self.has_sides else None, lines)

    def consequences(self) -> list[str]:
        """Return a sentence for each equation that adds nothing."""
        solution, a, b = self._solution, self._a, self._b
        if not (self._is_small and solution.exact) or solution.kind == "inconsistent" or solution.rank == a.shape[0]:
            return []
        assert a.exact is not None and b.exact is not None
        return [
            _follows(i + 1, weights, self._display.spelling) for i, weights in consequences(a.exact, b.exact).items()
        ]

    def check(self) -> list[list[Markup]]:
        """Return each equation with the answer put in. The left side is worked out afresh."""
        if not self._is_small or self._solution.kind == "inconsistent":
            return []
        lines = []
        for i, ((first, *rest), equals, total, right) in enumerate(self._in_roots() or self._in_numbers(), 1):
            ending = [right, tag("mtext", "✓", kind="aside")] if total is None else [total, sign("≠"), right]
            lines.append([tag("mtext", f"({i})", kind="label") + row(first), *rest, row(sign(equals), *ending)])
        return lines

    def _in_roots(self) -> list[PutBack]:
        """Return nothing unless the page gives the one solution in square roots."""
        solution, a, b = self._solution, self._a, self._b
        if not (self._display.fractions and solution.kind == "unique" and solution.symbolic and in_roots(solution)):
            return []
        assert a.formulas is not None and b.formulas is not None
        values = np.reshape(np.asarray(solution.symbolic.cases[0].particular), (a.shape[1], -1))[:, 0]
        return [
            PutBack(
                summands(_root_product(each, value) for each, value in zip(left, values, strict=True) if each),
                "=",
                formula(tree(total)) if total - right else None,
                formula(tree(right)),
            )
            for left, total, right in zip(a.formulas, a.formulas @ values, b.formulas[:, 0], strict=True)
        ]

    @quietly
    def _in_numbers(self) -> list[PutBack]:
        solution, exact, a, b = self._solution, self._solution.exact, self._a, self._b
        x, equals = solution.x.reshape(a.shape[1], -1)[:, 0], "≈"
        if exact and self._display.fractions and digits.are_wieldy(exact.x, a.exact, b.exact):
            assert a.exact is not None and b.exact is not None
            values, equals = exact.x.reshape(a.shape[1], -1)[:, 0], "="
            sums = a.exact @ values
            totals, holds = sums, np.array([not miss for miss in sums - b.exact[:, 0]])
        else:
            sums, slack = a.dense @ x, 1e-12 * abs(a.dense).sum(axis=1) * abs(x).max()
            if not np.isfinite(slack).all():
                return []
            values, totals = digits.decimals(x, DIGITS), digits.decimals(sums, 15)
            holds = abs(sums - b.dense[:, 0]) <= slack
        lines = zip(self._written(a), totals, self._written(b)[:, 0], holds, strict=True)
        return [
            PutBack(_products(left, values), equals, None if is_true else number(total), number(right))
            for left, total, right, is_true in lines
        ]


def _products(coefficients: Array, values: Array) -> list[Markup]:
    return summands(
        (each, factor(value) if str(each) in ("1", "-1") else row(sign("⋅"), factor(value)))
        for each, value in zip(coefficients, values, strict=True)
    )


def _root_product(coefficient: Value, value: Value) -> tuple[int, Markup]:
    """Return the sign of a term, and the rest of it."""
    is_negative = formula_text(coefficient)[0] == "-"
    size = -coefficient if is_negative else coefficient
    product = _root_factor(value) if size == ONE else row(_root_factor(size), sign("⋅"), _root_factor(value))
    return -1 if is_negative else 1, product


def _root_factor(value: Value) -> Markup:
    whole = tree(value)
    return bracketed(formula(whole)) if whole.kind == "sum" or formula_text(value)[0] == "-" else formula(whole)


def _follows(equation: int, weights: Array, spelled: Spelling) -> str:
    if not any(weights):
        return f"Equation ({equation}) says only 0 = 0."
    if not digits.are_wieldy(weights):
        return f"Equation ({equation}) follows from those before it."
    return f"Equation ({equation}) adds nothing: it is {spelled(of_equations(weights))}."
