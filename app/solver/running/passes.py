"""Refine in further passes over the rows, by the corrected seminormal equations: RᵀR d = Aᵀ(b - A x).

A pass sends x out, and gets back only that gradient and the length of the residual.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.errors import BadInput
from app.solver.arrays import EPS, Array
from app.solver.doubles.factorization import quietly
from app.solver.kernels import doubled
from app.solver.products import total_length
from app.solver.running.answer import Answer
from app.solver.running.state import slabs
from app.solver.solution import Solution

MOST_PASSES = 8
SLOWEST = 0.5
"""A pass that shrinks the error by less than this factor is the last."""


@dataclass(frozen=True)
class Gradient:
    parts: Array
    """Aᵀr in two layers, with r in some unit that keeps the products in range."""
    residual: float
    """‖r‖, in no such unit."""


@quietly
def gradient(a: Array, b: Array, x: Array, unit: float) -> Gradient:
    """Return that of a block, in doubled precision. `x` has two layers, and `unit` is a power of two."""
    parts, length, x = np.zeros((2, 1, a.shape[1])), 0.0, x.copy()
    for slab in slabs(a):
        high, low = b[None, slab].copy(), np.zeros((1, slab.stop - slab.start))
        doubled.subtract_dense(a[slab], x[0], x[1], high, low)
        doubled.accumulate(high, low, np.zeros(low.shape))  # After cancelling, low may be as large as high.
        length = math.hypot(length, total_length(high))
        doubled.subtract_dense_transposed(a[slab], high / -unit, low / -unit, parts[0], parts[1])
    return Gradient(parts, length)


def summed(*gradients: Gradient) -> Gradient:
    parts = np.zeros(gradients[0].parts.shape)
    for layer in (layer for each in gradients for layer in each.parts):
        doubled.accumulate(parts[0], parts[1], layer.copy())
    return Gradient(parts, math.hypot(*(each.residual for each in gradients)))


@quietly
def refined(answer: Answer, one_pass: Callable[[Array, float], Gradient]) -> Solution:
    """Correct x until it has all its digits, or stops gaining. Dependent columns are not refined."""
    best = answer.unrefined()
    if answer.rank < answer.n or best.error_bound == 0:
        return best
    x, size = np.array([answer.refined.x, answer.refined.x_low]), answer.terms(answer.sizes)
    unit, previous, observed = math.ldexp(1.0, math.frexp(size)[1] - 1), math.inf, 0.0
    rounding = 8 * EPS**2 * math.sqrt(answer.triangle.rows / doubled.RENORMALIZE + doubled.RENORMALIZE + answer.n)
    for count in range(MOST_PASSES):
        found = one_pass(x.copy(), unit)
        step = (found.parts.sum(axis=0)[0] / answer.units) @ answer.inverse * unit  # R d
        length, noise = total_length(step), rounding * (size + answer.spreads.sum() * found.residual)
        if not count:
            _require_same_rows(answer, found.residual, size)
        observed = max(observed, length / previous if length > noise else 0.0)
        rate = max(observed, answer.rate(answer.likely if count else max(answer.likely, answer.moved)))
        if not (math.isfinite(length) and observed < SLOWEST):
            break
        doubled.accumulate(x[0], x[1], (answer.inverse @ step / answer.units)[None])
        bound = answer.bound(x[0, 0], (rate * length + noise) / (1 - rate)) if rate < 1 else None
        if bound is not None and bound < (best.error_bound or math.inf):
            residual = (
                found.residual * math.sqrt(max(0, 1 - (length / found.residual) ** 2)) if length else found.residual
            )
            best = answer.solution(x[0, 0], residual, EPS * size, bound)
        if length <= noise or (bound is not None and bound < 4 * EPS):
            break
        previous = length
    return best


def _require_same_rows(answer: Answer, residual: float, size: float) -> None:
    if abs(residual - answer.residual) > 8 * max(answer.moved, answer.likely) * size:
        message = (
            "The rows changed between two passes over them. Persist the arrays, or give their random numbers a seed."
        )
        raise BadInput(message, ("a",))
