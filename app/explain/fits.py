"""A fit in words and digits. The scatter of the data is told apart from the error of the arithmetic."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from app.errors import counted
from app.explain import constraints, digits
from app.problem.fit import Measurements, Regression
from app.problem.plain import shortened
from app.solver import Solution
from app.solver.arrays import Array
from app.solver.products import DoubledMatrix

VERDICT = "Least-squares fit"
ADJUSTED = "Adjusted values"
IN_FULL = "Values in full"
UNLIKELY = 0.001
"""The chance of so large a χ² below which the known deviations are doubted."""
MOST_CHECKED = 200
"""Rows on which the printed equation is checked."""
UNPRINTABLE = (
    "The terms cancel so far that these decimals do not give back the curve. "
    "Subtract a round number from the input in the model, as in (x - 2000), and fit again."
)


@dataclass
class Fitted:
    problem: Measurements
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
        matrix, size = (
            DoubledMatrix(terms.a[rows], terms.a_low[rows]),
            min(np.ptp(terms.b), np.finfo(float).max) or abs(terms.b[0]),
        )
        allowed = np.clip(0.01 * solution.residual_norm / math.sqrt(solution.shape[0]), 1e-9 * size, 1e-4 * size)
        for count in range(4, 18):
            texts = [digits.decimal(each, count) for each in solution.x]
            high = np.array([[float(text) for text in texts]])
            if not np.isfinite(high).all():
                continue
            low = np.array([[float(Decimal(text) - Decimal(float(text))) for text in texts]])
            residuals = matrix.residual(terms.b[None, rows], terms.b_low[None, rows], high, low)[0]
            if abs(residuals - solution.residuals[rows]).max() <= allowed:
                return texts, True
        return texts, False

    @property
    def level(self) -> str:
        return f"{digits.decimal(100 * self.fit.confidence, 12)}%"

    @cached_property
    def held(self) -> dict[int, str]:
        """For each unknown that the constraints leave no room, the words that say so."""
        given, errors = self.problem.constraints, self.fit.standard_errors
        fixed = constraints.pinned(given)
        on_bounds = {j: f"on its {side} bound" for j, side in constraints.bounds_met(given, self.solution).items()}
        if given and errors is not None and (self.problem.has_sigma or self.fit.residual_sd):
            fixed |= set(np.flatnonzero(errors == 0).tolist()) - on_bounds.keys()
        return on_bounds | dict.fromkeys(fixed, "fixed")

    @np.errstate(all="ignore")
    def misses(self) -> Array:
        """Return each row's residual without its weight. A model's row of weight 0 has none."""
        problem, residuals, roots = self.problem, self.solution.residuals, self.problem.terms.roots
        if roots is None:
            return residuals
        if isinstance(problem, Regression):
            return np.asarray(residuals / roots)
        plain: Array = problem.b.dense.ravel() - problem.a.doubles @ self.solution.x
        return np.asarray(np.where(roots > 0, residuals / roots, plain))

    def estimates(self) -> list[tuple[str, str, str | None]]:
        """Return each unknown's name, its value, and its standard error if it has one."""
        solution, errors = self.solution, self.fit.standard_errors
        sure = digits.trusted(solution)
        return [
            (name, *to_error(x, errors[j]))
            if errors is not None and 0 < errors[j] < math.inf and j not in self.held
            else (name, sure[j] if j in self.held or not isinstance(self.problem, Regression) else self.values[j], None)
            for j, (name, x) in enumerate(zip(solution.unknowns, solution.x, strict=True))
        ]

    def statistics(self) -> dict[str, str]:
        fit, found = self.fit, dict[str, str]()
        if fit.r_squared is not None and math.isfinite(fit.r_squared):
            nines = int(-math.log10(max(1 - fit.r_squared, 1e-13)))
            label = "R²" if self.problem.terms.has_constant else "R², about zero"
            found[label] = digits.decimal(round(fit.r_squared, 15), max(4, nines + 2))
        if fit.chi_squared is not None:
            found["χ²"] = digits.decimal(fit.chi_squared, 4)
            if fit.degrees_of_freedom:
                found["χ² per degree of freedom"] = digits.decimal(fit.chi_squared / fit.degrees_of_freedom, 4)
        if fit.residual_sd is not None:
            label = "Residual scatter, in σ" if self.problem.has_sigma else "Residual standard deviation"
            found[label] = digits.decimal(fit.residual_sd, 4)
        return found | {"Degrees of freedom": f"{fit.degrees_of_freedom:,}"}

    def basis(self) -> str:
        """Say what was fitted to."""
        problem, m = self.problem, self.solution.shape[0]
        source = shortened(problem.weights or "", 60)
        if isinstance(problem, Regression):
            how = f", with σ from {source}" if problem.has_sigma else f", weighted by {source}"
            return f"It was fitted to {counted(m, 'row')}{how * bool(source)}."
        return f"By {'weighted ' * (problem.terms.roots is not None)}least squares, from {counted(m, 'measurement')}."

    def scatter(self) -> str:
        fit, has_sigma = self.fit, self.problem.has_sigma
        if not (fit.degrees_of_freedom or has_sigma):
            return "No row is left over to estimate the scatter from, so there are no standard errors."
        if fit.standard_errors is None:
            if self.solution.rank == self.solution.shape[1] and not self.problem.constraints:
                return "The standard errors are past the range of doubles."
            return "The data do not fix every unknown, so there are no standard errors."
        if not (fit.residual_sd or has_sigma):
            return "Every row is met exactly, so the standard errors are 0."
        source = "the given σ" if has_sigma else "the scatter of the data"
        bounds = " An unknown on a bound counts as fixed." * bool(self.solution.active)
        return f"Each ± is one standard error, from {source}.{bounds}"

    def doubts(self) -> list[str]:
        """Errors from known deviations ignore the scatter, so a scatter that belies them must not be folded away."""
        chi_squared, freedom = self.fit.chi_squared, self.fit.degrees_of_freedom
        if chi_squared is None or not freedom or not chdtrc(freedom, chi_squared) < UNLIKELY:
            return []
        return [
            f"The data scatter more than their σ allow: χ² is {digits.decimal(chi_squared, 4)} for "
            f"{counted(freedom, 'degree')} of freedom. These errors are probably too small. "
            "Look in the residuals for a blunder or a pattern, and check σ."
        ]

    def arithmetic(self, as_fractions: bool = False) -> str:
        """A fit's terms are not rounded to doubles, so its condition number costs it no digits."""
        sentence = digits.trust_sentence(replace(self.solution, condition_number=None), as_fractions)
        return f"Under “{IN_FULL}”, {sentence[0].lower()}{sentence[1:]}"


def to_error(value: float, error: float) -> tuple[str, str]:
    """Round an error to two digits, and its value to the same place."""
    return to_place_of(value, error), _text(Decimal(f"{error:.1e}"))


def to_place_of(value: float, error: float) -> str:
    """Round a value at the second digit of an error."""
    if not math.isfinite(value):
        return str(value)
    finest = Decimal(value).adjusted() - digits.MOST_DIGITS + 1 if value else -400
    return _text(Decimal(value).quantize(Decimal(1).scaleb(max(Decimal(f"{error:.1e}").adjusted() - 1, finest))))


def _text(value: Decimal) -> str:
    if not value:
        return f"{abs(value):f}" if -6 <= value.adjusted() < 0 else "0"
    return f"{value:{'f' if -5 <= value.adjusted() < 7 else 'e'}}".replace("e+", "e")
