"""Every rotation of the textbook method, and Q and R, made by the solver's own rotation code."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from app.errors import OutOfRange
from app.limits import Limits
from app.numbers.matrices import identity, objects
from app.numbers.rational import Gaussian, bits
from app.options import Order
from app.problem.entries import Entries, rounded
from app.solver.arrays import EPS, Array, exponents, shift
from app.solver.by_hand.records import QR, Step
from app.solver.by_hand.surds import SurdRows
from app.solver.doubles.factorization import quietly
from app.solver.kernels.rotation import rotate_rows
from app.solver.qr.dense import dense_qr
from app.solver.qr.plain import Convention, clear

MOST_STEPS = 12
"""Rows and unknowns."""
MOST_SIDES = 100
MOST_EXACT_STEPS = 6
MOST_EXACT_BITS = 40_000
"""In all the entries together."""
MOST_SQUARE_ROWS = 500
"""Past these, Q is of economy size even where a square one is asked for."""
OVERFLOW = (
    "A rotated entry is larger than doubles can hold, and {} are shown unscaled. Rescale A and b, or leave them out."
)


def has_steps(a: Entries, b: Entries | None = None) -> bool:
    return max(a.shape) <= MOST_STEPS and (b is None or math.prod(b.shape[1:]) <= MOST_SIDES)


def side_by_side(blocks: list[Array | None]) -> Array | None:
    """Return the blocks as one matrix, or None if one of them is missing."""
    present = [block for block in blocks if block is not None]
    return np.column_stack(present) if len(present) == len(blocks) else None


@quietly
def rotation_steps(
    a: Entries,
    b: Entries | None,
    convention: Convention,
    to_echelon: bool = False,
    order: Order = "down",
) -> list[Step]:
    """Return the rotations that make A triangular, column by column; then, if asked, a staircase."""
    work = np.ascontiguousarray(np.column_stack([each.dense for each in (a, b) if each]), _dtype(a, b))
    (m, n), values, steps = a.shape, _real_fractions(a, b), []
    sizes = abs(work)  # Of the terms that each entry is the sum of.
    shadow = None if values is None else SurdRows(values)
    exact_rows = values.tolist() if values is not None and max(m, n) <= MOST_EXACT_STEPS else None
    for p, q, column in _places(work[:, :n], order, to_echelon):
        if work[q, column] == 0:
            continue
        rotation, exact = clear(work, p, q, convention, column), None
        if shadow:
            exact = shadow.clear(p, q, column, convention)
            # Rounded afresh, so that the decimals and the exact forms agree to the last digit.
            work[p], work[q] = shadow.doubles(p), shadow.doubles(q)
            exact_rows = exact_rows and [shadow.row(i) if i in (p, q) else row for i, row in enumerate(exact_rows)]
        else:
            c, s = abs(rotation.c), abs(rotation.s)
            sizes[[p, q]] = np.minimum(np.array([[c, s], [s, c]]) @ sizes[[p, q]], sizes[[p, q]].max(axis=0))
            noise = abs(work) <= 128 * EPS * sizes  # What cancelled is zero, and needs no rotation.
            noise[p, column] = False
            work[noise] = 0
        if not np.isfinite(work).all():
            raise OutOfRange(OVERFLOW.format("steps"), ("include",))
        steps.append(Step(rotation, column, work + 0.0, exact if exact_rows else None, exact_rows))
    return steps


def _places(a: Array, order: Order, to_echelon: bool) -> Iterator[tuple[int, int, int]]:
    """Yield the row that takes r, the row to clear and the column, while the caller rotates `a` in place.

    A zero on the diagonal leaves later rows that start in one column. A second sweep parts them.
    """
    m, n = a.shape
    for column in range(min(m, n)):
        yield from ((p, q, column) for p, q in _pairs(column, m, order))
    pivot = 0
    for column in range(n if to_echelon else 0):
        yield from ((p, q, column) for p, q in _pairs(pivot, m, order))
        pivot += bool(pivot < m and a[pivot, column])


def _pairs(pivot: int, rows: int, order: Order) -> list[tuple[int, int]]:
    """Return the pairs of rows whose rotations clear a column below the pivot row."""
    below = range(pivot + 1, rows)
    return [(q - 1 if order == "adjacent" else pivot, q) for q in (below if order == "down" else reversed(below))]


def _dtype(a: Entries, b: Entries | None) -> np.dtype[Any]:
    return np.result_type(float, *(each.doubles.dtype for each in (a, b) if each))


def _real_fractions(a: Entries, b: Entries | None) -> Array | None:
    """Return [A | b] if it can be rotated exactly. Even forms too long to show say which entries are zero."""
    values = side_by_side([each.exact for each in (a, b) if each])
    if values is None:
        return None
    size = sum(map(bits, values.flat))
    if size > MOST_EXACT_BITS or any(isinstance(value, Gaussian) for value in values.flat):
        return None
    return None if _dtype(a, b).kind == "c" else values


@quietly
def factors(
    a: Entries,
    b: Entries | None,
    steps: list[Step] | None,
    convention: Convention,
    limits: Limits,
    *,
    square: bool = False,
    exact: bool = False,
) -> QR:
    """Return A = Q R: from the steps on [A | b] if there are any, and else from the blocked kernel.

    Q is of economy size, unless `square` asks for all of it. `exact` adds exact forms wherever the steps have them.
    """
    (m, n), dtype = a.shape, _dtype(a, b)
    k = m if square and m <= MOST_SQUARE_ROWS else min(m, n)
    limits.require_dense(m, max(n, k), "Q and R are dense, and " + ("A" if k <= n else "Q"))
    if steps is None:
        return _blocked_factors(a.dense.astype(dtype), k, convention)
    r = np.triu((steps[-1].matrix if steps else a.dense.astype(dtype))[:k, :n])
    if exact and max(m, n) <= MOST_EXACT_STEPS and (values := _real_fractions(a, b)) is not None:
        rotated = _rotated_with_identity(values[:, :n], steps, convention)[:k]
        return QR(rounded(rotated[:, n:].T, float), r, rotated[:, n:].T, rotated[:, :n])
    return QR(_product(steps, m, dtype)[:k].conj().T + 0.0, r)


def _rotated_with_identity(a: Array, steps: list[Step], convention: Convention) -> Array:
    """Return [R | Qᵀ], which the rotations make of [A | I]."""
    m, n = a.shape
    rows = SurdRows(np.column_stack([a, identity(m)]))
    for step in steps:
        rows.clear(step.rotation.p, step.rotation.q, step.column, convention)
    return objects((value for i in range(m) for value in rows.row(i)), (m, n + m))


def _product(steps: list[Step], m: int, dtype: np.dtype[Any]) -> Array:
    """Return the product of the rotations, the last on the left. It is the adjoint of Q."""
    adjoint = np.eye(m, dtype=dtype)
    for turn in (step.rotation for step in steps):
        phase = turn.c / abs(turn.c) if turn.c else 1
        rotate_rows(adjoint[turn.p], adjoint[turn.q], abs(turn.c), dtype.type(turn.s / phase))
        adjoint[turn.p] *= phase
        adjoint[turn.q] *= phase.conjugate()
    return adjoint


def _blocked_factors(a: Array, columns: int, convention: Convention) -> QR:
    """Return so many columns of Q, and R.

    The kernel may choose other signs than the steps would, so under `positive` the diagonal is made so.
    """
    (m, n), k = a.shape, min(a.shape)
    powers = np.where(a.any(axis=0), exponents(a).max(axis=0), 0)
    scaled = shift(a, -powers)
    qr = dense_qr(np.ascontiguousarray(scaled[:, :k]))
    q = qr.q(np.eye(columns, m, dtype=a.dtype)).T
    r = shift(np.column_stack([qr.triangle(), q[:, :k].conj().T @ scaled[:, k:]]), powers)
    if not np.isfinite(r).all():
        raise OutOfRange(OVERFLOW.format("Q and R"), ("include",))
    if convention == "positive":
        phases = np.sign(r.diagonal()) + (r.diagonal() == 0)
        q[:, :k], r = q[:, :k] * phases, r * phases.conj()[:, None]
    return QR(q + 0.0, np.vstack([r + 0.0, np.zeros((columns - k, n))]))
