"""The usual small system, with none of the care that it does not need: real, square and well-conditioned."""

import math
from typing import Any

import numpy as np

from app.solver.arrays import EPS, random_vectors
from app.solver.kernels.small import solve_plain
from app.solver.solution import Solution

MOST_UNKNOWNS = 64
"""Past this the blocked kernel makes up for the time that it takes to get there."""
DOUBLE = np.dtype(float)


def at_once(a: Any, b: Any) -> Solution | None:
    """Return None for any other system, and for input that has to be checked or converted first."""
    if not (type(a) is type(b) is np.ndarray and a.dtype == b.dtype == DOUBLE and b.ndim == 1):
        return None
    if not 0 < (n := len(b)) <= MOST_UNKNOWNS or a.shape != (n, n):
        return None
    x, residuals = np.zeros((1, n)), np.empty((1, n))
    error, condition, norm = solve_plain(
        np.array(a, order="C"), b[None].copy(), random_vectors(1, n, DOUBLE), x, residuals
    )
    if error == math.inf:
        return None
    condition, bound = max(1.0, condition), 2 * (error + EPS)
    return Solution(
        "unique", (n, n), n, x[0], np.empty((0, n)), residuals[0], norm, condition, bound, scaled_condition=condition
    )
