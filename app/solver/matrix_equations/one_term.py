"""Solve L X R = C by two ordinary solves: X = L⁺ C R⁺ is the least-squares solution of least norm."""

import math
from typing import Any

import numpy as np

from app.limits import Limits
from app.problem.matrix_equation import Known, MatrixEquation
from app.solver import notices
from app.solver.arrays import EPS, Array
from app.solver.doubles.factorization import Factorization
from app.solver.doubles.full_rank import HIGHEST_CONDITION, Refined
from app.solver.doubles.refine import THOROUGH
from app.solver.matrix_equations.kronecker import Doubled, doubled
from app.solver.products import total_length
from app.solver.solution import MOST_NULL_SPACE, Solution, kind_of
from app.solver.verdicts import with_rounded_input, with_useful_proof


class Side:
    """One of the two matrices that multiply the unknown; both are taken as acting on columns."""

    def __init__(self, known: Known, c: Doubled, limits: Limits, tolerance: float | None) -> None:
        dtype = c.high.dtype
        self.shape, self.dtype = known.shape, dtype
        self.matrix = None if known.op == "identity" else doubled(known, dtype, limits)
        self.factors = self.matrix and Factorization(
            self.matrix.high, limits, tolerance, self.matrix.low, radius=max(self.matrix.slack, c.slack)
        )
        self.rank = self.factors.rank if self.factors else known.shape[0]
        self.condition = self.factors.condition_number if self.factors else 1.0
        self.scaled_condition = self.factors.scaled_condition if self.factors else 1.0

    def solve(self, vectors: Array, low: Array | None) -> Refined:
        vectors, low = np.ascontiguousarray(vectors), None if low is None else np.ascontiguousarray(low)
        if self.factors:
            return self.factors.refine(vectors, low, THOROUGH)
        return Refined(vectors, np.zeros_like(vectors) if low is None else low, np.zeros(len(vectors)))

    def prove(self, vectors: Array, low: Array | None, refined: Refined, wanted: bool | None) -> Array | None:
        vectors, low = np.ascontiguousarray(vectors), None if low is None else np.ascontiguousarray(low)
        return self.factors.prove(vectors, low, refined, wanted) if self.factors else None

    def reaches(self, columns: Array) -> bool:
        """Tell whether every column is in this matrix's range."""
        return not self.factors or self.rank == self.shape[0] or self.factors.solve(columns).kind != "inconsistent"

    def times(self, columns: Array) -> Array:
        return np.asarray(self.matrix.high @ columns) if self.matrix else columns

    def spread(self, errors: Array) -> Array:
        """Bound what errors in a right-hand side do to each unknown."""
        inverse = self.factors.inverse() if self.factors and errors.any() else None
        if inverse is None:
            return np.full(self.shape[1], np.inf if errors.any() else 0.0) if self.factors else errors
        return np.asarray(2 * (abs(inverse) + EPS * abs(inverse).max()) @ errors)

    def null_space(self) -> Array:
        basis = self.factors.null_space() if self.factors else None
        return np.empty((0, self.shape[1]), self.dtype) if basis is None else basis


