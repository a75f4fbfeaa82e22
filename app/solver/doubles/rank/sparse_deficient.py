"""A⁺ for a sparse matrix whose rank is below min(m, n). As in `deficient`, T = C·H, but H is never formed.

A small null space is found, and projected out of a solution in the live columns. With a large one, independent rows
of T are found as well. They are C's own rows times H, which gives H⁺ by a second sparse factorization.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.errors import TooLarge
from app.solver.arrays import EPS, Array, adjoint, dense, shift
from app.solver.doubles.full_rank import FullRank, Refined
from app.solver.doubles.rank.deficient import Deficient, Invert
from app.solver.doubles.rank.sparse import confirmed, factor_revealing
from app.solver.doubles.refine import THOROUGH
from app.solver.doubles.scaled_qr import ScaledQR, Tall, planned
from app.solver.doubles.scaling import Scaling
from app.solver.products import DoubledMatrix, accumulate, lengths
from app.solver.qr.dense import dense_qr
from app.solver.solution import MOST_NULL_SPACE

MOST_PROJECTED = 4 * MOST_NULL_SPACE
"""Numbers in a null space that is projected out."""
REFINED_WORK = 300_000_000
AT_ONCE = 2_000_000


def sparse_deficient(t: Tall, scaling: Scaling, judged: ScaledQR, invert: Invert) -> Deficient:
    live, (_, n) = judged.live, t.shape
    assert live is not None
    c = t.matrix.map(lambda part: part[:, live])
    of_c = invert(c, t.wide) if scaling.rows.any() else FullRank(Tall.of(c, t.wide, t.limits), judged)
    of_h: _Projection | _ByRows
    if (n - len(live)) * n <= MOST_PROJECTED:
        of_h = _Projection(_null_vectors(t, scaling, judged), live, t.wide, invert)
    else:
        rows = _independent_rows(t, judged)
        of_rows = invert(t.matrix.map(lambda part: adjoint(part[rows])), not t.wide)
        of_h = _ByRows(c.map(lambda part: part[rows]), of_rows, t.wide)
    return Deficient(len(live), judged.condition, judged.dtype, *((of_h, of_c) if t.wide else (of_c, of_h)))


def _null_vectors(t: Tall, scaling: Scaling, judged: ScaledQR) -> DoubledMatrix:
    """Return a column for each dead one: it, less its fit by the live ones. They are found in the scaled matrix.

    These fits leave no residual, so one plain correction squares their error. That is enough for a moderate condition.
    """
    (m, n), live, whole = t.shape, judged.live, t.scale(scaling)
    assert live is not None and t.plan
    dead, none = np.setdiff1d(np.arange(n), live), Scaling(np.zeros(m, np.int32), np.zeros(len(live), np.int32))
    fit = FullRank(Tall.of(judged.matrix, False, t.limits), replace(judged, scaling=none))
    high, low = np.zeros((2, n, len(dead)), judged.dtype)
    high[dead, np.arange(len(dead))], width = -1, AT_ONCE // m + 1
    is_refined = len(dead) * t.plan.starts[-1] <= REFINED_WORK
    is_plain = 2 * math.log2(judged.condition * judged.noise) + np.ptp(scaling.columns) < -56
    for part in (slice(at, at + width) for at in range(0, len(dead), width)):
        targets = whole.map(lambda each, chosen=dead[part]: np.ascontiguousarray(dense(each[:, chosen]).T))  # type: ignore[misc]
        sides = dense(targets.high), np.zeros_like(dense(targets.high)) if targets.low is None else dense(targets.low)
        if is_refined and not is_plain:
            refined = fit.solve(*sides, THOROUGH)
            high[live, part], low[live, part] = refined.x.T, refined.x_low.T
            continue
        x = _roughly(judged, sides[0])
        x_low = np.zeros_like(x)
        if is_refined:
            accumulate(x, x_low, step := _roughly(judged, judged.matrix.residual(*sides, x, x_low)))
            is_noise = abs(x) <= judged.condition * judged.noise * lengths(step)[:, None]
            x[is_noise] = x_low[is_noise] = 0
        high[live, part], low[live, part] = x.T, x_low.T
    if np.ptp(scaling.columns):  # Undoing the scaling could make rounding noise look large.
        noise = abs(high) < 8 * EPS * abs(high).max(axis=0)
        high[noise] = low[noise] = 0
    powers = scaling.columns[:, None] - scaling.columns[dead]
    return DoubledMatrix(shift(high, powers), shift(low, powers) if low.any() else None)


def _roughly(scaled: ScaledQR, vectors: Array) -> Array:
    return np.ascontiguousarray(scaled.qr.r_solve(scaled.qr.qh(vectors)[:, : scaled.shape[1]].copy()))


def _independent_rows(t: Tall, judged: ScaledQR) -> Array:
    turned = planned(Tall.of(judged.matrix.map(adjoint), False, t.limits), stays_sparse=True)
    scaling = turned.sizes.of_columns()
    rows = confirmed(turned, scaling, factor_revealing(turned, scaling))[1].live
    if rows is None or len(rows) != judged.shape[1]:
        raise TooLarge("The rows and the columns of this sparse matrix give different ranks in doubles. Rescale it.")
    return rows


def _difference(matrix: DoubledMatrix, b: Array, b_low: Array, x: Refined, adjoint: bool = False) -> Refined:
    """Return b - B x, or b - Bᴴx, in doubled precision. What is left where the terms cancel is zero."""
    subtract = matrix.adjoint_residual if adjoint else matrix.residual
    high, rest, rest_low = subtract(b, b_low, x.x, x.x_low), b.copy(), b_low.copy()
    high[abs(high) <= 2.0**-80 * matrix.magnitudes(b, x.x, adjoint)] = 0
    accumulate(rest, rest_low, -high)
    return Refined(high, np.where(high == 0, 0, subtract(rest, rest_low, x.x, x.x_low)), np.full(len(b), np.inf))


@dataclass
class _Projection:
    """H⁺ spreads a vector over the live columns and takes its part in the null space away. Hᴴ⁺ is the reverse."""

    null: DoubledMatrix
    live: Array
    wide: bool
    invert: Invert

    @cached_property
    def _fit(self) -> FullRank:
        return self.invert(self.null, False)

    def solve(self, b: Array, b_low: Array | None = None, goal: float = EPS / 2) -> Refined:
        high, low = np.zeros((2, len(b), self.null.high.shape[0]), b.dtype)
        places = slice(None) if self.wide else self.live
        high[:, places], low[:, places] = b, 0 if b_low is None else b_low
        rest = _difference(self.null, high, low, self._fit.solve(high, low, THOROUGH))
        if not self.wide:
            return rest
        return Refined(rest.x.take(self.live, axis=1), rest.x_low.take(self.live, axis=1), rest.error)

    def null_space(self) -> Array:
        vectors = dense(self.null.high)
        return dense_qr(vectors / abs(vectors).max(axis=0)).q(np.eye(*vectors.shape[::-1], dtype=vectors.dtype))


@dataclass
class _ByRows:
    """The independent rows of T are P = S H, with S square. So H⁺ = P⁺S, and Hᴴ⁺ = SᴴPᴴ⁺."""

    square: DoubledMatrix
    of_rows: FullRank
    wide: bool

    def solve(self, b: Array, b_low: Array | None = None, goal: float = EPS / 2) -> Refined:
        none = np.zeros((len(b), self.square.high.shape[0]), b.dtype)
        if self.wide:
            return _difference(
                self.square, none, none, self.of_rows.solve(-b, None if b_low is None else -b_low, goal), True
            )
        sides = _difference(self.square, none, none, Refined(-b, none if b_low is None else -b_low, np.zeros(len(b))))
        return self.of_rows.solve(sides.x, sides.x_low, goal)

    def null_space(self) -> Array:
        return self.of_rows.null_space()
