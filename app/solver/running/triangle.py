"""A least-squares fit that takes in and gives up rows, and keeps only their triangle."""

import math
from copy import deepcopy
from numbers import Integral, Real
from typing import Any

import numpy as np

from app.errors import BadInput, counted
from app.limits import DEFAULT_LIMITS, Limits
from app.solver.arrays import EPS, Array
from app.solver.inputs import as_doubles
from app.solver.kernels.update import LARGEST, magnified, rotate_out, weigh
from app.solver.running.answer import Answer
from app.solver.running.state import FEW_ROWS, STEP, Triangle, layered, out_of_range, reduced
from app.solver.solution import Solution

MOST_MAGNIFIED = 0.3
"""The error of x is about the square of how far R⁻ᵀ magnifies the blur, so past this no digit is left."""


class LeastSquares:
    """The fit of n real unknowns to the rows so far. It can be pickled. A call that is refused changes nothing."""

    def __init__(self, n: int, *, limits: Limits = DEFAULT_LIMITS) -> None:
        if isinstance(n, bool) or not isinstance(n, Integral) or n < 1:
            raise BadInput("The number of unknowns must be a whole number above 0, as in LeastSquares(3).", ("n",))
        limits.require_dense(int(n), int(n), "The triangle", "Fit fewer unknowns")
        self._triangle: Triangle = Triangle.empty(int(n))

    @property
    def shape(self) -> tuple[int, int]:
        """The rows that have been added and not removed, and the unknowns."""
        return self._triangle.rows, self._triangle.n

    def __repr__(self) -> str:
        return f"<LeastSquares: {counted(self.shape[1], 'unknown')}, {counted(self.shape[0], 'row')}>"

    def add(self, rows: Any, b: Any) -> None:
        """Take in one row and its number, or a block of rows and a number for each."""
        triangle, n = self._triangle, self._triangle.n
        if isinstance(b, float) and type(rows) is np.ndarray and rows.shape == (n,) and rows.dtype == float:
            one = np.zeros((2, 1, n + 1))
            one[0, 0, :n], one[0, 0, n] = rows, b
            return triangle.take(one, 1)
        a, sides = self._block(rows, b)
        return triangle.take(layered(a, sides), len(a)) if len(a) <= FEW_ROWS else triangle.merge(reduced(a, sides))

    def remove(self, rows: Any, b: Any) -> None:
        """Give up rows that were added. After `forget(f)`, a row stands in the fit as √f times what it was."""
        old, (a, sides) = self._triangle, self._block(rows, b)
        if len(a) > old.rows:
            have = f"The fit holds {counted(old.rows, 'row')}, so {len(a):,} cannot be removed."
            raise BadInput(f"{have} Remove only rows that were added.", ("a",), "bad_removal")
        if not len(a):
            return
        block = reduced(a, sides) if len(a) > FEW_ROWS else None
        leaving = block.parts if block else layered(a, sides)
        if not abs(leaving).max() <= LARGEST:
            raise out_of_range()
        # Δ is small only beside the rows that there were, so from here on it counts as a part of E.
        error = 3 * (old.moved + (block.moved if block else 0) + STEP * leaving.shape[1] * (old.n + 1))
        new = Triangle(old.parts.copy(), np.hypot(old.blur, math.sqrt(error) * old.lengths()), 0.0, old.rows - len(a))
        short = rotate_out(new.parts, leaving)
        if short == math.inf or not magnified(new.parts[0], new.blur) < MOST_MAGNIFIED:
            raise BadInput(
                "The removal would leave no correct digit: these rows were never added, or the others do not fix "
                "every unknown without them. Nothing was changed. Add rows first, or start a new fit.",
                ("a",),
                "bad_removal",
            )
        if short > new.blur[-1]:
            _require_added(new, short)
        self._triangle = new

    def forget(self, factor: float) -> None:
        """Multiply the weight of every row so far, in the sum of squares, by a factor from 0 to 1."""
        if not isinstance(factor, Real) or not 0 <= factor <= 1:
            raise BadInput("The factor must be a number from 0 to 1. Try 0.99.", ("factor",))
        triangle, weight = self._triangle, float(factor)
        if weight == 0:
            self._triangle = Triangle.empty(triangle.n)
            return
        weigh(triangle.parts, weight)
        triangle.blur *= math.sqrt(weight)
        triangle.moved += STEP

    def merge(self, other: "LeastSquares") -> None:
        """Take in all the rows of another fit, which stays as it is."""
        if not isinstance(other, LeastSquares) or other.shape[1] != self.shape[1]:
            raise BadInput(f"Only a LeastSquares of {counted(self.shape[1], 'unknown')} can be merged.", ("other",))
        self._triangle.merge(other._triangle)

    def solve(self, *, rank_tolerance: float | None = None) -> Solution:
        """Return the least-squares solution of least norm. Its `residuals` are empty, since no row is kept."""
        return Answer(self._triangle, rank_tolerance).unrefined()

    def __copy__(self) -> "LeastSquares":
        """A copy that shared the triangle would change with it."""
        return deepcopy(self)

    def _block(self, rows: Any, b: Any) -> tuple[Array, Array]:
        a, sides, n = as_doubles(rows, "A"), as_doubles(b, "b"), self._triangle.n
        if a.dtype != float or sides.dtype != float:
            raise BadInput("A running fit takes real rows. Fit the real and imaginary parts as 2n unknowns.", ("a",))
        is_row = a.shape == (n,) and sides.shape in ((), (1,))
        if not (is_row or (a.shape[1:] == (n,) and sides.shape == a.shape[:1])):
            shapes = f"The rows have the shape {a.shape}, and b {sides.shape}."
            raise BadInput(f"{shapes} Give one row of {n:,} and a number, or (k, {n}) and k numbers.", ("a",))
        return a.reshape(-1, n), sides.reshape(-1)


def _require_added(triangle: Triangle, short: float) -> None:
    """Rounding can take a sum of squares a little below zero, but only a row that was never there takes it far."""
    r, x = triangle.parts[0], np.zeros(triangle.n)
    for p in reversed(np.flatnonzero(r.diagonal()[:-1])):
        x[p] = (r[p, -1] - r[p, :-1] @ x) / r[p, p]
    if not short <= 2 * (triangle.blur[:-1] @ abs(x) + triangle.blur[-1]) + 8 * EPS * (
        triangle.lengths() @ [*abs(x), 1]
    ):
        message = "These rows were never added with this b: the sum of squares would fall below zero."
        raise BadInput(f"{message} Nothing was changed. Remove rows just as they were added.", ("b",), "bad_removal")
