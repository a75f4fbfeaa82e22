"""Givens against Gauss: the same doubles by four methods, with every figure measured."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numpy as np

from app.errors import OutOfRange
from app.limits import Limits
from app.problem.entries import Entries, rounded
from app.problem.rounding import differences
from app.solver import Factorization, Solution, solve
from app.solver.arrays import Array
from app.solver.by_hand.records import Method, Outcome
from app.solver.doubles.factorization import quietly
from app.solver.doubles.refine import THOROUGH
from app.solver.products import lengths
from app.solver.qr.plain import clear, substitute_back

T = TypeVar("T")
Column = Callable[[Array, int], object]
"""Clears one column below the diagonal, in place."""

MOST_COMPARED = 500


def _rotate(work: Array, p: int) -> None:
    for q in range(p + 1, len(work)):
        if work[q, p] != 0:
            clear(work, p, q, "lapack")


def _eliminate(work: Array, p: int) -> None:
    for q in range(p + 1, len(work)):  # Row by row, as the rotations are, so that the times compare.
        if work[q, p] != 0:
            work[q] -= work[q, p] / work[p, p] * work[p]
            work[q, p] = 0


def _pivot_and_eliminate(work: Array, p: int) -> None:
    largest = p + int(abs(work[p:, p]).argmax())
    work[[p, largest]] = work[[largest, p]]
    _eliminate(work, p)


@quietly
def compare(a: Entries, b: Entries, solution: Solution, limits: Limits) -> list[Outcome]:
    """Solve a square system in four ways."""
    n = a.shape[0]
    start = np.column_stack([a.dense, b.dense]).astype(solution.x.dtype, order="C")
    true, true_low = _truth(start, solution, limits)

    def plainly(column: Column, watch: Callable[[Array], object] | None = None) -> Array:
        work = start.copy()
        for p in range(n - 1):
            column(work, p)
            if watch:
                watch(work[p:, p:n])
        return substitute_back(work, n)

    def growth(column: Column) -> float | None:
        largest = [abs(start[:, :n]).max()]
        plainly(column, lambda rest: largest.append(abs(rest).max()))
        return _finite(np.max(largest) / largest[0])

    def refined() -> Array:
        with suppress(OutOfRange):
            return solve(start[:, :n], start[:, n:], limits=limits).x
        return np.full(1, np.nan)

    def outcome(method: Method, run: Callable[[], Array], grown: float | None) -> Outcome:
        x, seconds = _timed(run)
        if not np.isfinite(x).all():
            return Outcome(method, None, None, None, grown, seconds)
        sizes = abs(true).max(axis=0)
        error = (abs(x - true - true_low).max(axis=0) / np.where(sizes > 0, sizes, 1)).max()
        residual = lengths((start[:, n:] - start[:, :n] @ x).reshape(1, -1))[0]
        return Outcome(method, x.reshape(solution.x.shape) + 0.0, _finite(error), _finite(residual), grown, seconds)

    by_rotations = growth(_rotate)
    return [
        outcome("givens", lambda: plainly(_rotate), by_rotations),
        outcome("givens_refined", refined, by_rotations),
        outcome("gauss", lambda: plainly(_eliminate), growth(_eliminate)),
        outcome("gauss_pivoted", lambda: plainly(_pivot_and_eliminate), growth(_pivot_and_eliminate)),
    ]


def _truth(start: Array, solution: Solution, limits: Limits) -> tuple[Array, Array | float]:
    """Return the answer to measure against, as the sum of two matrices of doubles."""
    n = len(start)
    if solution.exact:
        exact = solution.exact.x.reshape(n, -1)
        high = rounded(exact, start.dtype)
        low = differences(exact, high)
        return high, 0.0 if low is None else low
    if solution.error_bound is None:
        return solution.x.reshape(n, -1), 0.0
    refined = Factorization(start[:, :n].copy(), limits).refine(start[:, n:].T.copy(), goal=THOROUGH)
    return refined.x.T, refined.x_low.T


def _timed(run: Callable[[], T]) -> tuple[T, float]:
    """Return the result, and the best of up to three times."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 0.01:
        began = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - began)
    return result, min(times)


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
