"""Singular values by power iteration."""

import math
from collections.abc import Callable

import numpy as np

from app.solver.arrays import Array, random_vectors
from app.solver.kernels.triangular import MOST_PRODUCTS, is_settled
from app.solver.products import lengths

Operator = Callable[[Array, bool], Array]
"""Applies a matrix, or its adjoint if the flag is set, to a set of vectors."""


def norm_estimate(operator: Operator, columns: int, dtype: np.dtype[np.generic], most: int = MOST_PRODUCTS) -> float:
    """Return the 2-norm from below, or infinity if the operator breaks down.

    A random start has about 1/√n of its length in the strongest direction. Four products lift that
    direction into view whenever it is more than a few times stronger than the rest.
    """
    vector = random_vectors(1, columns, dtype)
    length, estimate = float(lengths(vector)[0]), 0.0
    for step in range(most):
        vector /= length
        try:
            vector = operator(vector, step % 2 == 1)
        except ZeroDivisionError:  # Compiled complex division raises where real division gives infinity.
            return math.inf
        length = float(lengths(vector)[0])
        if not 0 < length < math.inf:
            return 0.0 if length == 0 else math.inf
        if is_settled(step + 1, length, estimate, columns):
            break
        estimate = length
    return length
