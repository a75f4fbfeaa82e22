"""Check a caller's arrays, and bring them to the one form that the kernels take."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array

from app.errors import BadInput, OutOfRange, counted
from app.numbers.matrices import objects
from app.numbers.rational import as_written
from app.problem.entries import Entries, rounded
from app.problem.rounding import summed
from app.solver.arrays import Array, Matrix, everywhere, is_sparse
from app.solver.labels import in_rows_of, unlabelled


def as_doubles(values: Any, name: str) -> Array:
    """Return a C-ordered array of real or complex doubles; the caller's own array if it is one."""
    values = unlabelled(values, name)
    try:
        array = values.toarray() if is_sparse(values) else np.asarray(values)
        if array.dtype.kind not in "biufcO" or np.ma.is_masked(values):
            raise TypeError
        if array.dtype.kind == "O":
            array = rounded(objects(map(as_written, array.flat), array.shape))
        dtype = complex if array.dtype.kind == "c" else float
        return array if array.dtype == float and array.flags.carray else np.require(array, dtype, ["C", "A", "W"])
    except OverflowError:
        raise OutOfRange(
            f"{name} has an entry larger than doubles can hold (1.8e308). Rescale it.", (name.lower(),)
        ) from None
    except (TypeError, ValueError):
        raise BadInput(
            f"{name} is not a full table of numbers. Give every row the same length.", (name.lower(),)
        ) from None


def _require_unstacked(shape: tuple[int, ...], name: str) -> None:
    if len(shape) > 2:
        stack = counted(math.prod(shape[:-2]), "matrix", "matrices")
        raise BadInput(
            f"{name} has the shape {shape}: a stack of {stack}. Solve one system at a time.", (name.lower(),)
        )


def as_matrix(a: Any) -> Matrix:
    """Return A dense or in compressed rows. The caller's matrix is never written to."""
    matrix = a if is_sparse(a) else as_doubles(a, "A")
    _require_unstacked(matrix.shape, "A")
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise BadInput(f"A has the shape {matrix.shape}. Give a matrix with at least one row and one column.", ("a",))
    if isinstance(matrix, np.ndarray):
        return matrix
    # Converted first, so that duplicates add in doubles and not in a narrow type.
    rows = csr_array(a.astype(dtype := complex if a.dtype.kind == "c" else float, copy=True))
    rows.sum_duplicates()
    if rows.nnz < a.nnz:
        given = coo_array(a)
        rows = csr_array(summed(coo_array((given.data.astype(dtype), given.coords), shape=a.shape))[0])
    rows.eliminate_zeros()
    return rows


def as_sides(b: Any, rows: int) -> Array:
    """Return b, a vector or a matrix with one right-hand side in each column."""
    sides = as_doubles(b, "b")
    _require_unstacked(sides.shape, "b")
    if sides.ndim not in (1, 2) or 0 in sides.shape:
        raise BadInput(f"b has the shape {sides.shape}. Give a vector, or a column for each right-hand side.", ("b",))
    if len(sides) != rows:
        have = counted(len(sides), "row") if sides.ndim == 2 else counted(len(sides), "entry", "entries")
        raise BadInput(f"b has {have}, but A has {counted(rows, 'row')}. Give b one for each row of A.", ("b",))
    if not everywhere(np.isfinite(sides)):
        raise OutOfRange("b has an entry that is not a finite number. Replace each NaN and infinity.", ("b",))
    return sides


def as_entries(a: Any, b: Any) -> tuple[Entries, Entries, bool]:
    """Return A and b checked, and whether both were given as exact numbers and not as floats.

    If both have labels, b is put in the order of the rows of A.
    """
    a, b = unlabelled(a, "A"), unlabelled(in_rows_of(a, b, "b"), "b")
    matrix = as_matrix(a.doubles if isinstance(a, Entries) else a)
    sides = as_sides(b.doubles if isinstance(b, Entries) else b, matrix.shape[0])
    both = _with_doubles(a, matrix), _with_doubles(b, sides)
    return *both, bool((isinstance(a, Entries) or both[0].written) and (isinstance(b, Entries) or both[1].written))


def as_named_entries(values: Any, name: str) -> Entries:
    """Return a matrix or a vector of a matrix equation."""
    values = unlabelled(values, name)
    doubles = as_doubles(values, name)
    _require_unstacked(doubles.shape, name)
    if not doubles.ndim or not doubles.size or not np.isfinite(doubles).all():
        raise BadInput(
            f"{name} is not a matrix of finite numbers. Give it at least one row, and no NaN.", ("matrices", name)
        )
    return _with_doubles(values, doubles)


def _with_doubles(given: Any, doubles: Matrix) -> Entries:
    if isinstance(given, Entries):
        return replace(given, doubles=doubles, written=lambda: given.values) if doubles is not given.doubles else given
    if not is_sparse(given):
        return Entries.of_numbers(_unrounded(given), doubles)
    if given.dtype.kind not in "iu":
        return Entries(doubles)
    return Entries(doubles, lambda: Entries.of_numbers(given.astype(np.int64).toarray(), doubles).exact)


def _unrounded(given: Any) -> Array:
    """NumPy rounds a list of integers to doubles if no one integer type holds them all."""
    array = np.asarray(given)
    if array is not given and array.dtype.kind == "f" and abs(array).max() >= 2**63:
        whole = np.array(given, object)
        return whole if all(isinstance(value, int | np.integer) for value in whole.flat) else array
    return array


def as_vectors(sides: Array, dtype: np.dtype[Any]) -> Array:
    """Return the right-hand sides as the solver holds them, one in each row."""
    return np.array(sides.reshape(len(sides), -1).T, dtype, order="C")


def like_sides(vectors: Array, sides: Array) -> Array:
    """Undo `as_vectors`."""
    return np.asarray(vectors[0] if sides.ndim == 1 else vectors.T.copy())
