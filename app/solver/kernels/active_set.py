"""Least squares within bounds, on one triangle that rotations update as unknowns enter and leave.

The method is Lawson and Hanson's (1974), with two-sided bounds as in Stark and Parker (1995). The columns of the free
unknowns, in the order of `free`, are upper triangular. The last column is b less the terms of all the others.
"""

import math

import numpy as np

from app.solver.arrays import Array
from app.solver.kernels.jit import jit, jit_reordered
from app.solver.kernels.rotation import rotate_rows, rotation


@jit_reordered
def _steepest(t: Array, count: int, x: Array, low: Array, high: Array, floors: Array, least: float) -> int:
    """Return the unknown whose freeing shortens the residual most. One with an infinite floor is not tried."""
    n = len(x)
    slopes, squares = np.zeros(n), np.zeros(n)
    for i in range(count, len(t)):
        row, rest = t[i], t[i, n]
        for j in range(n):
            slopes[j] += row[j] * rest
            squares[j] += row[j] * row[j]
    best = -1
    for j in range(n):
        can_move = x[j] < high[j] if slopes[j] > 0 else x[j] > low[j]
        if can_move and squares[j] > floors[j] and abs(slopes[j]) > least * math.sqrt(squares[j]):
            best, least = j, abs(slopes[j]) / math.sqrt(squares[j])
    return best


@jit
def _clear(t: Array, row: int, column: int) -> None:
    """Turn a row with the one above it, so that its entry in a column becomes zero."""
    if t[row, column] != 0:
        c, s, _ = rotation(t[row - 1, column], t[row, column])
        rotate_rows(t[row - 1], t[row], c, s)
        t[row, column] = 0


@jit_reordered
def _substitute(t: Array, free: Array, count: int, z: Array) -> None:
    """Write the best values of the free unknowns into z, and zeros for the others."""
    z[:] = 0
    for k in range(count - 1, -1, -1):
        row, total = t[k], 0.0
        for j in range(len(z)):
            total += row[j] * z[j]
        z[free[k]] = (row[len(z)] - total) / row[free[k]]


@jit
def _take_term(t: Array, column: int, value: float) -> None:
    for i in range(len(t)):
        t[i, -1] -= t[i, column] * value


@jit
def bounded_fit(t: Array, low: Array, high: Array, x: Array, noise: float) -> None:
    """Move x, which lies within the bounds, to the best fit of t = [A | b - A x] that rounding lets it find."""
    rows, n = len(t), len(x)
    free, count, z, own_floors, size = np.empty(n, np.int64), 0, np.zeros(n), np.zeros(n), 0.0
    for i in range(rows):
        size += t[i, n] ** 2
        for j in range(n):
            own_floors[j] += (noise * t[i, j]) ** 2
    floors = own_floors.copy()
    for _ in range(10 * n + 100):
        new = _steepest(t, count, x, low, high, floors, noise * math.sqrt(size))
        if new < 0:
            return
        _take_term(t, new, -x[new])
        for i in range(rows - 1, count, -1):
            _clear(t, i, new)
        free[count], floors[new], count, before = new, np.inf, count + 1, x[new]
        while True:
            _substitute(t, free, count, z)
            share, leaving = 1.0, -1
            for k in range(count):
                j = free[k]
                edge = min(max(z[j], low[j]), high[j])
                if edge != z[j] and (edge - x[j]) / (z[j] - x[j]) <= share:
                    share, leaving = (edge - x[j]) / (z[j] - x[j]), k
            for k in range(count):
                j = free[k]
                x[j] = min(max(z[j] if k == leaving else x[j] + share * (z[j] - x[j]), low[j]), high[j])
            if leaving < 0:
                break
            old, count = free[leaving], count - 1
            for k in range(leaving, count):
                free[k] = free[k + 1]
                _clear(t, k + 1, free[k])
            _take_term(t, old, x[old])
            if old != new or x[new] != before:  # One that leaves again at once was freed by rounding alone.
                floors[old] = own_floors[old]
