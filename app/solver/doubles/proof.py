"""Prove a bound on the error of each unknown, trusting nothing about how the answer was found.

Let B be tall or square, S any square matrix, X = B S, and ‖I - XᴴX‖₂ ≤ α < 1. Then B has full rank. If (r, y) misses

    r + B y = f,    Bᴴ r = g

by the residuals ρ and σ, and t = (‖ρ‖ + ‖Sᴴσ‖) / (1 - α), then r is within t of the true r, and yᵢ is within t times
the length of row i of S. That is Rump's method (2012). docs/method.md derives it, and each rounding term below.

B, f and g are the true values, which the doubles of t and b give only to within the radius of t.

A `Witness` only makes the bound small: a wrong one gives a large bound or none, never a false one.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import blas, lapack

from app.solver.arrays import EPS, LEAST_DOUBLE, Array, dense, is_complex, shift
from app.solver.doubles.scaling import Scaling
from app.solver.kernels.doubled import RENORMALIZE
from app.solver.products import DoubledMatrix, accumulate

ROUND_UP = 1 + 2.0**-20
"""Covers the rounding of any sum of up to 2³⁰ products of numbers that are not negative."""
FLOOR = 2.0**-480
"""Covers all that underflow can take from such a sum, even of squares under a root."""
NARROW = 16
"""Columns up to which a general product is quicker than a triangular one."""

REAL_ROUTINES: tuple[Any, ...] = lapack.dtrtri, blas.dtrmm, blas.dsyrk
COMPLEX_ROUTINES: tuple[Any, ...] = lapack.ztrtri, blas.ztrmm, blas.zherk

Pair = tuple[Array, Array]
"""Vectors in doubled precision, one in each row."""


@dataclass(frozen=True)
class Witness:
    """B is T under `scaling`, and each right-hand side is divided by 2**`sizes`. r and y solve that system."""

    scaling: Scaling
    sizes: Array
    r: Pair
    y: Pair


def proved_errors(t: DoubledMatrix, wide: bool, b: Pair, x: Array, triangle: Array, witness: Witness) -> Array | None:
    """Return for each unknown in x a number that is not below |x - A⁺b|, or None. A is T, or Tᴴ if it is wide."""
    m, n = t.high.shape
    rows, columns = witness.scaling
    scaling = Scaling(rows if m == n else np.zeros_like(rows), columns)  # The rows of a tall T are weights.
    equations, unknowns = scaling[:: -1 if wide else 1]
    matrix = t.map(lambda part: dense(scaling.apply(part)))
    column_lengths = _lengths(dense(matrix.high).T) + (0 if matrix.low is None else _lengths(dense(matrix.low).T) / EPS)
    alpha, row_lengths = _departure(dense(matrix.high), column_lengths, triangle, t.radius)
    if not alpha < 1:
        return None
    r, y, given = map(_normalized, (witness.r, witness.y, tuple(shift(part, equations - witness.sizes) for part in b)))
    none = np.zeros((len(x), m if wide else n), x.dtype)
    f, g = ((none, none), given) if wide else (given, (none, none))
    rho, sigma = _first_residual(matrix, column_lengths, f, r, y), _second_residual(matrix, column_lengths, g, r)
    reach = _up((rho + sigma @ row_lengths) / (1 - alpha))[:, None]
    (high, low), powers = r if wide else y, unknowns + witness.sizes
    apart = shift(_up(abs(low) + (reach if wide else reach * row_lengths)), powers)
    errors: Array = ROUND_UP * (abs(x - shift(high, powers)) + apart + EPS * abs(x)) + 8 * LEAST_DOUBLE
    errors[~(x.any(axis=1) | b[0].any(axis=1) | b[1].any(axis=1))] = 0
    return errors if np.isfinite(errors).all() else None


def _departure(b: Array, column_lengths: Array, triangle: Array, radius: float) -> tuple[float, Array]:
    """Return α ≥ ‖I - XᴴX‖₂ for X = B S and S ≈ R⁻¹, and the lengths of the rows of S."""
    m, n = b.shape
    invert, times, gram = COMPLEX_ROUTINES if is_complex(b) else REAL_ROUTINES
    s_turned, _ = invert(triangle.T, lower=True)  # BLAS stores by columns, so it is given the transposes.
    x_turned = times(1.0, s_turned, b.T, lower=True) if n > NARROW else (b @ s_turned.T).T
    row_lengths = _lengths(s_turned.T)
    half = gram(1.0, x_turned, c=s_turned, lower=True, overwrite_c=True)  # S is done with, and new memory is slow.
    half[np.diag_indices(n)] -= 1
    beta = _up(math.sqrt(2) * _length(half.T) + _gamma(m, b) * _length(x_turned.T) ** 2)
    delta = _up((_gamma(n + 2, b) + radius) * (column_lengths @ row_lengths))
    return float(_up(beta + 2 * delta * np.sqrt(1 + beta) + delta * delta)), row_lengths


def _first_residual(matrix: DoubledMatrix, column_lengths: Array, f: Pair, r: Pair, y: Pair) -> Array:
    """Bound ‖f - r - B y‖ for each right-hand side."""
    high, low = f[0].copy(), f[1] - r[1]
    accumulate(high, low, -r[0])
    terms = len(column_lengths) * (2 if is_complex(high) else 1)
    sizes = _lengths(f[0]) + _lengths(r[0]) + abs(y[0]) @ column_lengths
    return _up(_lengths(matrix.residual(high, low, *y)) + (_doubled_gamma(terms, terms) + matrix.radius) * sizes)


def _second_residual(matrix: DoubledMatrix, column_lengths: Array, g: Pair, r: Pair) -> Array:
    """Bound each entry of |g - Bᴴr|."""
    if not (g[0].any() or r[0].any()):
        return np.zeros(g[0].shape)
    sizes = abs(g[0]) + _lengths(r[0])[:, None] * column_lengths
    slack = _doubled_gamma(r[0].shape[1], RENORMALIZE) + matrix.radius
    return _up(abs(matrix.adjoint_residual(*g, *r)) + slack * sizes)


def _gamma(terms: int, like: Array) -> float:
    """Bound the error of a dot product, summed in any order, relative to the sum of its terms' sizes."""
    return (3 if is_complex(like) else 1) * terms * EPS * ROUND_UP


def _doubled_gamma(terms: int, run: int) -> float:
    """The same for a dot product in doubled precision, whose low part is folded in after every `run` terms."""
    return 8 * (terms + 16) * (run + 16) * EPS**2


def _normalized(pair: tuple[Array, ...]) -> Pair:
    """Return the same sum, with a low part of at most half a unit in the last place of the high one."""
    high, low = np.array(pair[0], order="C"), np.zeros(pair[0].shape, pair[0].dtype)
    accumulate(high, low, np.ascontiguousarray(pair[1]))
    return high, low


def _up(value: Array | float) -> Array:
    return np.asarray(value * ROUND_UP + FLOOR)


def _lengths(vectors: Array) -> Array:
    parts = (vectors.real, vectors.imag) if is_complex(vectors) else (vectors,)
    return _up(np.sqrt(sum(np.einsum("ij,ij->i", part, part) for part in parts)))


def _length(matrix: Array) -> Array:
    """Bound the Frobenius norm."""
    return np.asarray(_lengths(_lengths(matrix)[None])[0])
