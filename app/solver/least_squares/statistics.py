"""What the scatter of the data says about a fit: covariance, intervals, p-values and predictions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from app.numbers.matrices import objects
from app.numbers.rational import of_double, to_float
from app.problem.fit import Point, Terms
from app.solver.arrays import EPS, Array
from app.solver.doubles.factorization import quietly
from app.solver.least_squares.estimate import Estimate
from app.solver.least_squares.face import Face, in_doubles
from app.solver.products import lengths, total_length
from app.solver.solution import MOST_NULL_SPACE, Fit, Prediction, Solution


@dataclass(frozen=True)
class Inference:
    has_sigma: bool = False
    is_model: bool = False
    confidence: float = 0.95
    points: Sequence[Point] = ()


@dataclass
class Statistics:
    """`estimate` is that of the unknowns that the face leaves free, and `x` is the whole answer in fractions."""

    terms: Terms
    solution: Solution
    estimate: Estimate
    face: Face
    x: Array
    asked: Inference

    def __post_init__(self) -> None:
        rows = len(self.terms.b) if self.terms.roots is None else int(np.count_nonzero(self.terms.roots))
        self.freedom, tail = rows - self.estimate.solution.rank, (1 - self.asked.confidence) / 2
        self.deviation = self.solution.residual_norm / math.sqrt(self.freedom) if self.freedom > 0 else None
        self.scale = None if not self.estimate.whitened else 1.0 if self.asked.has_sigma else self.deviation
        self.quantile = -float(special.ndtri(tail) if self.asked.has_sigma else special.stdtrit(self.freedom, tail))

    def fit(self) -> Fit:
        norm, x, errors = self.solution.residual_norm, self.solution.x, self._errors
        return Fit(
            self.freedom,
            self.deviation,
            errors,
            self._r_squared() if self.asked.is_model else None,
            chi_squared=norm * norm if self.asked.has_sigma and norm * norm < math.inf else None,
            covariance=None if errors is None else self._covariance(errors),
            intervals=None if errors is None else _finite(x[:, None] + np.outer(errors, [-1, 1]) * self.quantile),
            p_values=None if errors is None else self._p_values(errors),
            predictions=list(map(self._prediction, self.asked.points)) if self.asked.points else None,
            confidence=self.asked.confidence,
            margins=None if errors is None else self._margins,
        )

    @cached_property
    def _root(self) -> Array:
        """The covariance is this times its transpose."""
        assert self.estimate.whitened and self.scale is not None
        return self.scale * self.estimate.whitened(self.face.directions())

    @cached_property
    def _errors(self) -> Array | None:
        return None if self.scale is None else _finite(_lengths(self._root))

    def _covariance(self, errors: Array) -> Array | None:
        """A correlation within rounding of zero is zero."""
        if len(self._root) ** 2 > MOST_NULL_SPACE:
            return None
        whole = self._root @ self._root.T
        is_noise = abs(whole) < 4 * EPS * np.outer(errors, errors)
        return _finite(np.where(is_noise, 0.0, whole))

    def _p_values(self, errors: Array) -> Array:
        scores = -abs(self.solution.x) / errors
        tails = special.ndtr(scores) if self.asked.has_sigma else special.stdtr(self.freedom, scores)
        return np.where(self.face.directions()[0].any(axis=1), 2 * tails, np.nan)

    def _spread(self, rows: Array) -> Array:
        """Return the standard error of each row of fractions times x."""
        assert self.estimate.whitened and self.scale is not None
        return self.scale * _lengths(self.estimate.whitened(in_doubles(self.face.along(rows))))

    @quietly
    def _margins(self, rows: Array) -> Array:
        is_finite = np.asarray(np.isfinite(rows).all(axis=1))
        exact = objects(map(of_double, np.where(is_finite[:, None], rows, 0.0).ravel().tolist()), rows.shape)
        return np.where(is_finite, self.quantile * self._spread(exact), np.nan)

    def _prediction(self, point: Point) -> Prediction:
        value = to_float(point.terms @ self.x + point.constant)
        if self.scale is None:
            return Prediction(value, None, None)
        error = float(self._spread(point.terms[None])[0])
        new = None if self.asked.has_sigma else self._around(value, math.hypot(error, self.scale))
        return Prediction(value, self._around(value, error), new)

    def _around(self, value: float, error: float) -> tuple[float, float] | None:
        margin = self.quantile * error
        return (value - margin, value + margin) if math.isfinite(abs(value) + margin) else None

    def _r_squared(self) -> float | None:
        terms, power = self.terms, math.frexp(float(abs(self.terms.b).max()))[1]
        roots = np.ones(len(terms.b)) if terms.roots is None else terms.roots / terms.roots.max()
        varying, rest = np.ldexp(terms.b, -power), np.ldexp(terms.b_low, -power)
        size, direction = total_length(varying), roots / total_length(roots)
        for _ in range(2 * terms.has_constant):  # The second pass takes away what rounding the mean left.
            varying, rest = (varying - (varying @ direction) / total_length(roots) * roots) + rest, rest * 0
        if (total := total_length(varying)) <= 2.0**-100 * size:
            return None
        return 1 - min(float(np.ldexp(self.solution.residual_norm, -power)) / total, 1e150) ** 2


def _lengths(rows: Array) -> Array:
    return lengths(rows) if rows.size else np.zeros(len(rows))


def _finite(values: Array) -> Array | None:
    return values if np.isfinite(values).all() else None
