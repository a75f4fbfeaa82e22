"""The pattern of a sparse R, found from the pattern of B before any number is touched.

R has the pattern of the Cholesky factor of BᴴB, which is never formed. Columns are numbered by their
place in `order`. See Davis, "Direct Methods for Sparse Linear Systems" (2006), chapters 4 and 5.
"""

import numpy as np

from app.solver.arrays import Array
from app.solver.kernels.jit import jit


@jit
def column_tree(starts: Array, rows: Array, order: Array, height: int) -> Array:
    """Return each column's parent: the next nonzero in its row of R, or -1. B is in compressed columns."""
    n = len(order)
    parent, ancestor, latest = np.full(n, -1, np.int32), np.full(n, -1, np.int32), np.full(height, -1, np.int32)
    for k in range(n):
        for at in range(starts[order[k]], starts[order[k] + 1]):
            j, latest[rows[at]] = latest[rows[at]], k
            while 0 <= j < k:
                above, ancestor[j] = ancestor[j], k
                if above < 0:
                    parent[j] = k
                j = above
    return parent


@jit
def postorder(parent: Array) -> Array:
    """Return a new place for each column, such that every subtree is a run that ends at its root."""
    n = len(parent)
    sizes, place, free = np.full(n, 1, np.int32), np.full(n, 0, np.int32), np.full(n + 1, n, np.int32)
    for j in range(n):
        if parent[j] >= 0:
            sizes[parent[j]] += sizes[j]
    for j in range(n - 1, -1, -1):  # free[p] is the end of the room that p's children still have.
        place[j] = free[j] = free[parent[j]] - 1
        free[parent[j]] -= sizes[j]
    return place


@jit
def count_rows(starts: Array, rows: Array, order: Array, parent: Array, first: Array, counts: Array, most: int) -> int:
    """Count the nonzeros in each row of R, and note the first column of each row of B (n if it has none).

    Return the total. The time is proportional to it, so the count stops once it passes `most`.
    """
    n, total = len(order), 0
    seen = np.full(n, -1, np.int32)
    for k in range(n):
        seen[k], counts[k] = k, 1
        for at in range(starts[order[k]], starts[order[k] + 1]):
            j = first[rows[at]] = min(first[rows[at]], k)
            while seen[j] != k:
                seen[j] = k
                counts[j] += 1
                total += 1
                j = parent[j]
        total += 1
        if total > most:
            break
    return total


@jit
def group_columns(parent: Array, counts: Array) -> Array:
    """Return each column's front. A chain of columns shares one while that stores few extra zeros."""
    front = np.full(len(parent), 0, np.int32)
    start, needed = 0, counts[0]
    for j in range(1, len(parent)):
        k = j - start + 1
        needed += counts[j]
        joins = parent[j - 1] == j and k * counts[j] + k * (k - 1) // 2 <= 1.15 * needed + 8
        front[j] = front[j - 1] if joins else front[j - 1] + 1
        if not joins:
            start, needed = j, counts[j]
    return front


@jit
def list_columns(
    starts: Array, rows: Array, order: Array, first: Array, front: Array, above: Array, ends: Array, columns: Array
) -> None:
    """Write each front's columns, ascending, from ends[front] on. `above` holds each front's parent."""
    seen = np.full(len(above), -1, np.int32)
    for k in range(len(order)):
        seen[front[k]] = k
        columns[ends[front[k]]] = k
        ends[front[k]] += 1
        for at in range(starts[order[k]], starts[order[k] + 1]):
            f = front[first[rows[at]]]
            while seen[f] != k:
                seen[f] = k
                columns[ends[f]] = k
                ends[f] += 1
                f = above[f]


@jit
def count_rotations(
    arrivals: Array, pivots: Array, above: Array, bounds: Array, columns: Array, height: int
) -> tuple[int, int, float]:
    """Rehearse the factorization. Return its rotations, its stack's peak and the entries that it rotates.

    `arrivals` counts the rows of B that begin in each column.
    """
    owners, places = np.full(height, 0, np.int32), np.full(height, 0, np.int32)
    top, stacked, peak, rotations, work = 0, 0, 0, 0, 0.0
    passed = np.full(len(arrivals), 0, np.int32)
    for f in range(len(above)):
        while top > 0 and above[owners[top - 1]] == f:
            top -= 1
            passed[columns[places[top]]] += 1
            stacked -= bounds[owners[top] + 1] - places[top]
        waiting = 0
        for at in range(bounds[f], bounds[f + 1]):
            j, is_pivot = columns[at], at - bounds[f] < pivots[f]
            waiting += passed[j] + (arrivals[j] if is_pivot else 0)
            passed[j] = 0
            if waiting == 0:
                continue
            waiting -= 1  # One row settles here, and the others are rotated against it.
            rotations += waiting
            work += waiting * float(bounds[f + 1] - at)
            if not is_pivot:
                owners[top], places[top] = f, at
                top += 1
                stacked += bounds[f + 1] - at
        peak = max(peak, stacked)
    return rotations, peak, work
