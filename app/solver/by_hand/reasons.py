"""Which equations follow from the others."""

import numpy as np

from app.numbers.echelon import Echelon
from app.solver.arrays import Array


def consequences(a: Array, b: Array) -> dict[int, Array]:
    """Return each equation that is a sum of multiples of earlier ones, with the weights of those."""
    echelon = Echelon(np.column_stack([a, b]).T)
    return {i: -relation[:i] for i, relation in zip(echelon.free, echelon.null_space(), strict=True)}
