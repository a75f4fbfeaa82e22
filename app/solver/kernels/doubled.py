"""Real products and sums in doubled precision: each number is an unevaluated sum, high + low.

See Ogita, Rump and Oishi, "Accurate sum and dot product" (2005).
"""

from app.solver.arrays import Array
from app.solver.kernels.borrowing import jit_borrowing
from app.solver.kernels.jit import helper, jit
from app.solver.kernels.vector import LANES, doubled_dot, fma

RENORMALIZE = 64
"""Terms after which `low` is folded into `high`, so that a long sum keeps an error near eps²."""


@helper
def _two_sum(a: float, b: float) -> tuple[float, float]:
    total = a + b
    from_b = total - a
    return total, (a - (total - from_b)) + (b - from_b)


@helper
def _subtract(high: float, low: float, entry: float, x_high: float, x_low: float) -> tuple[float, float]:
    product = entry * x_high
    total, rounding = _two_sum(high, -product)
    return total, low + (rounding - fma(entry, x_low, fma(entry, x_high, -product)))


@jit
def accumulate(high: Array, low: Array, terms: Array) -> None:
    """Add `terms` to high + low, leaving in `high` the rounded sum."""
    for k in range(len(high)):
        for i in range(high.shape[1]):
            total, rounding = _two_sum(high[k, i], terms[k, i])
            high[k, i], low[k, i] = _two_sum(total, low[k, i] + rounding)


@jit_borrowing
def subtract_dense(a: Array, x_high: Array, x_low: Array, high: Array, low: Array) -> None:
    """Subtract A·x from high + low, for each vector x."""
    n = a.shape[1]
    for first in range(0, len(high), 16):  # Sixteen vectors stay in the cache while the rows stream past.
        for i in range(len(a)):
            for k in range(first, min(first + 16, len(high))):
                dot, dot_low = doubled_dot(a[i], x_high[k], x_low[k]) if n >= LANES else (0.0, 0.0)
                total, error = _two_sum(high[k, i], -dot)
                error += low[k, i] - dot_low
                for j in range(n - n % LANES, n):
                    total, error = _subtract(total, error, a[i, j], x_high[k, j], x_low[k, j])
                high[k, i], low[k, i] = total, error


@jit_borrowing
def subtract_dense_transposed(a: Array, x_high: Array, x_low: Array, high: Array, low: Array) -> None:
    """Subtract Aᵀ·x from high + low, for each vector x."""
    for first in range(0, len(a), RENORMALIZE):
        for k in range(len(high)):
            totals, errors = high[k], low[k]
            for i in range(first, min(first + RENORMALIZE, len(a))):
                row, upper, lower = a[i], x_high[k, i], x_low[k, i]
                for j in range(len(row)):
                    totals[j], errors[j] = _subtract(totals[j], errors[j], row[j], upper, lower)
            for j in range(len(totals)):
                totals[j], errors[j] = _two_sum(totals[j], errors[j])


@jit
def subtract_sparse(
    starts: Array, columns: Array, values: Array, x_high: Array, x_low: Array, high: Array, low: Array
) -> None:
    """Subtract A·x from high + low, for each vector x and a matrix in compressed rows."""
    for k in range(len(high)):
        for i in range(len(starts) - 1):
            total, error = high[k, i], low[k, i]
            for at in range(starts[i], starts[i + 1]):
                total, error = _subtract(total, error, values[at], x_high[k, columns[at]], x_low[k, columns[at]])
                if at % RENORMALIZE == 0:
                    total, error = _two_sum(total, error)
            high[k, i], low[k, i] = total, error
