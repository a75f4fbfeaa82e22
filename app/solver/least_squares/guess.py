"""A quick guess at which unknowns lie on their bounds. `optimum` checks it, and mends it where rounding misled it."""

import math

import numpy as np

from app.problem.entries import rounded
from app.solver.arrays import EPS, Array, shift
from app.solver.kernels.active_set import bounded_fit
from app.solver.qr.dense import dense_qr

HEAVY = 2.0**16
"""The weight of an equation that must hold. A greater one would drown the other rows in its rounding."""


class Triangle:
    """[A | b] with each column scaled to about 1, and rotated to no more rows than it has columns."""

    def __init__(self, a: Array, b: Array, equations: Array) -> None:
        whole = np.column_stack([a, b])
        self._powers = np.frexp(np.maximum(whole.max(axis=0), -whole.min(axis=0)))[1]
        whole = shift(whole, -self._powers)
        self._noise = 16 * EPS * math.sqrt(min(whole.shape))
        rows = np.nan_to_num(shift(rounded(equations, float), -self._powers))
        sizes = abs(rows[:, :-1]).max(axis=1, keepdims=True, initial=0)
        self.equations = rows / np.where(sizes > 0, sizes, 1) * math.sqrt(len(whole))
        self.rows = dense_qr(whole).triangle() if len(whole) > whole.shape[1] else whole

    def best(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Return where the best x lies on its lower bound, and where on its upper one."""
        low, high = (shift(each, self._powers[:-1] - self._powers[-1]) for each in (low, high))
        work, x = np.vstack([HEAVY * self.equations, self.rows]), np.clip(0, low, high)
        work[:, -1] -= work[:, :-1] @ x
        if np.isfinite(work).all():
            bounded_fit(work, low, high, x, self._noise)
        return x == low, x == high