def solve_one_term(
    equation: MatrixEquation, dtype: np.dtype[Any], tolerance: float | None, prove: bool | None, limits: Limits
) -> Solution:
    (term,) = equation.terms
    of_left, of_right = term.sides()
    limits.require_dense(of_left.shape[1], of_right.shape[1], "The intermediate matrix")
    c = doubled(equation.constant, dtype, limits)
    left, right = Side(of_left, c, limits, tolerance), Side(of_right.turned(), c, limits, tolerance)
    columns = c.high.T, None if c.low is None else c.low.T
    y = left.solve(*columns)
    refined = right.solve(y.x.T, y.x_low.T if y.x_low.any() else None)
    x = refined.x
    residuals = np.nan_to_num(c.high - right.times(left.times(x).T).T)
    condition = (
        None
        if None in (left.condition, right.condition)
        else min(HIGHEST_CONDITION, (left.condition or 1) * (right.condition or 1))
    )
    shape, rank = (c.high.size, x.size), left.rank * right.rank
    by_rows, by_columns = _absolute(refined), right.spread(_absolute(y))
    errors = np.add.outer(by_rows, by_columns) + c.slack * abs(x)
    null_space = _null_space(left, right, limits) if (shape[1] - rank) * shape[1] <= MOST_NULL_SPACE else None
    if term.transposed:
        x, errors, null_space = x.T, errors.T, None if null_space is None else null_space.transpose(0, 2, 1)
    bound = column_bound(x, errors.max(axis=0))
    truncated = any(side.factors and side.factors.truncated for side in (left, right))
    solution = Solution(
        kind=kind_of(left.reaches(c.high) and right.reaches(c.high.T), rank, shape[1]),
        shape=shape,
        rank=rank,
        x=x + 0.0,
        null_space=null_space,
        residuals=residuals,
        residual_norm=total_length(residuals),
        condition_number=condition if rank == min(shape) else None,
        error_bound=bound,
        warnings=[
            *notices.about_condition(left.scaled_condition * right.scaled_condition),
            *(notices.about_rank(rank, shape, truncated) if condition is None else []),
            *notices.about_bound(bound, condition is not None),
        ],
    )
    if not term.transposed and (left.matrix is None or right.matrix is None):
        proved = left.prove(*columns, y, prove) if left.matrix else right.prove(c.high, c.low, refined, prove)
        solution = with_useful_proof(solution, proved.T if left.matrix and proved is not None else proved, bool(prove))
    noises = [magnified(side.matrix, side.condition) for side in (left, right) if side.matrix and side.matrix.noise]
    return with_rounded_input(solution, max(noises)) if noises else solution


def magnified(matrix: Doubled, condition: float | None) -> float:
    """Return about how large a matrix's noise is beside its least singular value."""
    return matrix.noise * math.sqrt(math.prod(matrix.high.shape)) * (condition or math.inf)


def _absolute(refined: Refined) -> Array:
    return np.where(np.isfinite(refined.error), refined.error * abs(refined.x).max(axis=1), np.inf)


def data_error(matrices: list[Doubled], condition: float | None, is_solvable: bool) -> float:
    """Bound, relative to the largest unknown, what rounding the matrices to two doubles did to the answer.

    The first-order bound is the condition number times their error in norm, and its square for a fit.
    """
    error = sum(matrix.slack * math.sqrt(math.prod(matrix.high.shape)) for matrix in matrices)
    if not error:
        return 0.0
    magnified = min(condition or math.inf, 1e100) ** (1 if is_solvable else 2)
    return 10 * error * magnified if error * magnified < 0.01 else math.inf


def column_bound(x: Array, errors: Array) -> float | None:
    """Turn bounds on the error in each column, before rounding, into one relative to the column's largest entry."""
    room = abs(x).max(axis=0) - errors
    if not ((errors == 0) | (room > errors)).all():
        return None
    return 2 * (float(np.where(errors == 0, 0, errors / room).max()) + EPS) if x.any() else 0.0


def _null_space(left: Side, right: Side, limits: Limits) -> Array:
    """L X R is zero for X = u vᵀ where L u = 0 or Rᵀ v = 0."""
    (m, n), of_left, of_right = (left.shape[1], right.shape[1]), left.null_space(), right.null_space()
    parts = [np.empty((0, m, n), left.dtype)]
    if len(of_left):
        parts.append(np.einsum("ai,bj->abij", of_left, np.eye(n)).reshape(-1, m, n))
    if len(of_right):
        others = Factorization(of_left.conj(), limits).null_space() if len(of_left) else np.eye(m)
        parts.append(np.einsum("ai,bj->abij", np.asarray(others), of_right).reshape(-1, m, n))
    return np.asarray(np.concatenate(parts) + 0.0)
