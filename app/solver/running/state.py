"""The triangle T of M = [A | b], and the error that it has gathered."""

import math
from dataclasses import dataclass

import numpy as np

from app.errors import OutOfRange
from app.solver.arrays import EPS, Array
from app.solver.kernels.update import LARGEST, rotate_in
from app.solver.products import lengths
from app.solver.qr.dense import dense_qr

STEP = 32 * EPS**2
"""What one rotation in doubled precision may move a column by, beside its length."""
FEW_ROWS = 64
"""A block of up to this many rows is rotated in doubled precision throughout."""
SLAB_ROWS = 16_384
"""Rows of a longer block that are copied and reduced at a time."""


@dataclass
class Triangle:
    """TᵀT = (M + Δ)ᵀ(M + Δ) + E. Adding rows errs only by Δ, which harms x far less than E does."""

    parts: Array
    """T as two layers, high and low."""
    blur: Array
    """|E[i, j]| is at most blur[i]·blur[j]."""
    moved: float = 0.0
    """No column of Δ is longer than this part of its column of M."""
    rows: int = 0

    @staticmethod
    def empty(n: int) -> "Triangle":
        return Triangle(np.zeros((2, n + 1, n + 1)), np.zeros(n + 1))

    @property
    def n(self) -> int:
        return len(self.blur) - 1

    def lengths(self) -> Array:
        """Return those of the columns of M."""
        return lengths(self.parts[0].T)

    def take(self, rows: Array, count: int, moved: float = 0.0) -> None:
        """Rotate in, and use up, two layers of rows that stand for `count` rows of M to within `moved`."""
        if not rotate_in(self.parts, rows):
            raise out_of_range()
        self.moved = max(self.moved, moved) + STEP * (rows.shape[1] + rows.shape[2])
        self.rows += count

    def merge(self, other: "Triangle") -> None:
        self.take(other.parts.copy(), other.rows, other.moved)
        self.blur = np.hypot(self.blur, other.blur)


def out_of_range() -> OutOfRange:
    return OutOfRange(
        f"A row has an entry that is not a finite number, or a column is longer than {LARGEST:.0e}. "
        "Replace each NaN and infinity, or rescale the column.".replace("e+", "e"),
        ("a",),
    )


def layered(a: Array, b: Array) -> Array:
    rows = np.zeros((2, len(a), a.shape[1] + 1))
    rows[0, :, :-1], rows[0, :, -1] = a, b
    return rows


def slabs(a: Array) -> list[slice]:
    count = math.ceil(len(a) / max(SLAB_ROWS, 32 * a.shape[1]))
    return [slice(len(a) * k // count, len(a) * (k + 1) // count) for k in range(count)]


def reduced(a: Array, b: Array) -> Triangle:
    """Return the triangle of a block. A long one is reduced in doubles, by the dense kernel."""
    n = a.shape[1]
    whole = Triangle.empty(n)
    if len(a) <= max(FEW_ROWS, n):
        whole.take(layered(a, b), len(a))
        return whole
    for slab in slabs(a):
        rows = np.concatenate([a[slab], b[slab, None]], axis=1, dtype=float)
        if not np.isfinite(rows).all():
            raise out_of_range()
        factors, parts = dense_qr(np.ascontiguousarray(rows)), np.zeros(whole.parts.shape)
        parts[0] = factors.triangle()
        whole.take(parts, len(rows), 2 * EPS * (factors.depth + n))
    return whole
