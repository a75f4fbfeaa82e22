"""Judge one step of refinement, for each right-hand side."""

import numpy as np

from app.solver.arrays import Array
from app.solver.kernels.jit import jit

SLOWEST = 0.9
"""A refinement that shrinks the error by less than this factor proves nothing."""


@jit
def judge(size: Array, previous: Array, noise: Array, rate: Array) -> tuple[Array, Array, Array]:
    """Return whether each correction helps, whether a further one may, and the error that is left after it.

    `size` and `previous` are the norms of this correction and the last. `rate` is raised to their ratio.
    """
    helps, goes_on, error = np.full(len(size), False), np.full(len(size), False), np.full(len(size), np.inf)
    for k in range(len(size)):
        settled = size[k] <= noise[k]
        ratio = 0.0 if settled else size[k] / previous[k]
        helps[k] = ratio < SLOWEST
        goes_on[k] = helps[k] and not settled
        rate[k] = max(rate[k], ratio) if helps[k] else np.inf
        if rate[k] < SLOWEST:
            error[k] = rate[k] / (1 - rate[k]) * size[k] + noise[k]
    return helps, goes_on, error
