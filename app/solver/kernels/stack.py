"""Solve many real systems of one shape, tall or square, side by side in the lanes of vectors.

Rotations need no pivots, so every lane does the same work. Each system is corrected once against a residual in doubled
precision, as `doubles.refine` would, on the augmented system if it is tall. Nothing is scaled: a system that needs more
than this gets an infinite bound, and spoils no other lane.

Each `work` array has a row for each number, and a column for each lane.
"""

import math
from typing import Any

import numpy as np

from app.solver.arrays import EPS, Array
from app.solver.kernels.jit import helper, jit
from app.solver.kernels.lanes import WIDTH, absolute, filled, fused, get, if_above, negated, put, root

TINY, HUGE = 1e-100, 1e100
"""Between these sizes of A, b and x, nothing that matters overflows or underflows."""
ENOUGH = EPS / 4


@helper
def _room(rows: int) -> Array:
    """Return zeros whose rows begin at lines of the cache."""
    raw = np.zeros(rows * WIDTH + 8)
    start = -np.int64(raw.ctypes.data) % 64 // 8
    return raw[start : start + rows * WIDTH].reshape(rows, WIDTH)


@helper
def _turn(work: Array, first: int, m: int, p: int, turns: Array) -> None:
    """Give the column that begins at `first` the rotations of the pivot p."""
    pivot = get(work, first + p)
    for q in range(p + 1, m):
        c, s, entry = get(turns, 2 * (p * m + q)), get(turns, 2 * (p * m + q) + 1), get(work, first + q)
        put(work, first + q, fused(c, entry, negated(s * pivot)))
        pivot = fused(c, pivot, s * entry)
    put(work, first + p, pivot)


@helper
def _turn_back(work: Array, m: int, n: int, turns: Array) -> None:
    for p in range(n - 1, -1, -1):
        pivot = get(work, p)
        for q in range(m - 1, p, -1):
            c, s, entry = get(turns, 2 * (p * m + q)), get(turns, 2 * (p * m + q) + 1), get(work, q)
            put(work, q, fused(c, entry, s * pivot))
            pivot = fused(c, pivot, negated(s * entry))
        put(work, p, pivot)


@helper
def _factor(r: Array, m: int, n: int, turns: Array) -> None:
    """Rotate [A | b], which lies column after column. The diagonal of R is left as its reciprocals."""
    for p in range(n):
        pivot = get(r, p * m + p)
        squares = pivot * pivot
        for q in range(p + 1, m):
            entry = get(r, p * m + q)
            squares = fused(entry, entry, squares)
            scale = 1.0 / root(squares)
            put(turns, 2 * (p * m + q), if_above(squares, 1e-290, pivot * scale, 1.0))
            put(turns, 2 * (p * m + q) + 1, if_above(squares, 1e-290, entry * scale, 0.0))
            pivot = if_above(squares, 1e-290, squares * scale, pivot)
        put(r, p * m + p, 1.0 / pivot)
        for j in range(p + 1, n + 1):
            _turn(r, j * m, m, p, turns)


@helper
def _substitute(r: Array, m: int, n: int, v: Array) -> Any:
    """Replace the first n numbers of v by R⁻¹v, and return the sum of their squares."""
    squares = filled(0.0)
    for j in range(n - 1, -1, -1):
        value = get(v, j) * get(r, j * m + j)
        put(v, j, value)
        squares = fused(value, value, squares)
        for i in range(j):
            put(v, i, fused(negated(value), get(r, j * m + i), get(v, i)))
    return squares


@helper
def _inverse_norm(r: Array, m: int, n: int, spare: Array) -> Any:
    """Return the Frobenius norm of R⁻¹, which is not below its 2-norm."""
    squares = filled(0.0)
    for j in range(n):
        for i in range(j):
            put(spare, i, filled(0.0))
        put(spare, j, filled(1.0))
        squares = squares + _substitute(r, m, j + 1, spare)
    return root(squares)


@helper
def _less_products(high: Any, a: Array, first: int, step: int, v: Array, count: int) -> tuple[Any, Any, Any]:
    """Subtract a line of A times v in doubled precision. Return both parts, and the sum of the terms' sizes."""
    low, sizes = filled(0.0), absolute(high)
    for k in range(count):
        entry, value = get(a, first + k * step), negated(get(v, k))
        term = entry * value
        total = high + term
        from_term = total - high
        low = low + (((high - (total - from_term)) + (term - from_term)) + fused(entry, value, negated(term)))
        high, sizes = total, sizes + absolute(term)
    return high, low, sizes


