"""Solve L₁ X R₁ + L₂ X R₂ = C in cubic time, refined against the equation as given.

The rows and columns of X are first scaled by powers of two, so that mixed units are not taken for singularity.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy.linalg

from app.limits import Limits
from app.problem.matrix_equation import MatrixEquation
from app.solver import notices
from app.solver.arrays import EPS, LEAST_DOUBLE, Array, dense, exponents, identity_factor, shift
from app.solver.doubles.condition import norm_estimate
from app.solver.doubles.full_rank import HIGHEST_CONDITION, require_range
from app.solver.doubles.scaling import BALANCED
from app.solver.kernels.progress import judge
from app.solver.matrix_equations.kronecker import Doubled, doubled
from app.solver.matrix_equations.one_term import column_bound, data_error
from app.solver.matrix_equations.pencils import Reduction, reduction
from app.solver.products import DoubledMatrix, accumulate, total_length
from app.solver.solution import Solution
from app.solver.split import SplitMatrix
from app.solver.verdicts import with_rounded_input


def has_two_square_terms(equation: MatrixEquation) -> bool:
    terms = equation.terms
    is_square = all(side.shape[0] == side.shape[1] for term in terms for side in (term.left, term.right))
    return len(terms) == 2 and is_square and terms[0].transposed == terms[1].transposed


@dataclass
class _Operator:
    """X ↦ Σ L X R."""

    lefts: list[DoubledMatrix]
    rights: list[DoubledMatrix]

    @cached_property
    def reduction(self) -> Reduction:
        return reduction(self._highs(self.lefts), self._highs(self.rights))

    @cached_property
    def _adjoint(self) -> Reduction:
        return self.reduction.adjoint()

    @cached_property
    def term_sizes(self) -> float:
        """At least about the sum of the terms' norms, to which rounding errors are proportional."""
        return sum(
            _norm(left) * _norm(right) for left, right in zip(*map(self._highs, (self.lefts, self.rights)), strict=True)
        )

    @staticmethod
    def _highs(side: list[DoubledMatrix]) -> tuple[Any, Any]:
        return side[0].high, side[1].high

    def solve(self, c: Array, adjoint: bool = False) -> Array:
        return (self._adjoint if adjoint else self.reduction).solve(c)

    def times(self, x: Array, adjoint: bool) -> Array:
        pairs = [[side.conj().T for side in pair] for pair in self._factors] if adjoint else self._factors
        return np.asarray(sum(_product(_product(left, x), right) for left, right in pairs))

    @cached_property
    def _factors(self) -> list[list[Any]]:
        return [[_as_power(side) or side.high for side in pair] for pair in zip(self.lefts, self.rights, strict=True)]

    def norm(self, invert: bool, weights: Array | float = 1.0) -> float:
        """Estimate the 2-norm of the operator or its inverse, for an X and a C that are `weights` times these.

        Each product with the inverse is a whole solve, so it gets only the four that show the order of magnitude.
        """
        shape, apply = (self.lefts[0].high.shape[0], self.rights[0].high.shape[0]), self.solve if invert else self.times

        def operator(v: Array, adjoint: bool) -> Array:
            scale = 1 / weights if adjoint else weights
            return (apply(v.reshape(shape) / scale, adjoint) * scale).reshape(1, -1)

        return norm_estimate(operator, math.prod(shape), self.lefts[0].high.dtype, 4 if invert else 16)


def _as_power(matrix: DoubledMatrix) -> np.float64 | None:
    """Return the power of two that a scaled identity is, as most equations have two. Its products are exact."""
    factor = identity_factor(dense(matrix.high))
    if factor.imag or math.frexp(factor.real)[0] != 0.5:
        return None
    return np.float64(factor.real) if matrix.low is None or not dense(matrix.low).any() else None


def _product(left: Any, right: Any) -> Any:
    return left @ right if left.ndim and right.ndim else left * right


class _ScaledIdentity(SplitMatrix):
    def subtract(self, high: Array, low: Array, x: Array, x_low: Array) -> None:
        for part in (x, x_low):
            accumulate(high, low, np.multiply(part, -self.high[0, 0], order="C"))


def _split(matrix: DoubledMatrix, levels: int) -> SplitMatrix:
    return (_ScaledIdentity if _as_power(matrix) else SplitMatrix)(matrix, levels)


def _norm(matrix: Array) -> float:
    def operator(v: Array, adjoint: bool) -> Array:
        return np.asarray(v @ matrix.conj() if adjoint else v @ matrix.T)

    return norm_estimate(operator, len(matrix), matrix.dtype)


class _Residuals:
    def __init__(self, operator: _Operator, c: tuple[Array, Array], levels: int) -> None:
        self._c = c
        self._pairs = [
            (_split(left, levels), _split(right.map(lambda part: dense(part).T), levels))
            for left, right in zip(operator.lefts, operator.rights, strict=True)
        ]
        self.noise = sum(each.noise for each in self._pairs[0])

    def at(self, x: Array, x_low: Array) -> Array:
        high, low = (part.T.copy() for part in self._c)
        for left, right in self._pairs:
            product, product_low = np.zeros((2, *x.shape), x.dtype)
            right.subtract(product, product_low, -x, -x_low)
            left.subtract(high, low, product.T, product_low.T)
        return high.T


