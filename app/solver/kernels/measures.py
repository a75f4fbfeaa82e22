"""Sizes of vectors and matrices, each in one pass. Complex arrays come in as their real views."""

import math

import numpy as np

from app.solver.arrays import NO_EXPONENT, Array
from app.solver.kernels.jit import jit, jit_reordered
from app.solver.kernels.rotation import size

MAGNITUDE_BITS = 2**63 - 1


@jit_reordered
def lengths(vectors: Array) -> Array:
    """Return the 2-norm of each vector, without overflow or underflow on the way."""
    result = np.empty(len(vectors))
    for k in range(len(vectors)):
        vector, total = vectors[k], 0.0
        for i in range(len(vector)):
            total += vector[i] * vector[i]
        if 1e-280 < total < 1e280 or math.isnan(total):
            result[k] = math.sqrt(total)
            continue
        largest, total = 0.0, 0.0
        for i in range(len(vector)):
            largest = max(largest, abs(vector[i]))
        if 0 < largest < math.inf:
            for i in range(len(vector)):
                total += (vector[i] / largest) ** 2
            largest *= math.sqrt(total)
        result[k] = largest
    return result


@jit
def maxima(bits: Array, rows: Array, columns: Array) -> None:
    """Raise `rows` and `columns` to the largest magnitude in each. All three are doubles seen as int64.

    Magnitudes order as their bits do, with NaN on top; and an integer maximum vectorizes.
    """
    for i in range(len(bits)):
        row, largest = bits[i], 0
        for j in range(len(row)):
            magnitude = row[j] & MAGNITUDE_BITS
            largest = max(largest, magnitude)
            columns[j] = max(columns[j], magnitude)
        rows[i] = largest


@jit
def extremes(sizes: Array) -> tuple[float, float]:
    """Return the least nonzero size and the greatest, which is infinite if any is not finite."""
    least, greatest = math.inf, 0.0
    for i in range(len(sizes)):
        if sizes[i] > 0:
            least = min(least, sizes[i])
        greatest = max(greatest, sizes[i]) if sizes[i] < math.inf else math.inf
    return least, greatest


@jit_reordered
def add_magnitudes(a: Array, vectors: Array, totals: Array) -> None:
    """Add |A|·v to `totals` for each vector v, taking |z| within a factor of √2."""
    for i in range(len(a)):
        for k in range(len(vectors)):
            row, vector, total = a[i], vectors[k], 0.0
            for j in range(len(row)):
                total += size(row[j]) * vector[j]
            totals[k, i] += total


@jit
def top_exponents(values: Array, powers: Array) -> Array:
    """Return, as a column, the largest exponent in each vector once its entries are multiplied by 2**powers."""
    tops = np.full((len(values), 1), 2 * NO_EXPONENT, np.int32)
    for k in range(len(values)):
        for i in range(len(powers)):
            own = math.frexp(size(values[k, i]))[1] if values[k, i] != 0 else NO_EXPONENT
            tops[k, 0] = max(tops[k, 0], own + powers[i])
    return tops


@jit
def spans(vectors: Array, first: int, weights: Array) -> tuple[Array, Array]:
    """Return the least |v| and the greatest |v|·weights, in each vector's entries from `first` on. NaN spreads."""
    least, greatest = np.full(len(vectors), np.inf), np.full(len(vectors), 0.0)
    for k in range(len(vectors)):
        for i in range(len(weights)):
            magnitude = abs(vectors[k, first + i])
            if not magnitude >= least[k] and not math.isnan(least[k]):
                least[k] = magnitude
            if not magnitude * weights[i] <= greatest[k] and not math.isnan(greatest[k]):
                greatest[k] = magnitude * weights[i]
    return least, greatest
