"""Every rotation of the textbook method, and Q and R, made by the solver's own rotation code."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from app.errors import OutOfRange
from app.explain.working.surds import ExactRotation, Surd, SurdRows
from app.limits import Limits
from app.numbers.rational import Gaussian, bits
from app.problem.entries import Entries
from app.solver.arrays import EPS, Array, exponents, shift
from app.solver.doubles.factorization import quietly
from app.solver.kernels.rotation import rotate_rows
from app.solver.qr.dense import dense_qr
from app.solver.qr.plain import Convention, Rotation, clear

MOST_STEPS = 12
"""Rows and unknowns."""
MOST_SIDES = 100
MOST_EXACT_STEPS = 6
MOST_EXACT_BITS = 40_000
"""In all the entries together."""
OVERFLOW = (
    "A rotated entry is larger than doubles can hold, and {} are shown unscaled. Rescale A and b, or leave them out."
)


@dataclass(frozen=True)
class Step:
    rotation: Rotation
    column: int
    matrix: Array
    """[A | b] after the rotation."""
    exact: ExactRotation | None = None
    exact_matrix: list[list[Surd]] | None = None

    @property
    def angle(self) -> float | None:
        c, s = self.rotation.c, self.rotation.s
        return None if np.iscomplexobj(self.matrix) else math.atan2(s.real, c.real)


@dataclass(frozen=True)
class QR:
    q: Array
    r: Array


def has_steps(a: Entries, b: Entries) -> bool:
    return max(a.shape) <= MOST_STEPS and math.prod(b.shape[1:]) <= MOST_SIDES


@quietly
def rotation_steps(
    a: Entries, b: Entries, convention: Convention, limits: Limits, to_echelon: bool = False
) -> list[Step]:
    """Return the rotations that make A triangular, column by column and top to bottom; then, if asked, a staircase."""
    work = np.column_stack([a.dense, b.dense]).astype(np.result_type(a.dense, b.dense), order="C")
    (m, n), shadow, steps = a.shape, _exact_rows(a, b, limits), []
    limits.expect_work(m * n * (40 + work.shape[1]))
    sizes = abs(work)  # Of the terms that each entry is the sum of.
    exact_rows = [shadow.row(i) for i in range(m)] if shadow else None
    for p, q, column in _places(work[:, :n], to_echelon):
        if work[q, column] == 0:
            continue
        rotation, exact = clear(work[:, column - p :], p, q, convention), None
        if shadow and exact_rows:
            exact, exact_rows = shadow.clear(p, q, column, convention), list(exact_rows)
            for i in (p, q):  # Rounded afresh, so that the decimals and the exact forms agree to the last digit.
                exact_rows[i] = shadow.row(i)
                work[i] = list(map(float, exact_rows[i]))
        else:
            c, s = abs(rotation.c), abs(rotation.s)
            sizes[[p, q]] = np.minimum(np.array([[c, s], [s, c]]) @ sizes[[p, q]], sizes[[p, q]].max(axis=0))
            noise = abs(work) <= 128 * EPS * sizes  # What cancelled is zero, and needs no rotation.
            noise[p, column] = False
            work[noise] = 0
        if not np.isfinite(work).all():
            raise OutOfRange(OVERFLOW.format("steps"), ("include",))
        is_short = max(m, n) <= MOST_EXACT_STEPS
        steps.append(Step(rotation, column, work + 0.0, *((exact, exact_rows) if is_short else (None, None))))
    return steps


def _places(a: Array, to_echelon: bool) -> Iterator[tuple[int, int, int]]:
    """Yield the pivot row, the row to clear and the column, while the caller rotates `a` in place.

    A zero on the diagonal leaves later rows that start in one column. A second sweep parts them.
    """
    m, n = a.shape
    yield from ((p, q, p) for p, q in combinations(range(m), 2) if p < n)
    p = 0
    for column in range(n if to_echelon else 0):
        yield from ((p, q, column) for q in range(p + 1, m))
        p += bool(p < m and a[p, column])


def _exact_rows(a: Entries, b: Entries, limits: Limits) -> SurdRows | None:
    """Even where its forms are too long to show, exact arithmetic says which entries are zero."""
    if a.exact is None or b.exact is None:
        return None
    values = np.column_stack([a.exact, b.exact])
    size = sum(map(bits, values.flat))
    if size > MOST_EXACT_BITS or any(isinstance(value, Gaussian) for value in values.flat):
        return None
    limits.expect_work(size * len(values))
    return None if np.iscomplexobj(a.doubles) or np.iscomplexobj(b.doubles) else SurdRows(values)


@quietly
def factors(a: Entries, b: Entries, steps: list[Step] | None, convention: Convention, limits: Limits) -> QR:
    """Return A = Q R in economy size: from the steps if there are any, and else from the blocked kernel."""
    (m, n), k, dtype = a.shape, min(a.shape), np.result_type(a.doubles.dtype, b.doubles.dtype)
    limits.require_dense(m, n, "Q and R are dense, and A")
    if steps is None:
        return _blocked_factors(a.dense.astype(dtype), convention)
    adjoint = np.eye(m, dtype=dtype)
    for turn in (step.rotation for step in steps):
        phase = turn.c / abs(turn.c) if turn.c else 1
        rotate_rows(adjoint[turn.p], adjoint[turn.q], abs(turn.c), dtype.type(turn.s / phase))
        adjoint[turn.p] *= phase
        adjoint[turn.q] *= phase.conjugate()
    return QR(adjoint[:k].conj().T + 0.0, np.triu((steps[-1].matrix if steps else a.dense.astype(dtype))[:k, :n]))


def _blocked_factors(a: Array, convention: Convention) -> QR:
    """The kernel may choose other signs than the steps would, so under `positive` the diagonal is made so."""
    (m, _), k = a.shape, min(a.shape)
    powers = np.where(a.any(axis=0), exponents(a).max(axis=0), 0)
    scaled = shift(a, -powers)
    qr = dense_qr(np.ascontiguousarray(scaled[:, :k]))
    q = qr.q(np.eye(k, m, dtype=a.dtype)).T
    r = shift(np.column_stack([qr.triangle(), q.conj().T @ scaled[:, k:]]), powers)
    if not np.isfinite(r).all():
        raise OutOfRange(OVERFLOW.format("Q and R"), ("include",))
    if convention == "positive":
        phases = np.sign(r.diagonal()) + (r.diagonal() == 0)
        q, r = q * phases, r * phases.conj()[:, None]
    return QR(q + 0.0, r + 0.0)
