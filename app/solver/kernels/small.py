"""A small real square system in one call.

At this size, going back and forth between Python and the other kernels takes ten times as long as their work.
"""

import math

import numpy as np

from app.solver.arrays import EPS, Array
from app.solver.kernels.doubled import subtract_dense
from app.solver.kernels.jit import jit
from app.solver.kernels.measures import lengths
from app.solver.kernels.rotation import rotate_rows, rotation
from app.solver.kernels.triangular import estimate_norm, solve_packed

WELL_CONDITIONED = 1e6


@jit
def solve_small(a: Array, a_low: Array, b: Array, b_low: Array, start: Array, x: Array) -> tuple[float, float, float]:
    """Add to the zeros in x the answer, corrected once. Return the norms of R, R⁻¹ and the first side's correction."""
    n = len(a)
    work, r = np.zeros((n, 2 * n)), np.empty(n * (n + 1) // 2)  # [A | I] becomes [R | Qᵀ].
    for i in range(n):
        work[i, n + i] = 1
        for j in range(n):
            work[i, j] = a[i, j]
    for p in range(n):
        for q in range(p + 1, n):
            c, s, _ = rotation(work[p, p], work[q, p])
            rotate_rows(work[p, p : n + q + 1], work[q, p : n + q + 1], c, s)
        for j in range(p, n):
            r[p * n - p * (p + 1) // 2 + j] = work[p, j]
    step = x
    for _ in range(2):
        high, low, step = b.copy(), b_low.copy(), np.zeros(x.shape)
        subtract_dense(a, x, step, high, low)
        for k in range(len(x)):
            for j in range(n):
                for i in range(n):
                    low[k, j] -= a_low[j, i] * x[k, i]
                for i in range(n):
                    step[k, i] += work[i, n + j] * (high[k, j] + low[k, j])
        solve_packed(r, step, False)
        for k in range(len(x)):
            for i in range(n):
                x[k, i] += step[k, i]
    return estimate_norm(r, start, False), estimate_norm(r, start, True), lengths(step)[0]


@jit
def solve_plain(a: Array, b: Array, start: Array, x: Array, residuals: Array) -> tuple[float, float, float]:
    """Solve for one side, and bound the error as `doubles.refine` does. Return it, the condition, and ‖b - A x‖.

    The error is infinite unless one correction gave every unknown all its digits.
    """
    n, none, low = len(a), np.zeros(b.shape), np.zeros(b.shape)
    largest, inverse, step = solve_small(a, np.zeros(a.shape), b, none, start, x)
    least, greatest = math.inf, 0.0
    for i in range(n):
        least, greatest, residuals[0, i] = min(least, abs(x[0, i])), max(greatest, abs(x[0, i])), b[0, i]
    subtract_dense(a, x, none, residuals, low)
    for i in range(n):
        residuals[0, i] += low[0, i]
    noise = 4 * EPS * math.sqrt(n)
    error = 2 * largest * inverse * noise * (step + noise * greatest)
    is_sharp = 1e-100 < largest < 1e100 and 1e-100 < greatest < 1e100 and error < EPS / 2 * least
    is_sharp = is_sharp and largest * inverse < WELL_CONDITIONED
    return error / greatest if is_sharp else math.inf, largest * inverse, lengths(residuals)[0]
