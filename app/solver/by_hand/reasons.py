"""Which equations follow from the others."""

import numpy as np

from app.numbers.rational import ZERO, Gaussian
from app.solver.arrays import Array
from app.solver.exact.echelon import Echelon


def consequences(a: Array, b: Array) -> dict[int, Array]:
    """Return each equation that is a sum of multiples of earlier ones, with the weights of those."""
    columns = np.column_stack([a, b]).T
    is_complex = any(isinstance(value, Gaussian) for value in columns.flat)
    echelon = Echelon(columns, np.full((len(columns), 1), ZERO, object), is_complex)
    return {i: -relation[:i] for i, relation in zip(echelon.free, echelon.null_space(), strict=True)}
