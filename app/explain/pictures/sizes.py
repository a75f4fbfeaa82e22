"""Many numbers at a glance: a vector as bars, and a matrix as shades. Neither picture grows with its data."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from app.explain.digits import decimal
from app.explain.pictures.plot import Plot, axis, counting, frame
from app.problem.entries import Entries
from app.solver.arrays import Array

MOST_BARS = 160
MOST_CELLS = 56
SHADES = 5


def _starts(size: int, most: int) -> Array:
    """Return where each of at most `most` even blocks starts."""
    return -(-np.arange(min(size, most)) * size // min(size, most))


def bars(description: str, counted: str, title: str, values: Array) -> Plot | None:
    """Draw values by their number, column after column. Of complex values, the sizes are drawn."""
    if values.ndim == 2 and values.shape[1] > 1:
        counted += ", column after column"
    if np.iscomplexobj(values):
        values, title = abs(values), f"size of the {title}"
    values = values.T.ravel()
    starts = _starts(len(values), MOST_BARS)
    tops, bottoms = np.maximum.reduceat(values, starts).clip(min=0), np.minimum.reduceat(values, starts).clip(max=0)
    if not values.any() or not (up := axis(title, np.append(tops, bottoms), 7)):
        return None
    description += f" They run from {decimal(values.min(), 3)} to {decimal(values.max(), 3)}.".replace("-", "−")
    description += " Each bar spans several, and reaches their extremes." * (len(values) > MOST_BARS)
    empty = frame(description, counting(counted, len(values)), up)
    step = (empty.right - empty.left) / len(starts)
    width = min(24, step if step < 4 else 0.6 * step)
    path = "".join(
        f"M{empty.left + (k + 0.5) * step - width / 2:.2f} {top:.1f}h{width:.2f}V{bottom:.1f}h-{width:.2f}z"
        for k, (top, bottom) in enumerate(zip(empty.y(tops), empty.y(bottoms), strict=True))
    )
    return replace(empty, paths=[("bars", path), ("axis before", f"M{empty.left} {empty.y(0):.1f}H{empty.right}")])


def _largest(a: Entries) -> tuple[Array, int]:
    """Return the largest size in each block, and the count of nonzero entries."""
    (m, n), (rows, columns) = a.shape, (_starts(size, MOST_CELLS) for size in a.shape)
    if a.is_dense:
        bands = [np.maximum.reduceat(abs(band).max(axis=0), columns) for band in np.split(a.doubles, rows[1:])]
        return np.array(bands), int(np.count_nonzero(a.doubles))
    matrix, largest = csr_array(a.doubles).tocoo(), np.zeros((len(rows), len(columns)))
    at = matrix.row.astype(np.int64) * len(rows) // m, matrix.col.astype(np.int64) * len(columns) // n
    np.maximum.at(largest, at, abs(matrix.data))
    return largest, int(np.count_nonzero(matrix.data))


def shades(a: Entries) -> Plot | None:
    """Shade the entries by size, in even steps of the logarithm from the least to the largest."""
    (m, n), (largest, count) = a.shape, _largest(a)
    if not count or not np.isfinite(largest).all():
        return None
    sizes = largest[largest > 0]
    low, high = math.log(sizes.min()), math.log(sizes.max())
    steps = np.exp(np.linspace(low, high, SHADES, endpoint=False)[1:]) if high - low > 0.1 else np.zeros(0)
    levels = np.where(largest > 0, SHADES - len(steps) + np.searchsorted(steps, largest, "right"), 0)
    description = f"The sizes of the {count:,} nonzero entries of A, on a logarithmic scale. Zeros are blank."
    description += " Each cell shows the largest in its block." * (max(m, n) > MOST_CELLS)
    empty = frame(description, counting("column", n), replace(counting("row", m), low=m + 0.5, high=0.5))
    empty = replace(empty, right=min(empty.right, empty.left + max(200, 200 * n // m)))
    xs, ys = (
        np.linspace(empty.left, empty.right, levels.shape[1] + 1),
        np.linspace(empty.top, empty.bottom, len(levels) + 1),
    )
    paths, key = [], []
    for level in np.unique(levels[levels > 0]):
        runs = np.argwhere(np.diff(levels == level, axis=1, prepend=False, append=False)).reshape(-1, 4)
        path = "".join(f"M{xs[j]:.1f} {ys[i]:.1f}H{xs[k]:.1f}V{ys[i + 1]:.1f}H{xs[j]:.1f}z" for i, j, _, k in runs)
        within = largest[levels == level]
        paths.append((f"shade shade-{level}", path))
        key.append((paths[-1][0], " to ".join(dict.fromkeys(decimal(end, 3) for end in (within.min(), within.max())))))
    return replace(empty, paths=paths, key=key)
