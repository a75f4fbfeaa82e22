"""From a triangle to a `Solution`: its rank, x, and what the gathered error can have done to x."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from app.errors import Notice
from app.limits import DEFAULT_LIMITS, Limits
from app.solver import notices
from app.solver.arrays import EPS, LEAST_DOUBLE, Array
from app.solver.doubles.factorization import Factorization, quietly
from app.solver.kernels.pivoted import pivot_columns
from app.solver.kernels.triangular import solve_packed
from app.solver.kernels.update import rotate_in
from app.solver.products import lengths, total_length
from app.solver.qr.dense import dense_qr
from app.solver.running.state import Triangle
from app.solver.solution import Solution, kind_of
from app.solver.verdicts import following_bound

NO_DIGITS = Notice(
    "unverified",
    "There is no error bound, because the rounding that the triangle has gathered could change every digit. "
    "Remove a column that nearly repeats others, or solve with all the rows at once.",
)


class Answer:
    """Rows of the triangle that are only noise are cut off, and the ordinary solver takes the others."""

    @quietly
    def __init__(self, triangle: Triangle, tolerance: float | None = None, limits: Limits = DEFAULT_LIMITS) -> None:
        self.triangle, self.n, self.sizes = triangle, triangle.n, triangle.lengths()
        self.units = np.where(self.sizes > 0, self.sizes, 1.0)[:-1]
        faintest = self.sizes[self.sizes > 0].min(initial=math.inf)
        self.moved = triangle.moved + LEAST_DOUBLE * 8 * (triangle.rows + self.n) / faintest  # What underflow took.
        self.likely = 4 * math.sqrt(EPS * (self.moved + self.n * EPS))
        """Roundings seldom all point one way, so they add up to about this, where `moved` is the worst."""
        kept, rest = self._cut()
        (high, low), (side, side_low) = (np.ascontiguousarray(each) for each in (kept[:, :, :-1], kept[:, :, -1]))
        self.factors = Factorization(high, limits, tolerance, low)
        self.refined = self.factors.refine(side[None], side_low[None], EPS**1.5)
        self.inner = self.factors.assess(side, self.refined)
        self.x, self.rank = self.inner.x, self.inner.rank
        self.residual = math.hypot(rest, self.inner.residual_norm if self.rank < len(high) else 0.0)

    def _cut(self) -> tuple[Array, float]:
        """Return as many equations as there are independent columns, and the length of the rest of b."""
        parts, n = self.triangle.parts, self.n
        negligible, order = self.likely + total_length(self.triangle.blur[:-1] / self.units), np.empty(n, np.int64)
        rank = pivot_columns(parts[0, :n, :n] / self.units, negligible, 1.0, order)
        rank = min(rank, self.triangle.rows)
        if rank == 0:
            return np.zeros((2, 1, n + 1)), float(self.sizes[-1])
        if rank < n:
            columns, turned = np.r_[order[:rank], np.setdiff1d(np.arange(n + 1), order[:rank])], np.zeros(parts.shape)
            rotate_in(turned, parts.take(columns, axis=2))
            parts = turned.take(np.argsort(columns), axis=2)
        return parts[:, :rank], total_length(parts[0, rank:, n])

    @cached_property
    def inverse(self) -> Array:
        """R⁻¹ for columns of length 1, if the rank is full."""
        r, columns = self.triangle.parts[0, :-1, :-1] / self.units, np.eye(self.n)
        solve_packed(r[np.triu_indices(self.n)], columns, False)
        return columns.T

    @cached_property
    def spreads(self) -> Array:
        """The lengths of the rows of `inverse`."""
        return lengths(self.inverse)

    def terms(self, sizes: Array) -> float:
        """Return the most that columns of these lengths can add to the residual."""
        return float(sizes[:-1] @ abs(self.x) + sizes[-1])

    @cached_property
    def _blurred(self) -> float:
        return float(self.spreads @ (self.triangle.blur[:-1] / self.units))

    def rate(self, moved: float) -> float:
        """Return a bound on ‖I - R⁻ᵀAᵀA R⁻¹‖."""
        spread = moved * float(self.spreads.sum())
        return spread * (2 + spread) + self._blurred * self._blurred

    def bound(self, x: Array, distance: float, of_x: float = 0.0) -> float | None:
        """Return the relative bound that follows from ‖R (x - x*)‖ ≤ distance, and a relative error beside it."""
        errors = self.spreads * distance / self.units + 2 * EPS * abs(x) + of_x * abs(x).max()
        bound = following_bound(x, errors + LEAST_DOUBLE * (distance > 0)) if np.isfinite(errors).all() else None
        return bound if bound is not None and bound < 1 else None

    @quietly
    def unrefined(self) -> Solution:
        """Return the answer that the triangle alone gives."""
        blurred, bound = self.terms(self.triangle.blur), None
        moved = self.moved * self.terms(self.sizes)
        if self.rank == self.n and (rate := self.rate(self.moved)) < 1 and self.inner.error_bound is not None:
            residual = self.residual + moved + blurred
            distance = moved + self.moved * self.spreads.sum() * residual + self._blurred * blurred
            bound = self.bound(self.x, distance / (1 - rate), self.inner.error_bound)
        return self.solution(self.x, self.residual, self.likely * self.terms(self.sizes) + blurred, bound)

    @quietly
    def solution(self, x: Array, residual: float, noise: float, bound: float | None) -> Solution:
        """The equations count as met if the residual is within its `noise`. The rows' own residuals are not kept."""
        shape, rank, is_full = (self.triangle.rows, self.n), self.rank, self.rank == self.n
        is_met, condition = rank == shape[0] or residual <= noise, self._scaled_condition()
        unbounded = (
            [NO_DIGITS] if is_full else [_too_few(shape)] if rank == shape[0] else notices.about_bound(None, False)
        )
        return replace(
            self.inner,
            kind=kind_of(is_met, rank, self.n),
            shape=shape,
            x=x + 0.0,
            residuals=np.empty(0),
            residual_norm=0.0 if rank == shape[0] else residual,
            condition_number=self.inner.condition_number if rank == min(shape) else None,
            error_bound=bound,
            scaled_condition=condition,
            warnings=[
                *notices.about_condition(condition),
                *notices.about_rank(rank, shape, self.factors.truncated),
                *[notices.AGREEMENT] * bool(is_met and is_full and rank < shape[0] and residual),
                *([] if bound is not None else unbounded),
            ],
        )

    def _scaled_condition(self) -> float:
        """The ordinary solver would scale the rows of a triangle too, and so hide how nearly its columns depend."""
        if self.rank < self.n:
            return self.inner.scaled_condition
        largest, inverse = dense_qr(self.triangle.parts[0, :-1, :-1] / self.units).norms()
        return max(1.0, largest * inverse)


def _too_few(shape: tuple[int, int]) -> Notice:
    message = (
        f"There is no error bound while there are fewer rows ({shape[0]:,}) than unknowns ({shape[1]:,}). Add rows."
    )
    return Notice("unverified", message)
