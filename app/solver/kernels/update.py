"""Rotate rows into and out of a real triangle that is held in doubled precision.

Each array has two layers, high and low, whose sum is its value. A rotation then errs by about eps², so a triangle can
take in and give up rows for as long as a program runs.
"""

import math

import numpy as np

from app.solver.arrays import Array
from app.solver.kernels.jit import helper, jit
from app.solver.kernels.vector import fma

Pair = tuple[float, float]

LARGEST = 1e299
"""Entries up to this leave room for the length of a column of 10¹⁸ of them."""


@helper
def _dot(a: Pair, x: Pair, b: Pair, y: Pair) -> Pair:
    """Return a·x + b·y, to within a few eps² of the sum of their sizes."""
    p, q = a[0] * x[0], b[0] * y[0]
    p_low = fma(a[1], x[0], fma(a[0], x[1], fma(a[0], x[0], -p)))
    q_low = fma(b[1], y[0], fma(b[0], y[1], fma(b[0], y[0], -q)))
    total = p + q
    from_q = total - p
    low = ((p - (total - from_q)) + (q - from_q)) + (p_low + q_low)
    high = total + low
    return high, low - (high - total)


@helper
def _times(a: Pair, x: Pair) -> Pair:
    p = a[0] * x[0]
    low = fma(a[1], x[0], fma(a[0], x[1], fma(a[0], x[0], -p)))
    high = p + low
    return high, low - (high - p)


@helper
def _inverse_root(x: Pair) -> Pair:
    """Return 1/√x, by one step of Newton's method."""
    y = 1 / math.sqrt(x[0])
    square = y * y
    miss = fma(-x[0], square, 1.0) - (x[1] * square + x[0] * fma(y, y, -square))
    return y, 0.5 * y * miss


@helper
def _in_range(f: Pair, g: Pair) -> tuple[Pair, Pair]:
    """Scale both by a power of two, so that both parts of the larger one's square are normal numbers."""
    size = max(abs(f[0]), abs(g[0]))
    if 1e-100 < size < 1e100:
        return f, g
    scale = math.ldexp(1.0, -max(-1000, math.frexp(size)[1]))
    return (f[0] * scale, f[1] * scale), (g[0] * scale, g[1] * scale)


@jit
def rotate_in(triangle: Array, rows: Array) -> bool:
    """Add the rows' outer products to TᵀT, using up `rows`. Do nothing and return False if one is out of range."""
    n = triangle.shape[1]
    for i in range(rows.shape[1]):
        for j in range(n):
            if not abs(rows[0, i, j]) <= LARGEST:
                return False
    for i in range(rows.shape[1]):
        for p in range(n):
            if rows[0, i, p] == 0:
                continue
            f, g = _in_range((triangle[0, p, p], triangle[1, p, p]), (rows[0, i, p], rows[1, i, p]))
            inverse = _inverse_root(_dot(f, f, g, g))
            c, s = _times(f, inverse), _times(g, inverse)
            for j in range(np.uint64(p), np.uint64(n)):  # An unsigned index needs no check of its sign.
                u, v = (triangle[0, p, j], triangle[1, p, j]), (rows[0, i, j], rows[1, i, j])
                triangle[0, p, j], triangle[1, p, j] = _dot(c, u, s, v)
                rows[0, i, j], rows[1, i, j] = _dot(c, v, (-s[0], -s[1]), u)
    return True


@jit
def rotate_out(triangle: Array, rows: Array) -> float:
    """Take the rows' outer products from TᵀT, by hyperbolic rotations in their mixed form, using up `rows`.

    See Bojanczyk, Brent, Van Dooren and de Hoog (1987). The last pivot is the length of a residual, and stops at 0.
    Return the length that it fell short by; or infinity, leaving T spoiled, if another pivot would not stay positive.
    """
    n, short = triangle.shape[1], 0.0
    for i in range(rows.shape[1]):
        for p in range(n):
            if rows[0, i, p] == 0:
                continue
            pivot = triangle[0, p, p], triangle[1, p, p]
            f, g = _in_range(pivot, (rows[0, i, p], rows[1, i, p]))
            left = _dot(f, f, (-g[0], -g[1]), g)
            if not left[0] > 0:
                if p < n - 1:
                    return math.inf
                short = math.hypot(short, rows[0, i, p] * (math.sqrt(-left[0]) / g[0]))
                triangle[0, p, p] = triangle[1, p, p] = 0.0
                continue
            over_f, inverse = _inverse_root(_times(f, f)), _inverse_root(left)
            s, c = _times((-g[0], -g[1]), over_f), _times(_times(left, inverse), over_f)
            secant, tangent = _times(f, inverse), _times((-g[0], -g[1]), inverse)
            triangle[0, p, p], triangle[1, p, p] = _times(c, pivot)
            for j in range(p + 1, n):
                v = rows[0, i, j], rows[1, i, j]
                u = _dot(secant, (triangle[0, p, j], triangle[1, p, j]), tangent, v)
                triangle[0, p, j], triangle[1, p, j] = u
                rows[0, i, j], rows[1, i, j] = _dot(c, v, s, u)
    return short


@jit
def weigh(triangle: Array, weight: float) -> None:
    """Multiply TᵀT by a positive weight."""
    first = math.sqrt(weight)
    root = first, fma(-first, first, weight) / (2 * first)
    for p in range(triangle.shape[1]):
        for j in range(p, triangle.shape[1]):
            triangle[0, p, j], triangle[1, p, j] = _times(root, (triangle[0, p, j], triangle[1, p, j]))


@jit
def magnified(r: Array, sizes: Array) -> float:
    """Estimate the largest ‖R⁻ᵀv‖ for |v| = `sizes`, over all but the last column. Each sign is chosen greedily."""
    n = len(r) - 1
    sums, total = np.zeros(n), 0.0
    for p in range(n):
        if sizes[p] > 0:
            z = (sums[p] + math.copysign(sizes[p], sums[p])) / r[p, p]
            total += z * z
            for j in range(p + 1, n):
                sums[j] -= z * r[p, j]
    return math.sqrt(total)
