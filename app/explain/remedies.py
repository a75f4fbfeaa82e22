"""The choices that go with the solver's warnings. One is offered only where it can work, and would change something."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from app.errors import Choice, GivensError, Notice
from app.limits import Limits
from app.options import Options
from app.problem import Problem
from app.problem.entries import Entries
from app.problem.fit import Regression
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.solver import Solution
from app.solver.exact.budget import choose_exact, fits_exact
from app.solver.matrix_equations.kronecker import exact_form
from app.solver.tasks import TASKS, Findings

NOISE_DIGITS = (3, 6, 12)
MOST_EXAMINED = 10_000
"""Entries past which it costs too much to find out whether exact arithmetic would take them."""
ALIKE_TERMS = (
    "The model's terms are nearly dependent, so the data fix the curve far better than any one coefficient. "
    "Remove a term, or subtract a round number from a column that is far from zero, as in (x - 2000)."
)
"""For a fit, a tolerance is no remedy: it would change the curve."""


Answer = TypeVar("Answer", Solution, Findings)


def with_remedies(problem: Problem, answer: Answer, options: Options, limits: Limits) -> Answer:
    if not answer.warnings:
        return answer
    return replace(answer, warnings=list(map(Remedies(problem, answer, options, limits).offered, answer.warnings)))


@dataclass
class Remedies:
    problem: Problem
    solution: Solution | Findings
    options: Options
    limits: Limits

    def offered(self, notice: Notice) -> Notice:
        if isinstance(self.problem, Regression) and notice.code == "ill_conditioned":
            return replace(notice, message=ALIKE_TERMS)
        choices = [choice for remedy in REMEDIES.get(notice.code, ()) for choice in remedy(self)]
        return replace(notice, choices=(*notice.choices, *choices))

    def exactly(self) -> list[Choice]:
        is_exact = self.solution.is_exact if isinstance(self.solution, Findings) else self.solution.exact
        is_open = self.options.rank_tolerance is None and not is_exact
        return [Choice("Solve exactly", {"exact": True})] if is_open and self._can_be_exact else []

    def as_noisy(self) -> list[Choice]:
        """Offer the tolerances that may cut off a further direction. The condition number may be 10 times off."""
        problem, solution = self.problem, self.solution
        if not isinstance(problem, MatrixEquation) and any(TASKS[task].needs_exact for task in problem.tasks):
            return []
        is_whole = not isinstance(problem, MatrixEquation) or len(problem.terms) > 1
        if is_whole and math.prod(solution.shape) > self.limits.max_dense_entries:
            return []
        least = max(self.options.rank_tolerance or 0, 0.1 / (solution.condition_number or math.inf))
        tolerances = {digits: float(f"1e-{digits}") for digits in NOISE_DIGITS}
        return [
            Choice(f"My entries are good to {digits} digits", {"rank_tolerance": tolerance})
            for digits, tolerance in tolerances.items()
            if tolerance > least
        ]

    def other_tolerance(self) -> list[Choice]:
        if not self.options.rank_tolerance:
            return self.as_noisy()
        lower = float(f"{self.options.rank_tolerance / 1000:.3g}")
        return [Choice(f"Lower the tolerance to {lower:g}", {"rank_tolerance": lower})] if lower > 1e-16 else []

    @cached_property
    def _can_be_exact(self) -> bool:
        problem, (m, n) = self.problem, self.solution.shape
        if max(m * n, self.solution.residuals.size if isinstance(self.solution, Solution) else 0) > MOST_EXAMINED:
            return False
        try:
            fits_exact(n, m * n, True, self.limits)
            if isinstance(problem, MatrixEquation):
                a, b = exact_form(problem, self.limits)
            else:
                a, b = problem.a, problem.b if isinstance(problem, System) else Entries(np.zeros(m))
            return choose_exact(a, b, True, self.limits)[0]
        except GivensError:
            return False


REMEDIES: dict[str, tuple[Callable[[Remedies], list[Choice]], ...]] = {
    "ill_conditioned": (Remedies.as_noisy,),
    "rank_estimated": (Remedies.exactly, Remedies.other_tolerance),
    "unverified": (Remedies.exactly,),
    "exact_skipped": (Remedies.exactly,),
}
