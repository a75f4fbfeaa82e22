"""The method as the textbook gives it: one rotation at a time, unscaled and unpivoted.

The blocked kernel is tested against this, and the steps that the page shows are made by it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from app.solver.arrays import Array
from app.solver.kernels.rotation import rotate_rows, rotation

Convention = Literal["positive", "lapack"]


@dataclass(frozen=True)
class Rotation:
    """Turns (f, g), in the rows p and q, into (r, 0). Its rows are (c, s) and (-conj s, conj c)."""

    p: int
    q: int
    f: complex
    g: complex
    c: complex
    s: complex
    r: complex


def clear(work: Array, p: int, q: int, convention: Convention, column: int | None = None) -> Rotation:
    """Rotate the rows p and q of `work` so that work[q, column] becomes zero. The column is p unless it is given."""
    column = p if column is None else column
    f, g = work[p, column].item(), work[q, column].item()
    c, s, r = rotation(f, g)
    rotate_rows(work[p], work[q], c, s)
    work[p, column], work[q, column] = r, 0
    if convention == "lapack":
        return Rotation(p, q, f, g, c, s, r)
    phase = r / abs(r)
    work[p] *= phase.conjugate()
    work[q] *= phase
    work[p, column] = abs(r)
    return Rotation(p, q, f, g, c * phase.conjugate(), s * phase.conjugate(), abs(r))


def triangularize(work: Array, columns: int, convention: Convention) -> Iterator[Rotation]:
    """Make the first `columns` columns of `work` triangular in place, yielding after each rotation."""
    for p in range(min(columns, len(work) - 1)):
        for q in range(p + 1, len(work)):
            if work[q, p] != 0:
                yield clear(work, p, q, convention)


def substitute_back(work: Array, n: int) -> Array:
    """Solve R x = c for work = [R | c]. A zero pivot gives entries that are not finite."""
    x = work[:n, n:].copy()
    with np.errstate(all="ignore"):
        for i in reversed(range(n)):
            x[i] = (x[i] - work[i, i + 1 : n] @ x[i + 1 :]) / work[i, i]
    return x


def plain_solve(a: Array, b: Array) -> Array:
    """Return x for a matrix of full column rank, with no scaling and no refinement."""
    work = np.column_stack([a, b]).astype(np.result_type(a, b, float), order="C")
    for _ in triangularize(work, a.shape[1], "lapack"):
        pass
    return substitute_back(work, a.shape[1]).reshape(a.shape[1], *b.shape[1:])
