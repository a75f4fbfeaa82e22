"""The inverse of a small matrix of exact values."""

from typing import Any

from flint import fmpq, fmpq_mat
from numpy.typing import NDArray

from app.limits import Limits
from app.numbers.formula import Formula
from app.numbers.rational import ONE, ZERO, bits
from app.problem.entries import objects


def exact_inverse(matrix: NDArray[Any], limits: Limits) -> NDArray[Any] | None:
    """Return None if the matrix is singular. FLINT inverts only real fractions, so others go by Gauss-Jordan."""
    n, remedy = len(matrix), "Multiply both sides by the matrix instead"
    types = set(map(type, matrix.flat))
    is_real, has_letters = types == {fmpq}, Formula in types
    most = "max_exact_unknowns" if is_real else "max_parametric_unknowns" if has_letters else "auto_exact_unknowns"
    limits.require(most, n, "An exact inverse would have {} rows", remedy)
    if not has_letters:
        digits = n * max(map(bits, matrix.flat)) * 3 // 10
        limits.require("auto_exact_digits", digits, "An exact inverse would have numbers of {} digits", remedy)
    if is_real:
        try:
            return objects(fmpq_mat(n, n, matrix.ravel().tolist()).inv().entries(), matrix.shape)
        except ZeroDivisionError:
            return None
    rows = [[*row, *(ONE if i == j else ZERO for j in range(n))] for i, row in enumerate(matrix)]
    for k in range(n):
        if (i := next((i for i in range(k, n) if rows[i][k]), None)) is None:
            return None
        pivot, rows[i] = [value / rows[i][k] for value in rows[i]], rows[k]
        rows = [
            pivot if j == k else [v - row[k] * p for v, p in zip(row, pivot, strict=True)] for j, row in enumerate(rows)
        ]
    return objects((value for row in rows for value in row[n:]), matrix.shape)
