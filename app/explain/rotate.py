"""Turn a vector by a sequence of rotations U(p, q, angle)."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from app.errors import BadInput, OutOfRange
from app.solver.arrays import Array
from app.solver.kernels.rotation import rotate_rows


def rotate(vector: Sequence[float], rotations: Iterable[tuple[int, int, float]]) -> tuple[Array, Array]:
    """Return the product of the rotations, the first applied first, and the turned vector."""
    n = len(vector)
    work = np.column_stack([np.eye(n), vector])
    for k, (p, q, angle) in enumerate(rotations):
        if p == q or not 0 <= min(p, q) <= max(p, q) < n:
            remedy = f"Give two different axes from 0 to {n - 1}."
            raise BadInput(f"Rotation {k + 1} has no plane in {n} dimensions. {remedy}", ("rotations", k))
        rotate_rows(work[p], work[q], math.cos(angle), math.sin(angle))
    if not np.isfinite(work).all():
        raise OutOfRange("The turned vector is larger than doubles can hold (1.8e308). Rescale it.", ("vector",))
    return work[:, :n] + 0.0, work[:, n] + 0.0
