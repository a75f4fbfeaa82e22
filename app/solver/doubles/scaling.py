"""Scalings by powers of two, which change no digit. A scaling is the exponents of the rows and the columns."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from app.errors import OutOfRange
from app.solver.arrays import NO_EXPONENT, Array, Matrix, exponents, is_complex, shift
from app.solver.kernels import measures

BALANCED = 4
"""Sizes within 2**BALANCED of one another gain nothing from scaling."""

MODERATE = 2.0**30
"""Sizes within this factor of 1 leave the kernels their whole range."""


class Scaling(NamedTuple):
    rows: Array
    columns: Array

    def apply(self, t: Matrix) -> Matrix:
        """Return 2**rows · T · 2**columns; T itself if that is the same."""
        if not (np.count_nonzero(self.rows) or np.count_nonzero(self.columns)):
            return t
        if isinstance(t, np.ndarray):
            return shift(t, self.rows[:, None] + self.columns if self.rows.any() else self.columns)
        powers = np.repeat(self.rows, np.diff(t.indptr)) + self.columns[t.indices]
        return csr_array((shift(t.data, powers), t.indices, t.indptr), shape=t.shape)

    def resembles(self, other: "Scaling") -> bool:
        return all(np.ptp(mine - theirs) <= BALANCED for mine, theirs in zip(self, other, strict=True))


class Sizes:
    """The sizes of a matrix's rows and columns, and the scalings that even them out."""

    def __init__(self, t: Matrix) -> None:
        self._t = t
        self._none = Scaling(np.zeros(t.shape[0], np.int32), np.zeros(t.shape[1], np.int32))
        self.row_maxima, self._column_maxima = _maxima(t)
        self._least_row, self.largest = measures.extremes(self.row_maxima)
        self._least_column, _ = measures.extremes(self._column_maxima)
        if self.largest == math.inf:
            raise OutOfRange("A has an entry that is not a finite number. Replace each NaN and infinity.", ("a",))

    def uniform(self) -> Scaling:
        """Return the scaling that changes only the overall size, and only if that is extreme."""
        if 1 / MODERATE < self.largest < MODERATE:
            return self._none
        return Scaling(self._none.rows, self._none.columns - math.frexp(self.largest)[1])

    def of_columns(self) -> Scaling:
        if self.largest <= 2**BALANCED * self._least_column:
            return self.uniform()
        return Scaling(self._none.rows, _undoing(exponents(self._column_maxima)))

    def of_rows_then_columns(self) -> Scaling:
        if self.largest <= 2**BALANCED * self._least_row:
            return self.of_columns()
        rows = _undoing(exponents(self.row_maxima))
        return Scaling(rows, self._fit_columns(rows))

    def alternatives(self) -> Iterator[Scaling]:
        """Yield two-sided scalings. No one rule undoes every choice of units in a matrix with zeros."""
        yield self.of_rows_then_columns()
        columns = _undoing(exponents(self._column_maxima))
        yield Scaling(self._fit_rows(columns), columns)
        rows = self._fit_rows(self._geometric_columns())
        yield Scaling(rows, self._fit_columns(rows))
        yield self.uniform()

    @cached_property
    def _powers(self) -> Array:
        return exponents(self._t if isinstance(self._t, np.ndarray) else self._t.data)

    def _fit_rows(self, columns: Array) -> Array:
        t = self._t
        if isinstance(t, np.ndarray):
            return _undoing((self._powers + columns).max(axis=1))
        return _undoing(_group_maxima(self._powers + columns[t.indices], _row_indices(t), t.shape[0], NO_EXPONENT))

    def _fit_columns(self, rows: Array) -> Array:
        t = self._t
        if isinstance(t, np.ndarray):
            return _undoing((self._powers + rows[:, None]).max(axis=0))
        return _undoing(_group_maxima(self._powers + rows[_row_indices(t)], t.indices, t.shape[1], NO_EXPONENT))

    def _geometric_columns(self) -> Array:
        """Bring the nonzeros nearest to 1 in the least-squares sense of their logarithms (Curtis and Reid, 1972)."""
        t, present = self._t, self._powers > NO_EXPONENT
        logs: Any = np.where(present, self._powers, 0)
        pattern: Any = present
        if not isinstance(t, np.ndarray):
            logs, pattern = (csr_array((v, t.indices, t.indptr), shape=t.shape, dtype=float) for v in (logs, present))
        row_sums, column_sums = logs.sum(axis=1), logs.sum(axis=0)
        row_counts, column_counts = np.maximum(pattern.sum(axis=1), 1), np.maximum(pattern.sum(axis=0), 1)
        pattern, columns = pattern.astype(np.float32), np.zeros(t.shape[1], np.float32)
        for _ in range(200 if present.size < 10**5 else 30):
            rows = (-(row_sums + pattern @ columns) / row_counts).astype(np.float32)
            before, columns = columns, (-(column_sums + rows @ pattern) / column_counts).astype(np.float32)
            if abs(columns - before).max() < 0.05:
                break
        return np.asarray(columns.round(), np.int32)


def _undoing(powers: Array) -> Array:
    """Return the exponents that bring lines with these largest exponents near 1. Zero lines stay."""
    return np.where(powers < NO_EXPONENT // 2, 0, -powers).astype(np.int32)


def _row_indices(t: Matrix) -> Array:
    assert not isinstance(t, np.ndarray)
    return np.repeat(np.arange(t.shape[0]), np.diff(t.indptr))


def _group_maxima(values: Array, groups: Array, count: int, empty: float) -> Array:
    result = np.full(count, empty, values.dtype)
    np.maximum.at(result, groups, values)
    return result


def _maxima(t: Matrix) -> tuple[Array, Array]:
    if not isinstance(t, np.ndarray):
        sizes = np.maximum(abs(t.data.real), abs(t.data.imag)) if is_complex(t) else abs(t.data)
        return _group_maxima(sizes, _row_indices(t), t.shape[0], 0), _group_maxima(sizes, t.indices, t.shape[1], 0)
    bits = t.view(np.int64)
    rows, columns = np.zeros(bits.shape[0]), np.zeros(bits.shape[1])
    measures.maxima(bits, rows.view(np.int64), columns.view(np.int64))
    return rows, np.maximum(columns[::2], columns[1::2]) if is_complex(t) else columns
