"""The points that meet the equations, with some unknowns held at given values. All of it is in fractions."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np
from flint import fmpq

from app.errors import OutOfRange
from app.numbers.echelon import Echelon
from app.numbers.matrices import product
from app.numbers.rational import ZERO
from app.problem.entries import rounded
from app.problem.fit import Fractions, Terms
from app.problem.rounding import Lost, differences
from app.solver.arrays import EPS, Array
from app.solver.doubles.full_rank import RESCALE
from app.solver.doubles.proof import Pair
from app.solver.kernels.pivoted import pivot_columns
from app.solver.products import DoubledMatrix, lengths

MOST_IN_FRACTIONS = 4000
"""Terms up to which a face's own system is always worked out exactly."""
ROUGH = 2.0**-80
"""A relative error of its columns past which it is worked out exactly at any size."""


def in_doubles(values: Array) -> Pair:
    if not np.isfinite(high := rounded(values, float)).all():
        raise OutOfRange(f"With the constraints put in, a number is larger than doubles can hold (1.8e308). {RESCALE}")
    low = differences(values, high)
    return high, np.zeros(high.shape) if low is None else low


class Face:
    """The `free` unknowns take any values y. Each equation gives one of the `pivots`, and the others are `held`."""

    def __init__(self, equations: Array, held: Mapping[int, fmpq]) -> None:
        """The equations agree. A held unknown that they fix anyway becomes a pivot."""
        n = equations.shape[1] - 1
        loose = [j for j in range(n) if j not in held]
        order, self.pivots = [*_largest_first(equations, loose), *sorted(held)], list[int]()
        self.rows = equations.copy()
        """Reduced, so that each is 1 in its pivot and 0 in the others."""
        if len(equations):
            echelon = Echelon(equations[:, order], equations[:, n:])
            self.rows[:, [*order, n]], self.pivots = echelon.reduced, [order[j] for j in echelon.pivots]
            self.rows = self.rows[: echelon.rank]
        self.held, self.free = sorted(set(held) - set(self.pivots)), sorted(set(loose) - set(self.pivots))
        self.origin = np.full(n, ZERO, object)
        self.origin[self.held] = [held[j] for j in self.held]
        self.origin[self.pivots] = self.rows[:, n] - self.rows[:, :n] @ self.origin
        self.slopes = -self.rows[:, self.free]

    def point(self, y: Array) -> Array:
        x = self.origin.copy()
        x[self.free] = y
        x[self.pivots] += self.slopes @ y
        return x

    def along(self, rows: Array) -> Array:
        """Return rows of coefficients of x as those of y."""
        own = rows[:, self.free]
        return own + product(rows[:, self.pivots], self.slopes) if self.slopes.size else own

    def directions(self) -> Pair:
        """Return for each unknown its coefficients of y."""
        high, low = np.zeros((2, len(self.origin), len(self.free)))
        high[self.free, range(len(self.free))] = 1
        high[self.pivots], low[self.pivots] = in_doubles(self.slopes)
        return high, low

    def fractions(self, given: Fractions) -> Fractions:
        a, b = given.whole[:, :-1], given.whole[:, -1:]
        return replace(given, whole=np.column_stack([self.along(a), b - product(a, self.origin[:, None])]))

    def terms(self, given: Terms) -> Terms:
        """Return the system in y."""
        exactly = cache(lambda: self.fractions(given.exactly()))
        a, a_low = (part.take(self.free, axis=1) for part in (given.a, given.a_low))
        terms = replace(given, a=a, a_low=a_low, exactly=exactly)
        if not (self.slopes.any() or self.origin.any()):
            return terms
        if given.a.size > MOST_IN_FRACTIONS and (doubled := self._doubled(given, terms)).radius < ROUGH:
            return doubled
        high, low = in_doubles(exactly().whole)
        parts = (np.ascontiguousarray(part[:, k]) for k in (slice(-1), -1) for part in (high, low))
        radius = Lost.of(low, high).radius
        return replace(terms, **dict(zip(("a", "a_low", "b", "b_low"), parts, strict=True)), radius=radius)  # type: ignore[arg-type]

    def _doubled(self, given: Terms, terms: Terms) -> Terms:
        """The radius is relative to each column, which is enough unless the rows are scaled, as in a square system."""
        moving = sorted({*self.pivots, *np.flatnonzero(self.origin).tolist()})
        matrix = DoubledMatrix(given.a.take(moving, axis=1), given.a_low.take(moving, axis=1), given.radius)
        changed = [k for k in range(len(self.free)) if self.slopes[:, k].any()]
        factors = np.full((len(changed) + 1, len(self.origin)), ZERO, object)
        factors[:-1, self.pivots], factors[-1] = -self.slopes[:, changed].T, self.origin
        x = in_doubles(np.ascontiguousarray(factors[:, moving]))
        sides = np.vstack([terms.a.T[changed], terms.b]), np.vstack([terms.a_low.T[changed], terms.b_low])
        high, low = matrix.in_two_parts(*sides, *x)
        errors = (8 * (len(moving) + 16) ** 2 * EPS**2 + given.radius) * matrix.magnitudes(sides[0], x[0])
        is_tall = len(terms.b) > len(self.free)
        ratios = lengths(errors) / lengths(high) if is_tall else (errors / abs(high))[errors > 0]
        terms.a[:, changed], terms.a_low[:, changed] = high[:-1].T, low[:-1].T
        return replace(terms, b=high[-1], b_low=low[-1], radius=float(ratios.max(initial=given.radius)))


def _largest_first(equations: Array, columns: list[int]) -> list[int]:
    """Order the columns so that the pivots are large, and no error of y is magnified in x."""
    if not (len(equations) and columns):
        return columns
    sizes = np.array([[max(map(abs, row)) or 1] for row in equations[:, columns]], object)
    order = np.empty(len(columns), np.int64)
    count = pivot_columns(rounded(equations[:, columns] / sizes, float), 0.0, 1.0, order)
    return list(dict.fromkeys([*(columns[k] for k in order[:count]), *columns]))
