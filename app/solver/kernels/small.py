"""A small real square system in one call, for a caller who checks the answer.

At this size, going back and forth between Python and the other kernels takes ten times as long as their work.
"""

import numpy as np

from app.solver.arrays import Array
from app.solver.kernels.doubled import subtract_dense
from app.solver.kernels.jit import jit
from app.solver.kernels.rotation import rotate_rows, rotation
from app.solver.kernels.triangular import estimate_norm, solve_packed


@jit
def solve_small(a: Array, a_low: Array, b: Array, b_low: Array, start: Array, x: Array) -> tuple[float, float]:
    """Add to the zeros in x the answer, unscaled and corrected once. Return the norms of R and R⁻¹."""
    n = len(a)
    work, r = np.zeros((n, 2 * n)), np.empty(n * (n + 1) // 2)  # [A | I] becomes [R | Qᵀ].
    for i in range(n):
        work[i, n + i] = 1
        for j in range(n):
            work[i, j] = a[i, j]
    for p in range(n):
        for q in range(p + 1, n):
            c, s, _ = rotation(work[p, p], work[q, p])
            rotate_rows(work[p], work[q], c, s)
        for j in range(p, n):
            r[p * n - p * (p + 1) // 2 + j] = work[p, j]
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
    return estimate_norm(r, start, False), estimate_norm(r, start, True)