@helper
def _length(work: Array, first: int, stop: int) -> Any:
    squares = filled(0.0)
    for k in range(first, stop):
        squares = fused(get(work, k), get(work, k), squares)
    return root(squares)


@helper
def _correct(a: Array, r: Array, turns: Array, m: int, n: int, x: Array, step: Array, rest: Array, h: Array) -> Any:
    """Write the correction of x into `step`. Return about the length of that of the residual."""
    for i in range(m):
        put(rest, i, get(r, n * m + i) if i >= n else filled(0.0))
    if m > n:
        _turn_back(rest, m, n, turns)
    for i in range(m):
        high, low, _ = _less_products(get(a, n * m + i), a, i, m, x, n)
        put(step, i, (high - get(rest, i)) + low)
    for p in range(n):
        _turn(step, 0, m, p, turns)
    for j in range(n if m > n else 0):  # h = R⁻ᵀ(-Aᵀr).
        high, low, _ = _less_products(filled(0.0), a, j * m, 1, rest, m)
        total = high + low
        for i in range(j):
            total = fused(negated(get(h, i)), get(r, j * m + i), total)
        put(h, j, total * get(r, j * m + j))
        put(step, j, get(step, j) - get(h, j))
    return _length(h, 0, n) + _length(step, n, m)


@helper
def _misses(a: Array, m: int, n: int, x: Array) -> tuple[Any, Any]:
    """Return the residual over the sizes of its terms: in norm, and in the worst row."""
    squares, all_sizes, worst = filled(0.0), filled(0.0), filled(0.0)
    for i in range(m):
        high, low, sizes = _less_products(get(a, n * m + i), a, i, m, x, n)
        miss = absolute(high + low)
        squares, all_sizes = fused(miss, miss, squares), fused(sizes, sizes, all_sizes)
        worst = if_above(miss, worst * sizes, miss / sizes, worst)
    return root(squares / all_sizes), worst


@jit
def solve_stack(a: Array, b: Array, x: Array, bounds: Array, is_met: Array) -> None:
    """Fill x, the bound on each system's error, and whether its equations hold. A bound is infinite for no answer."""
    count, m, n = a.shape
    given, r, turns = _room(m * (n + 1)), _room(m * (n + 1)), _room(2 * m * n)
    answer, step, rest, h, facts = _room(m), _room(m), _room(m), _room(n), _room(2)
    noise, flat = 4 * EPS * math.sqrt(m), a.reshape(count, m * n)
    for first in range(0, count, WIDTH):
        used = min(WIDTH, count - first)
        for lane in range(used):
            entries = flat[first + lane]
            for i in range(m):
                given[n * m + i, lane] = b[first + lane, i]
                for j in range(n):
                    given[j * m + i, lane] = entries[i * n + j]
        for k in range(m * (n + 1)):
            put(r, k, get(given, k))
        size, side = _length(given, 0, m * n), _length(given, m * n, m * n + m)
        _factor(r, m, n, turns)
        inverse = _inverse_norm(r, m, n, answer)
        for j in range(n):
            put(answer, j, get(r, n * m + j))
        length = root(_substitute(r, m, n, answer))
        moved = _correct(given, r, turns, m, n, answer, step, rest, h)
        moved = root(_substitute(r, m, n, step)) + moved * inverse
        rate, largest = size * inverse * noise, filled(0.0)
        error = 2.0 * rate * (moved + 4 * EPS * (length + inverse * _length(rest, 0, m)))
        for j in range(n):
            value = get(answer, j) + get(step, j)
            unsettled = if_above(absolute(value), 1024.0 * absolute(get(step, j)), value, 0.0)
            put(answer, j, if_above(absolute(value), error, value, unsettled))
            largest = if_above(absolute(value), largest, absolute(value), largest)
        bound = if_above(ENOUGH * largest, error, 2.0 * (2.0 * error / largest + EPS), math.inf)
        bound = if_above(0.25, rate, bound, math.inf)
        for each in (size, side, largest):
            bound = if_above(each, TINY, if_above(HUGE, each, bound, math.inf), math.inf)
        overall, worst = _misses(given, m, n, answer) if m > n else (filled(0.0), filled(0.0))
        put(facts, 0, if_above(overall, 16 * EPS, bound, if_above(worst, 4 * EPS, math.inf, bound)))
        put(facts, 1, overall)
        for lane in range(used):
            bounds[first + lane], is_met[first + lane] = facts[0, lane], facts[1, lane] <= 16 * EPS
            for j in range(n):
                x[first + lane, j] = answer[j, lane]
