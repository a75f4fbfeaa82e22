"""Revise a solution found in doubles: by a proof of its error, or by a doubt about its input."""

import math
from dataclasses import replace

import numpy as np

from app.solver import notices
from app.solver.arrays import EPS, Array
from app.solver.solution import Solution

PROMISED = 1e-13
"""The bound that a well-conditioned system is given."""


def following_bound(x: Array, errors: Array, largest: Array | None = None) -> float | None:
    """Return the bound relative to each column's `largest` true entry that follows from the errors of the unknowns."""
    room, worst = (abs(x) - errors).max(axis=0) if largest is None else largest, errors.max(axis=0)
    with np.errstate(all="ignore"):
        ratios = np.where(worst == 0, 0, np.where(room > 0, worst / room * (1 + 2**-20), np.inf))
    return float(ratios.max()) if ratios.max() < math.inf else None


def with_bound(solution: Solution, bound: float | None, proved: Array | None = None) -> Solution:
    warnings = [notice for notice in solution.warnings if notice.code != "unverified"]
    warnings += notices.about_bound(bound, solution.rank == min(solution.shape))
    return replace(solution, error_bound=bound and float(bound), proved_error=proved, warnings=warnings)


def with_useful_proof(solution: Solution, errors: Array | None, insists: bool) -> Solution:
    """A proof displaces the estimated bound, so a much looser one is kept only for a caller who `insists`."""
    if errors is None or (bound := following_bound(solution.x, errors)) is None:
        return solution
    estimate = math.inf if solution.error_bound is None else solution.error_bound
    return with_bound(solution, bound, errors) if insists or bound <= max(PROMISED, estimate) else solution


def is_sharp(solution: Solution) -> bool:
    """Tell whether every unknown is proved to its last digits."""
    return solution.proved_error is not None and bool((solution.proved_error <= 8 * EPS * abs(solution.x)).all())


def is_in_doubt(solution: Solution) -> bool:
    is_estimated = any(notice.code == "rank_estimated" for notice in solution.warnings)
    return is_estimated or solution.error_bound is None or solution.error_bound > PROMISED


def with_rounded_input(solution: Solution, magnified: float) -> Solution:
    """Warn where the rounding of irrational entries could change the verdict.

    `magnified` is the size of that rounding over the least singular value, if sums made it larger than usual.
    """
    if any(notice.code == "rank_estimated" for notice in solution.warnings):
        return solution
    if solution.rank < min(solution.shape) or not magnified < 0.1:
        warnings = [notice for notice in solution.warnings if notice.code != "unverified"]
        warnings += [notices.ROUNDED_RANK, *notices.about_bound(None, False)]
        return replace(solution, error_bound=None, proved_error=None, warnings=warnings)
    if solution.kind == "unique" and solution.rank < solution.shape[0] and solution.x.any():
        return replace(solution, warnings=[*solution.warnings, notices.AGREEMENT])
    return solution
