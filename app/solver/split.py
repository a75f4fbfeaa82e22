"""Residuals for many vectors at the speed of matrix products (Ozaki, Ogita, Oishi and Rump, 2012).

Each row of B, and each vector, is cut into slices of so few bits that BLAS multiplies two slices without error. Only
the products of what is left over are rounded. So the error is small beside the largest entries of a row and a vector,
though not beside each term, as that of `DoubledMatrix` is.
"""

from functools import cached_property

import numpy as np

from app.solver.arrays import EPS, Array, adjoint, dense, is_complex
from app.solver.products import DoubledMatrix, accumulate

FEWEST_VECTORS, FEWEST_COLUMNS = 32, 100
"""Below either, the slicing costs more than it saves."""


def pays(matrix: DoubledMatrix, vectors: int) -> bool:
    return (
        vectors >= FEWEST_VECTORS and isinstance(matrix.high, np.ndarray) and min(matrix.high.shape) >= FEWEST_COLUMNS
    )


class SplitMatrix(DoubledMatrix):
    """A dense matrix of moderate entries. Each of the `levels` of slices gives about 20 more bits."""

    def __init__(self, matrix: DoubledMatrix, levels: int = 2) -> None:
        super().__init__(matrix.high, matrix.low, matrix.radius)
        self._levels, self._terms = levels, max(matrix.high.shape) * (2 if is_complex(matrix.high) else 1)
        self._bits = (53 - (self._terms - 1).bit_length()) // 2

    @property
    def noise(self) -> float:
        return float(8 * self._terms * (EPS * max(EPS, 2.0 ** (-self._bits * self._levels)) + self.radius))

    def residual(self, b: Array, b_low: Array, x: Array, x_low: Array) -> Array:
        high, low = b.copy(), b_low.copy()
        self.subtract(high, low, x, x_low)
        return high

    def adjoint_residual(self, b: Array, b_low: Array, x: Array, x_low: Array) -> Array:
        return self._turned.residual(b, b_low, x, x_low)

    def subtract(self, high: Array, low: Array, x: Array, x_low: Array) -> None:
        """Subtract B (x + x_low) from high + low in place, for each vector x."""
        (slices, left), (pieces, rests) = self._slices, self._cut(-x)
        inexact = -x @ left.T if left.any() else np.zeros(high.shape, high.dtype)
        for i, own in enumerate(slices):
            if own.any():
                for piece in pieces[: self._levels - i]:
                    accumulate(high, low, piece @ own.T)
                inexact += (rests[self._levels - i - 1] - x_low) @ own.T
        accumulate(high, low, inexact)

    @cached_property
    def _slices(self) -> tuple[list[Array], Array]:
        slices, rests = self._cut(dense(self.high))
        return slices, rests[-1] if self.low is None else rests[-1] + self.low

    @cached_property
    def _turned(self) -> "SplitMatrix":
        return SplitMatrix(self.map(adjoint), self._levels)

    def _cut(self, rows: Array) -> tuple[list[Array], list[Array]]:
        """Return the slices of each row, and what is left after each. Adding and taking away a large number rounds."""
        rest = np.ascontiguousarray(rows).view(np.float64)
        powers = np.frexp(np.maximum(rest.max(axis=1), -rest.min(axis=1)))[1][:, None]
        slices, rests = [], []
        for level in range(1, self._levels + 1):
            large = np.ldexp(1.5, powers + 52 - level * self._bits)
            top = (rest + large) - large
            rest = rest - top
            slices.append(top.view(rows.dtype))
            rests.append(rest.view(rows.dtype))
        return slices, rests
