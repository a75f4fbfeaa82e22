"""Row-by-row Givens for sparse matrices (George and Heath, 1980), inside dense triangular fronts (Liu, 1986).

A row is rotated against a front's rows until it reaches an empty one, and settles there. A finished
front gives its pivot rows to R, and passes the rest to its parent on a stack.
"""

import numpy as np

from app.solver.arrays import Array
from app.solver.kernels.jit import helper, jit, jit_reordered
from app.solver.kernels.rotation import rotate_rows, rotation

Triple = tuple[Array, Array, Array]


@helper
def _merge(row: Array, name: int, start: int, front: Array, holders: Array, log: Triple, logged: int) -> int:
    """Rotate `row`, which is zero before `start`, into the packed front. Return the new length of the log."""
    pairs, cosines, sines = log
    width = len(row)
    for t in range(start, width):
        at = t * width - t * (t - 1) // 2
        if holders[t] < 0:
            holders[t] = name
            for j in range(width - t):
                front[at + j] = row[t + j]
            break
        if row[t] != 0:
            c, s, front[at] = rotation(front[at], row[t])
            rotate_rows(front[at + 1 : at + width - t], row[t + 1 :], c, s)
            pairs[logged, 0], pairs[logged, 1], cosines[logged], sines[logged] = holders[t], name, c, s
            logged += 1
    return logged


@jit
def factor_fronts(
    b: Triple,
    rows: tuple[Array, Array],
    tree: tuple[Array, Array, Array, Array],
    room: Triple,
    log: Triple,
    r: Array,
    pivot_rows: Array,
) -> int:
    """Factor B, given in compressed rows with its columns renumbered. Return the number of rotations.

    `rows` holds B's rows in the order of their first columns, and those columns. `pivot_rows` gets the row
    of B that became each row of R, or -1 where none did.
    """
    starts, indices, values = b
    names, firsts = rows
    pivots, above, bounds, columns = tree
    front, spare_row, stack = room
    m = len(names)
    local, holders = np.full(len(pivot_rows), 0, np.int32), np.full(len(spare_row), 0, np.int32)
    owners, places, stacked_names = np.full(m, 0, np.int32), np.full(m, 0, np.int32), np.full(m, 0, np.int32)
    top = stacked = logged = taken = done = written = 0
    for f in range(len(pivots)):
        width = bounds[f + 1] - bounds[f]
        row = spare_row[:width]
        for t in range(width):
            local[columns[bounds[f] + t]], holders[t] = t, -1
        while True:
            for t in range(width):
                row[t] = 0
            if top > 0 and above[owners[top - 1]] == f:
                top -= 1
                length = bounds[owners[top] + 1] - places[top]
                stacked -= length
                for j in range(length):
                    row[local[columns[places[top] + j]]] = stack[stacked + j]
                name, start = stacked_names[top], local[columns[places[top]]]
            elif taken < m and firsts[taken] < done + pivots[f]:
                name, start = names[taken], local[firsts[taken]]
                for at in range(starts[name], starts[name + 1]):
                    row[local[indices[at]]] = values[at]
                taken += 1
            else:
                break
            logged = _merge(row, name, start, front, holders, log, logged)
        for t in range(width):
            source = front[t * width - t * (t - 1) // 2 :]
            if t < pivots[f]:
                pivot_rows[done + t] = holders[t]
                for j in range(width - t):
                    r[written + j] = source[j] if holders[t] >= 0 else 0
                written += width - t
            elif holders[t] >= 0:
                owners[top], places[top], stacked_names[top] = f, bounds[f] + t, holders[t]
                for j in range(width - t):
                    stack[stacked + j] = source[j]
                top, stacked = top + 1, stacked + width - t
        done += pivots[f]
    return logged


@jit_reordered
def replay(pairs: Array, cosines: Array, sines: Array, vectors: Array, backwards: bool) -> None:
    """Apply the logged rotations to each vector; backwards, undo them."""
    for k in range(len(vectors)):
        v = vectors[k]
        for step in range(len(cosines)):
            at = len(cosines) - 1 - step if backwards else step
            p, q, c, s = pairs[at, 0], pairs[at, 1], cosines[at], -sines[at] if backwards else sines[at]
            v[p], v[q] = c * v[p] + s * v[q], c * v[q] - s.conjugate() * v[p]


@jit_reordered
def apply_triangle(r: Triple, columns: Array, vectors: Array, adjoint: bool, invert: bool) -> None:
    """Replace each vector v by Rv, Rᴴv, R⁻¹v or R⁻ᴴv. Row i has its columns from columns[places[i]] on."""
    starts, places, values = r
    n = len(places)
    for k in range(len(vectors)):
        v = vectors[k]
        for step in range(n):
            i = step if adjoint == invert else n - 1 - step
            at, place, length = np.uint64(starts[i]), np.uint64(places[i]), np.uint64(starts[i + 1] - starts[i])
            if adjoint:
                own = v[i] / values[at].conjugate() if invert else v[i] * values[at].conjugate()
                factor = -own if invert else v[i]
                for j in range(np.uint64(1), length):
                    v[np.uint32(columns[place + j])] += values[at + j].conjugate() * factor
                v[i] = own
            else:
                total = values.dtype.type(0)
                for j in range(np.uint64(1), length):
                    total += values[at + j] * v[np.uint32(columns[place + j])]
                v[i] = (v[i] - total) / values[at] if invert else v[i] * values[at] + total