def solve_two_terms(equation: MatrixEquation, dtype: np.dtype[Any], limits: Limits) -> Solution | None:
    """Return the one solution, or None if doubles cannot tell the equation from a singular one."""
    given = [[doubled(side, dtype, limits) for side in term.sides()] for term in equation.terms]
    c = doubled(equation.constant, dtype, limits)
    rows, columns = (_balancing([pair[k] for pair in given]) for k in range(2))
    tops = [
        [
            int((exponents(side.high) + own - own[:, None]).max())
            for side, own in zip(pair, (rows, columns), strict=True)
        ]
        for pair in given
    ]
    power = max(map(sum, tops))
    lefts = [_scaled(pair[0], rows, left) for pair, (left, _) in zip(given, tops, strict=True)]
    rights = [_scaled(pair[1], columns, power - left) for pair, (left, _) in zip(given, tops, strict=True)]
    operator, powers = _Operator(lefts, rights), rows[:, None] - columns
    inverse_norm = operator.norm(invert=True)
    condition = operator.term_sizes * inverse_norm
    growth = operator.reduction.left.growth + operator.reduction.right.growth
    rate = 2 * EPS * math.sqrt(sum(c.high.shape)) * growth * condition
    if not rate < 0.5:
        return None
    size = int((exponents(c.high) - powers).max()) if c.high.any() else 0
    sides = shift(c.high, -powers - size), shift(np.zeros_like(c.high) if c.low is None else c.low, -powers - size)
    residuals = _Residuals(operator, sides, levels=4 if np.ptp(powers) else 2 if condition < 1e4 else 3)
    weights = np.ldexp(1.0, powers - powers.max())
    y, error = _refined(operator, residuals, sides[0], weights, rate, residuals.noise * condition)
    x = shift(y, powers + size - power)
    require_range(x.reshape(1, -1), np.array([y.any()]))
    error += data_error([c, *given[0], *given[1]], condition, True) * abs(y).max()
    errors = shift(np.full(len(columns), error), rows.max() - columns + size - power) + LEAST_DOUBLE * y.any()
    misfit = np.nan_to_num(shift(residuals.at(y, np.zeros_like(y)), powers + size))
    unscaled = operator.norm(False, weights) * (operator.norm(True, weights) if np.ptp(powers) else inverse_norm)
    if equation.terms[0].transposed:
        x, errors = x.T, np.full(len(x), errors.max())
    bound = column_bound(x, errors) if error < math.inf else None
    solution = Solution(
        kind="unique",
        shape=(x.size, x.size),
        rank=x.size,
        x=x + 0.0,
        null_space=np.empty((0, *x.shape), dtype),
        residuals=misfit,
        residual_norm=total_length(misfit),
        condition_number=max(1.0, unscaled) if unscaled < HIGHEST_CONDITION else HIGHEST_CONDITION,
        error_bound=bound,
        warnings=notices.about_condition(condition) + notices.about_bound(bound, True),
    )
    noise = max(side.noise * len(side.high) for pair in given for side in pair)
    return with_rounded_input(solution, noise * condition) if noise else solution


def _balancing(pair: list[Doubled]) -> Array:
    """Return the exponents of a D that evens out the rows and columns of D⁻¹ M D, for both matrices."""
    sizes: Array = np.add(*(abs(each.high) / (abs(each.high).max() or 1) for each in pair))
    np.fill_diagonal(sizes, 0)
    _, (scales, _) = scipy.linalg.matrix_balance(sizes, permute=False, separate=True)
    powers = np.frexp(scales)[1]
    return np.asarray(powers * (np.ptp(powers) > BALANCED))


def _scaled(matrix: Doubled, own: Array, power: int) -> DoubledMatrix:
    return DoubledMatrix(matrix.high, matrix.low).map(lambda part: shift(dense(part), own - own[:, None] - power))


def _refined(
    operator: _Operator, residuals: _Residuals, c: Array, weights: Array, least_rate: float, floor: float
) -> tuple[Array, float]:
    """Correct until every column has all its digits, as `Refinement` does. Return X and its error's 2-norm."""
    x = np.ascontiguousarray(operator.solve(c))
    x_low, previous, rate = np.zeros_like(x), np.array([total_length(x)]), np.array([least_rate])
    for _ in range(60):
        step = np.ascontiguousarray(operator.solve(residuals.at(x, x_low)))
        size = np.array([total_length(step)])
        helps, goes_on, error = judge(size, previous, np.array([floor * total_length(x)]), rate)
        if helps[0]:
            accumulate(x, x_low, step)
        previous, least = size, ((abs(x) * weights).max(axis=0) / weights.max(axis=0)).min()
        if not goes_on[0] or error[0] <= EPS / 2 * least:
            break
    noise = (abs(x) <= error[0]) & (abs(x) <= 1024 * abs(step)) & (error[0] < math.inf)
    return np.where(noise, 0, x), float(error[0] * (1 + noise.any()))
