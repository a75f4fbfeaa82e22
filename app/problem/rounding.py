"""What rounding to doubles lost, so that a solve can be refined and proved against the values themselves."""

import math
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray
from scipy.sparse import coo_array

from app.numbers.formula import Formula, Value, approximation, as_ball
from app.numbers.rational import Gaussian, of_double, to_double, working_precision

NEAR_BITS = 256
"""Of the fraction that stands for an irrational value."""
SURE_BITS = 120
"""A ball that stands for an entry has at least so many."""
ONE_ROUNDING = 2.0**-52


class Lost(NamedTuple):
    """Each true entry is within `radius` times its size of its double plus its entry of `low`."""

    low: Any = None
    radius: float = 0.0

    @staticmethod
    def of(low: Any, doubles: NDArray[Any]) -> "Lost":
        """Allow for the rounding of `low` itself, which is absolute at the bottom of the range of doubles."""
        if low is None:
            return Lost()
        sizes = abs(doubles[low != 0])
        with np.errstate(divide="ignore", over="ignore"):
            worst = float((abs(low[low != 0]) / sizes).max(initial=ONE_ROUNDING))
        return Lost(low, ONE_ROUNDING * worst + math.ulp(0) / float(abs(doubles[doubles != 0]).min(initial=1)))


def rough_ball(near: Value) -> acb:
    """Enclose a value of which only a near fraction is known."""
    with working_precision(2 * NEAR_BITS):
        return as_ball(near) * acb(arb(1, 2.0 ** (16 - NEAR_BITS)))


def differences(values: NDArray[Any], doubles: NDArray[Any], dtype: Any = None) -> NDArray[Any] | None:
    """Return values - doubles, or None if that is zero."""
    exact, near = values.ravel().tolist(), doubles.ravel().tolist()
    if doubles.dtype.kind == "f" and exact == [int(value) if value.is_integer() else None for value in near]:
        return None
    lost = list(map(_difference, exact, near))
    return np.array(lost, dtype or doubles.dtype).reshape(doubles.shape) if any(lost) else None


def _difference(value: Value | acb, double: complex) -> complex:
    if isinstance(value, Formula | acb):
        value = approximation(value, NEAR_BITS)
    if isinstance(value, Gaussian):
        return complex(_difference(value.re, double.real).real, _difference(value.im, double.imag).real)
    if double.real.is_integer() and value == int(double.real):
        return 0.0
    return to_double(value - of_double(double.real))


def summed(matrix: Any) -> tuple[Any, NDArray[Any] | None, NDArray[Any] | None]:
    """Add the entries that share a place in a COO matrix, and round each sum once.

    Return the matrix; and if any did, the index of the sum that each entry went into, and what each sum lost.
    """
    if matrix.tocsr().nnz == matrix.nnz:
        return matrix, None, None
    places, groups = np.unique(np.ravel_multi_index(matrix.coords, matrix.shape), return_inverse=True)
    sums = _sums(matrix.data.real, groups, len(places))
    high, low = sums + 1j * _sums(matrix.data.imag, groups, len(places)) if matrix.dtype.kind == "c" else sums
    whole = coo_array((high, np.unravel_index(places, matrix.shape)), shape=matrix.shape)
    return whole, groups, low if low.any() else None


@np.errstate(over="ignore", invalid="ignore")
def _sums(values: NDArray[Any], groups: NDArray[Any], count: int) -> NDArray[Any]:
    """Sum each group in doubled precision. The leading bits that are cut off in one pass add up with no error."""
    high, low, bits = np.zeros(count), np.zeros(count), 52 - int(np.bincount(groups).max()).bit_length()
    plain = np.bincount(groups, values, count)
    while len(values):
        largest = np.zeros(count)
        np.maximum.at(largest, groups, abs(values))
        units = (np.frexp(largest)[1] - bits)[groups]
        leading = np.ldexp(np.trunc(np.ldexp(values, -units)), units)
        high, error = two_sum(high, np.bincount(groups, leading, count))
        high, low = two_sum(high, low + error)
        is_left = abs(values - leading) > 0
        values, groups = (values - leading)[is_left], groups[is_left]
    return np.where(np.isfinite(high), [high, low], [plain, np.zeros(count)])


def two_sum(x: Any, y: Any) -> tuple[Any, Any]:
    """Return the rounded sum and its error."""
    total = x + y
    from_y = total - x
    return total, (x - (total - from_y)) + (y - from_y)
