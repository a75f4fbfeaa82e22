"""Prove the errors of a small system's answer by solving the system, as rounded to doubles, in rationals."""

import math
from dataclasses import replace

import numpy as np

from app.limits import Limits
from app.numbers.matrices import objects
from app.numbers.rational import of_double
from app.problem.entries import rounded
from app.solver import notices
from app.solver.arrays import EPS, LEAST_DOUBLE, Array, Matrix, dense, everywhere
from app.solver.exact.budget import is_cheap
from app.solver.exact.least_squares import LeastSquares
from app.solver.solution import Solution, kind_of
from app.solver.verdicts import following_bound, with_bound, with_rounded_input


def verified(solution: Solution, a: Matrix, b: Array, limits: Limits) -> Solution:
    """Return a solution of full rank with its true errors, or as it is if that would be slow. x does not change."""
    (m, n), x = solution.shape, solution.x
    if n * max(m, b.size // m) > limits.auto_exact_entries or b.size > limits.auto_exact_entries:
        return solution
    matrix, sides = _rationals(dense(a)), _rationals(b.reshape(m, -1))
    if not is_cheap(matrix, sides, limits):
        return solution
    echelon = LeastSquares(matrix, sides)
    if echelon.rank != solution.rank:
        return with_rounded_input(solution, math.inf)
    if echelon.consistent or notices.AGREEMENT in solution.warnings:
        warnings = [notice for notice in solution.warnings if notice != notices.AGREEMENT]
        solution = replace(solution, kind=kind_of(echelon.consistent, echelon.rank, n), warnings=warnings)
    exact = echelon.solution().reshape(x.shape)
    truth = rounded(exact, x.dtype)
    errors = distances(x, truth, exact)
    if not np.isfinite(errors).all():
        return with_bound(solution, None)
    return with_bound(solution, following_bound(x, errors, abs(truth).max(axis=0) - LEAST_DOUBLE), errors)


def distances(x: Array, truth: Array, exact: Array) -> Array:
    """Bound |x - exact| for each unknown, also once x is printed as its shortest decimal. `truth` is it rounded."""
    is_nonzero = everywhere(truth) or (x != 0) | exact.astype(bool)
    return np.asarray(abs(x - truth) * (1 + 16 * EPS) + 2.01 * EPS * abs(truth) + 4 * LEAST_DOUBLE * is_nonzero)


def _rationals(doubles: Array) -> Array:
    return objects(map(of_double, doubles.ravel().tolist()), doubles.shape)
