"""Matrices of exact values, as NumPy arrays of objects, and their passage to and from FLINT.

FLINT has no complex rationals, so a + bi becomes the real block [[a, -b], [b, a]]. That keeps
products, inverses and the reduced echelon form, whose pivots then come in pairs.
"""

from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

import numpy as np
from flint import fmpq_mat
from numpy.typing import NDArray

from app.numbers.formula import Formula, conjugated
from app.numbers.rational import ONE, ZERO, Gaussian, parts, rational

Values: TypeAlias = NDArray[Any]
Field = Literal["real", "complex", "formulas"]


def objects(values: Iterable[Any], shape: tuple[int, ...]) -> Values:
    return np.fromiter(values, object).reshape(shape)


def identity(n: int) -> Values:
    return objects((ONE if i == j else ZERO for i in range(n) for j in range(n)), (n, n))


def field_of(*matrices: Values) -> Field:
    """Tell whether all the entries are real fractions, or some are complex ones, or some are formulas."""
    types = {kind for matrix in matrices for kind in map(type, matrix.flat)}
    return "formulas" if Formula in types else "complex" if Gaussian in types else "real"


def adjoint(matrix: Values) -> Values:
    return objects(map(conjugated, matrix.flat), matrix.shape).T


def product(left: Values, right: Values) -> Values:
    if (field := field_of(left, right)) == "formulas":
        return np.asarray(left @ right)
    return from_flint(to_flint(left, field) * to_flint(right, field, halved=True), field, halved=True)


def to_flint(matrix: Values, field: Field, halved: bool = False) -> fmpq_mat:
    """`halved` keeps only the first column of each block, which is enough for a right-hand side."""
    if field == "complex":
        re, im = (objects((parts(value)[k] for value in matrix.flat), matrix.shape) for k in range(2))
        blocks = np.empty((2 * matrix.shape[0], 2 * matrix.shape[1]), object)
        blocks[::2, ::2], blocks[::2, 1::2], blocks[1::2, ::2], blocks[1::2, 1::2] = re, -im, im, re
        matrix = blocks[:, ::2] if halved else blocks
    return fmpq_mat(matrix.shape[0], matrix.shape[1], matrix.ravel().tolist())


def from_flint(matrix: fmpq_mat, field: Field, halved: bool = False) -> Values:
    values = objects(matrix.entries(), (matrix.nrows(), matrix.ncols()))
    if field == "real":
        return values
    values = values if halved else values[:, ::2]
    return objects(map(rational, values[::2].flat, values[1::2].flat), values[::2].shape)
