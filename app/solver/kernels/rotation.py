"""Make one Givens rotation, and apply it to two rows. Real and complex share this code."""

import math
from typing import Any

from app.solver.arrays import Array
from app.solver.kernels.jit import helper, jit, jit_reordered
from app.solver.kernels.vector import divided

SMALL, LARGE = 1e-150, 1e150
"""Between these, a sum of four squares neither overflows nor loses digits to underflow."""


@helper
def squared(z: Any) -> Any:
    """Return |z|²."""
    return (z * z.conjugate()).real


@helper
def size(z: Any) -> Any:
    """Return |z| within a factor of √2, without rounding or overflow."""
    return max(abs(z.real), abs(z.imag))


@helper
def _unit_scale(magnitude: float) -> float:
    """Return a power of two that brings a magnitude between SMALL and LARGE."""
    return math.ldexp(1.0, -max(-1000, min(1000, math.frexp(magnitude)[1])))


@jit
def rotation(f: Any, g: Any) -> tuple[float, Any, Any]:
    """Return (c, s, r) with c real and not negative, c² + |s|² = 1, and

        [  c        s ] [ f ]   [ r ]
        [ -conj(s)  c ] [ g ] = [ 0 ].

    r has the sign (or phase) of f, and is |g| when f is zero. This is the convention of LAPACK's `lartg`;
    see Anderson, "Algorithm 978: Safe scaling in the level 1 BLAS" (2017). Only r can overflow, and
    only if √(|f|² + |g|²) itself is past the range of doubles.
    """
    if g == 0:
        return 1.0, g, f
    if SMALL < size(f) < LARGE and SMALL < size(g) < LARGE:
        length, f_length = math.sqrt(squared(f) + squared(g)), abs(f)
        phase = divided(f, f_length)
        return f_length / length, divided(phase * g.conjugate(), length), phase * length
    # f gets a scale of its own, because its phase matters even where its size is lost beside g.
    own = f * _unit_scale(size(f))
    phase = own + 1 if f == 0 else divided(own, abs(own))
    scale = _unit_scale(max(size(f), size(g)))
    f_scaled, g_scaled = f * scale, g * scale
    length = math.sqrt(squared(f_scaled) + squared(g_scaled))
    return abs(f_scaled) / length, divided(phase * g_scaled.conjugate(), length), divided(phase * length, scale)


@jit_reordered
def rotate_rows(upper: Array, lower: Array, c: float, s: Any) -> None:
    """Apply the rotation (c, s) to two rows, in place."""
    for j in range(len(upper)):
        u, v = upper[j], lower[j]
        upper[j] = c * u + s * v
        lower[j] = c * v - s.conjugate() * u
