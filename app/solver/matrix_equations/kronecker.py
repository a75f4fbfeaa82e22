"""The Kronecker form of a matrix equation: with X read row by row, L X R is (L ⊗ Rᵀ) x."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from app.errors import OutOfRange
from app.limits import Limits
from app.numbers.rational import ZERO
from app.problem.entries import Entries, rounded
from app.problem.matrix_equation import Known, MatrixEquation, nearly, within_doubles
from app.problem.rounding import Lost, differences
from app.solver.arrays import Array, Matrix, is_complex
from app.solver.products import accumulate

DOUBLED_EPS = 2.0**-100
"""Covers the error of a few products and sums in doubled precision."""
CHUNK = 2**19


@dataclass(frozen=True)
class Doubled:
    """high + low, which is within `slack` times its largest entry of the true matrix."""

    high: Any
    low: Any = None
    slack: float = 0.0
    noise: float = 0.0
    """As in `Entries`."""


def doubled(known: Known, dtype: np.dtype[Any], limits: Limits) -> Doubled:
    """Work an expression out, and round it to two doubles. Each entry is within `slack` of its own size."""
    if plain := known.without_arithmetic():
        low, radius = replace(plain, doubles=plain.dense).lost(plain.is_rounded)
        high = np.array(plain.dense, dtype, order="C")
        return Doubled(high, None if low is None else np.array(low, dtype, order="C"), radius, plain.noise)
    exact, noise = known.denoised(limits)
    high = np.array(within_doubles(exact), dtype, order="C")
    low, radius = Lost.of(differences(exact, high), high)
    return Doubled(high, low, radius + noise, noise)


def exact_form(equation: MatrixEquation, limits: Limits) -> tuple[Entries, Entries]:
    """Return the Kronecker form of a small equation, from its entries as written."""
    (m, n), (p, q) = equation.shape, equation.constant.shape
    limits.require_dense(p * q, m * n, "The Kronecker form")
    total = np.full((p, q, m, n), ZERO, object)
    as_written = all(side.has_formulas() for term in equation.terms for side in term.sides())
    for term in equation.terms:
        left, right = (side.exactly(as_written, limits) for side in term.sides())
        total += np.multiply.outer(left, right).transpose((0, 3, 2, 1) if term.transposed else (0, 3, 1, 2))
    a = total.reshape(p * q, m * n)
    b = equation.constant.entries(limits).select(np.ravel)
    if not as_written:  # What is left where irrational values cancel may be too small for doubles.
        return nearly(a, rounded(a)), b
    return Entries.of_values(a, within_doubles(a)), b


@dataclass(frozen=True)
class _Nonzeros:
    rows: Array
    columns: Array
    high: Array
    low: Array
    is_full: bool = False
    slack: float = 0.0

    @staticmethod
    def of(known: Known, dtype: np.dtype[Any], limits: Limits) -> "_Nonzeros":
        if known.op == "identity":
            places = np.arange(known.shape[0])
            return _Nonzeros(places, places, np.ones(len(places), dtype), np.zeros(len(places), dtype))
        matrix = doubled(known, dtype, limits)
        rows, columns = matrix.high.nonzero()
        low = np.zeros(len(rows), dtype) if matrix.low is None else matrix.low[rows, columns]
        return _Nonzeros(
            rows, columns, matrix.high[rows, columns], low, 2 * len(rows) > matrix.high.size > 9, matrix.slack
        )


def doubled_form(equation: MatrixEquation, dtype: np.dtype[Any], limits: Limits) -> Doubled:
    """Return the Kronecker form in doubled precision, sparse if most of it is zero. Its size is checked first."""
    (m, n), (p, q) = equation.shape, equation.constant.shape
    shape, what = (p * q, m * n), f"The Kronecker form for an unknown of {m:,} by {n:,} has {{}}"
    remedy = "Use smaller matrices, or write the equation with one term"
    limits.require("max_sparse_dimension", max(shape), what + " rows or columns", remedy)
    pairs = [[_Nonzeros.of(side, dtype, limits) for side in term.sides()] for term in equation.terms]
    count = sum(len(left.rows) * len(right.rows) for left, right in pairs)
    # With a full matrix on each side of X, in any terms, the factor is full however sparse the form is.
    fills = all(any(pair[k].is_full for pair in pairs) for k in range(2))
    if fills:
        limits.require("max_dense_entries", shape[0] * shape[1], what + " entries", remedy)
    is_dense = fills or shape[0] * shape[1] <= min(limits.max_dense_entries, max(10_000, 5 * count))
    if not is_dense:
        limits.require("max_sparse_nonzeros", count, what + " nonzeros", remedy)

    def places(k: int, part: slice = slice(None)) -> Array:
        left, right = pairs[k]
        across = (1, n) if equation.terms[k].transposed else (n, 1)
        of_left = left.rows[part] * q * shape[1] + left.columns[part] * across[0]
        return np.ravel(np.add.outer(of_left, right.columns * shape[1] + right.rows * across[1]))

    filled = None if is_dense else np.unique(np.concatenate([places(k) for k in range(len(pairs))]))
    high, low = (np.zeros(shape[0] * shape[1] if filled is None else len(filled), dtype) for _ in range(2))
    largest = 0.0
    for k, (left, right) in enumerate(pairs):
        step = CHUNK // max(1, len(right.rows)) + 1
        for part in (slice(first, first + step) for first in range(0, len(left.rows) * bool(len(right.rows)), step)):
            at = places(k, part) if filled is None else np.searchsorted(filled, places(k, part))
            sums = high[at][None], low[at][None]
            for addend in _products(left.high[part], left.low[part], right.high, right.low):
                accumulate(*sums, addend.reshape(1, -1))
                largest = max(largest, float(abs(addend).max()))
            high[at], low[at] = sums[0][0], sums[1][0]

    def matrix(values: Array) -> Matrix:
        return (
            values.reshape(shape) if filled is None else csr_array((values, np.divmod(filled, shape[1])), shape=shape)
        )

    slack = sum(DOUBLED_EPS + left.slack + right.slack for left, right in pairs)
    slack = slack * largest / abs(high).max() if high.any() else 0.0
    noise = _rounding(equation, limits)
    noise = noise and slack + noise / abs(high).max(initial=0)
    return Doubled(matrix(high), matrix(low) if low.any() else None, float(slack), noise)


def _rounding(equation: MatrixEquation, limits: Limits) -> float:
    """Bound what the rounding of irrational values can do to an entry of the Kronecker form."""
    pairs = [term.sides() for term in equation.terms]
    return sum(
        (left.rounding() + right.rounding()) * float(left.sizes(limits).max() * right.sizes(limits).max())
        for left, right in pairs
        if not (left.is_rational() and right.is_rational())
    )


def _products(a: Array, a_low: Array, b: Array, b_low: Array) -> list[Array]:
    """Return arrays whose sum is the outer product of a + a_low and b + b_low, in doubled precision."""
    if is_complex(a):
        pairs = [(a.real, b.real, 1), (a.imag, b.imag, -1), (a.real, b.imag, 1j), (a.imag, b.real, 1j)]
        addends = [part * complex(unit) for x, y, unit in pairs for part in _two_product(x, y)]
    else:
        addends = list(_two_product(a, b))
    return [*addends, np.outer(a, b_low) + np.outer(a_low, b)] if a_low.any() or b_low.any() else addends


def _two_product(a: Array, b: Array) -> tuple[Array, Array]:
    """Dekker's exact product (1971), taken of the mantissas so that the splitting cannot overflow."""
    (x, x_power), (y, y_power) = np.frexp(a[:, None]), np.frexp(b[None, :])
    x_top, y_top = (np.round(v * 2.0**26) / 2.0**26 for v in (x, y))
    product, powers = x * y, x_power + y_power
    lost = ((x_top * y_top - product) + x_top * (y - y_top) + (x - x_top) * y_top) + (x - x_top) * (y - y_top)
    if ((product != 0) & ((powers > 1020) | (powers < -960))).any():
        raise OutOfRange("A product of two entries is outside the range of doubles. Rescale the matrices.")
    return np.ldexp(product, powers), np.ldexp(lost, powers)
