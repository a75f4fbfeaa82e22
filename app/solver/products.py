"""Residuals in doubled precision, for dense and sparse matrices, real and complex."""

import math
import sys
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from app.solver.arrays import EPS, Array, Matrix, adjoint, is_complex
from app.solver.kernels import doubled, measures


def lengths(vectors: Array) -> Array:
    """Return the 2-norm of each vector."""
    return measures.lengths(np.ascontiguousarray(vectors).view(np.float64))


def total_length(values: Array) -> float:
    """Return the 2-norm of all the values together, or the largest double if it is past that."""
    return min(float(lengths(values.reshape(1, -1))[0]), sys.float_info.max)


def accumulate(high: Array, low: Array, terms: Array) -> None:
    """Add `terms` to high + low in place."""
    doubled.accumulate(high.view(np.float64), low.view(np.float64), terms.view(np.float64))


class DoubledMatrix:
    """The matrix high + low. `low` holds what rounding the entries to doubles lost, if that is known.

    Each true entry, and each of a right-hand side, is within `radius` times its size of the sum of its two parts.
    """

    def __init__(self, high: Matrix, low: "Matrix | None" = None, radius: float = 0.0) -> None:
        self.high, self.low, self.radius = high, low, radius

    def map(self, change: Callable[[Matrix], Matrix]) -> "DoubledMatrix":
        """Return the matrix after a linear change of both its parts."""
        return DoubledMatrix(change(self.high), None if self.low is None else change(self.low), self.radius)

    def residual(self, b: Array, b_low: Array, x: Array, x_low: Array) -> Array:
        """Return (b + b_low) - B (x + x_low), rounded once."""
        if self.low is not None:
            b_low = b_low - (self.low @ x.T).T
        if not is_complex(self.high):
            return self._real_residual(b.copy(), b_low.copy(), np.ascontiguousarray(x), np.ascontiguousarray(x_low))
        # A row seen as (re, im, re, im, ...) gives the real part with conj(x), and the other with i·conj(x).
        sides = (np.concatenate([v.real, v.imag]) for v in (b, b_low))
        unknowns = (np.concatenate([v.conj(), 1j * v.conj()]).view(np.float64) for v in (x, x_low))
        parts = self._real_residual(*sides, *unknowns)
        return np.asarray(parts[: len(b)] + 1j * parts[len(b) :])

    def adjoint_residual(self, b: Array, b_low: Array, x: Array, x_low: Array) -> Array:
        """Return (b + b_low) - Bᴴ (x + x_low), rounded once."""
        if not isinstance(self.high, np.ndarray):
            return self._adjoint.residual(b, b_low, x, x_low)
        if self.low is not None:
            b_low = b_low - x @ self.low.conj()
        if not is_complex(self.high):
            high, low = b.copy(), b_low.copy()
            doubled.subtract_dense_transposed(
                self.high, np.ascontiguousarray(x), np.ascontiguousarray(x_low), high, low
            )
            return np.add(high, low, out=high)
        # Bᴴx = conj(Bᵀ re x) + i·conj(Bᵀ im x).
        high, low = (np.concatenate([v.conj(), np.zeros_like(v)]) for v in (b, b_low))
        x, x_low = (np.concatenate([v.real, v.imag]) for v in (x, x_low))
        doubled.subtract_dense_transposed(
            self.high.view(np.float64), x, x_low, high.view(np.float64), low.view(np.float64)
        )
        k = len(b)
        return np.asarray((high[:k] - 1j * high[k:]).conj() + (low[:k] - 1j * low[k:]).conj())

    def in_two_parts(
        self, b: Array, b_low: Array, x: Array, x_low: Array, adjoint: bool = False
    ) -> tuple[Array, Array]:
        """Return either residual, and what its rounding lost."""
        subtract = self.adjoint_residual if adjoint else self.residual
        first, high, low = subtract(b, b_low, x, x_low), b.copy(), b_low.copy()
        accumulate(high, low, -first)
        return first, subtract(high, low, x, x_low)

    def magnitudes(self, b: Array, x: Array, adjoint: bool = False) -> Array:
        """Return |b| + |B||x|, or |b| + |Bᴴ||x|: the sizes of the terms that a residual sums."""
        totals = np.ascontiguousarray(abs(b))
        if isinstance(self.high, np.ndarray) and not adjoint:
            measures.add_magnitudes(self.high, np.ascontiguousarray(abs(x)), totals)
        else:
            sizes: Any = abs(self.high)
            totals += abs(x) @ sizes if adjoint else (sizes @ abs(x).T).T
        return totals

    @property
    def noise(self) -> float:
        """The likely error of a residual, beside its terms. It grows with the most that are summed without a fold."""
        longest = self.high.shape[1] if isinstance(self.high, np.ndarray) else int(np.diff(self.high.indptr).max())
        return 8 * math.sqrt(max(longest, min(self.high.shape[0], doubled.RENORMALIZE))) * (EPS**2 + self.radius)

    def _real_residual(self, high: Array, low: Array, x: Array, x_low: Array) -> Array:
        if isinstance(self.high, np.ndarray):
            doubled.subtract_dense(self.high.view(np.float64), x, x_low, high, low)
        else:
            doubled.subtract_sparse(*self._real_rows, x, x_low, high, low)
        return np.add(high, low, out=high)

    @cached_property
    def _real_rows(self) -> tuple[Array, Array, Array]:
        assert not isinstance(self.high, np.ndarray)
        starts: Array = self.high.indptr
        columns: Array = self.high.indices
        if is_complex(self.high):
            starts, columns = 2 * starts, (2 * columns[:, None] + np.arange(2, dtype=np.int32)).ravel()
        return (
            starts.astype(np.int32, copy=False),
            columns.astype(np.int32, copy=False),
            self.high.data.view(np.float64),
        )

    @cached_property
    def _adjoint(self) -> "DoubledMatrix":
        return self.map(adjoint)
