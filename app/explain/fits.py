"""A fit in words and digits. The scatter of the data is told apart from the error of the arithmetic."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from app.errors import counted
from app.explain import digits
from app.problem.fit import Regression
from app.solver import Solution
from app.solver.products import DoubledMatrix

VERDICT = "Least-squares fit"
MOST_CHECKED = 200
"""Rows on which the printed equation is checked."""
UNPRINTABLE = (
    "The terms cancel so far that these decimals do not give back the curve. "
    "Subtract a round number from the input in the model, as in (x - 2000), and fit again."
)


@dataclass
class Fitted:
    problem: Regression
    solution: Solution

    def __post_init__(self) -> None:
        assert self.solution.fit
        self.fit = self.solution.fit
        self.values, self.gives_curve = self._printed()

    @np.errstate(all="ignore")
    def _printed(self) -> tuple[list[str], bool]:
        """Return the shortest decimals that move the curve by little beside the scatter, and whether any do."""
        terms, solution = self.problem.terms, self.solution
        rows = np.linspace(0, len(terms.b) - 1, min(len(terms.b), MOST_CHECKED)).astype(int)
        matrix, size = DoubledMatrix(terms.a[rows], terms.a_low[rows]), np.ptp(terms.b) or abs(terms.b[0])
        allowed = np.clip(0.01 * solution.residual_norm / math.sqrt(len(terms.b)), 1e-9 * size, 1e-4 * size)
        for count in range(4, 18):
            texts = [digits.decimal(each, count) for each in solution.x]
            high = np.array([[float(text) for text in texts]])
            low = np.array([[float(Decimal(text) - Decimal(float(text))) for text in texts]])
            residuals = matrix.residual(terms.b[None, rows], terms.b_low[None, rows], high, low)[0]
            if abs(residuals - solution.residuals[rows]).max() <= allowed:
                return texts, True
        return texts, False

    @cached_property
    def equation(self) -> str:
        """With decimals for the unknowns, in a form that can be pasted elsewhere."""
        return self.problem.equation(dict(zip(self.solution.unknowns, self.values, strict=True)))

    def estimates(self) -> list[tuple[str, str, str | None]]:
        """Return each coefficient's name, its value, and its standard error if the data can tell that."""
        names, errors = self.solution.unknowns, self.fit.standard_errors
        if errors is None or not errors.all():
            return [(name, value, None) for name, value in zip(names, self.values, strict=True)]
        return [(name, *_to_error(x, error)) for name, x, error in zip(names, self.solution.x, errors, strict=True)]

    def statistics(self) -> dict[str, str]:
        fit, found = self.fit, dict[str, str]()
        if fit.r_squared is not None:
            nines = int(-math.log10(max(1 - fit.r_squared, 1e-13)))
            label = "R²" if self.problem.terms.has_constant else "R², about zero"
            found[label] = digits.decimal(round(fit.r_squared, 15), max(4, nines + 2))
        if fit.residual_sd is not None:
            found["Residual standard deviation"] = digits.decimal(fit.residual_sd, 4)
        return found | {"Degrees of freedom": f"{fit.degrees_of_freedom:,}"}

    def basis(self) -> str:
        """Say what the model was fitted to."""
        weights = self.problem.weights
        return counted(self.solution.shape[0], "row") + (f", weighted by {weights}" if weights else "")

    def scatter(self) -> str:
        if not self.fit.degrees_of_freedom:
            return "No row is left over to estimate the scatter from, so there are no standard errors."
        if self.fit.standard_errors is None:
            return "The data do not fix every coefficient, so there are no standard errors."
        if not self.fit.residual_sd:
            return "The model passes through every point, so the standard errors are 0."
        return "Each ± is one standard error. It comes from the scatter of the data about the model."

    def arithmetic(self, as_fractions: bool = False) -> str:
        """A fit's terms are not rounded to doubles, so its condition number costs it no digits."""
        return digits.trust_sentence(replace(self.solution, condition_number=None), as_fractions)


def _to_error(value: float, error: float) -> tuple[str, str]:
    """Round an error to two digits, and its value to the same place."""
    rounded = Decimal(f"{error:.1e}")
    place = max(rounded.adjusted() - 1, Decimal(value).adjusted() - digits.MOST_DIGITS + 1 if value else -400)
    pair = Decimal(value).quantize(Decimal(1).scaleb(place)), rounded
    first, second = (f"{each:{'f' if -5 <= each.adjusted() < 7 else 'e'}}" if each else "0" for each in pair)
    return first.replace("e+", "e"), second.replace("e+", "e")
