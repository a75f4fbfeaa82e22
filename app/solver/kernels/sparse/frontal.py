"""Givens for sparse matrices (George and Heath, 1980), inside dense triangular fronts (Liu, 1986).

In a small front, a row is rotated against the front's rows until it reaches an empty one, and settles there. A large
front goes through the blocked kernel. A finished front gives its pivot rows to R, and passes the rest to its parent on
a stack. A pivot that is negligible dies (Heath, 1982): its row goes on without it, and R gets a row of the identity.

The log holds a rotation as one number, s/(1 + c), the tangent of half its angle. A *run* is the rotations of one row
against consecutive rows of a front: the row's name, where the names of those start in `holders`, and how many they are.
"""

import math

import numpy as np

from app.solver.arrays import Array
from app.solver.kernels.blocked import BLOCKS, OFFSET, SHEARED, WIDTH, apply_panels, copy, factor_panel, load_strip
from app.solver.kernels.borrowing import jit_borrowing, jit_borrowing_reordered, jit_owning
from app.solver.kernels.jit import as_index, helper
from app.solver.kernels.rotation import rotate_rows, rotation, size, squared
from app.solver.kernels.vector import BLOCK, STRIP, divided

Triple = tuple[Array, Array, Array]
Four = tuple[Array, ...]

TURNS, RUNS, TOP, STACKED, TAKEN, TALLEST = range(6)
"""The places in `counts`: the lengths of the log and the stack, the rows of B taken, and the most rows in a front."""
LEAST_BLOCKED, MOST_BLOCKED = 56, 2**25
"""The fewest rows and columns, and the most entries, of a front for the blocked kernel."""
HUGE = 1e100


@jit_borrowing
def _end_run(runs: Array, counts: Array, name: int, at: int, length: int) -> None:
    if length > 0:
        k = counts[RUNS]
        runs[k, 0], runs[k, 1], runs[k, 2], counts[RUNS] = name, at, length, k + 1
        counts[TURNS] += length


@jit_borrowing
def _merge(row: Array, name: int, start: int, front: Array, base: int, log: Triple, counts: Array) -> None:
    """Rotate `row`, which is zero before `start`, into the packed front, whose rows are named from holders[base] on."""
    turns, runs, holders = log
    width, t, logged = len(row), start, counts[TURNS] - start
    while t < width and holders[base + t] >= 0:
        at = t * width - t * (t - 1) // 2
        turns[logged + t] = 0
        if row[t] != 0:
            c, s, front[at] = rotation(front[at], row[t])
            rotate_rows(front[at + 1 : at + width - t], row[t + 1 :], c, s)
            turns[logged + t] = divided(s, 1 + c)
        t += 1
    _end_run(runs, counts, name, base + start, t - start)
    if t < width:
        holders[base + t] = name
        copy(row[t:], front[t * width - t * (t - 1) // 2 :], width - t)


@helper
def _log_panel(
    panel: Array, store: Array, start: int, names: Array, leads: Array, base: int, log: Triple, counts: Array
) -> None:
    """Log a panel's rotations row by row. Those in square-root-free form have αβ = tan², and the phase of the pivot."""
    turns, runs, _ = log
    head, k = panel[OFFSET], panel[WIDTH]
    scales = head + 2 * k * k
    for i in range(1, min(k + panel[BLOCKS] * BLOCK, len(names) - start)):
        first, stop = max(0, leads[start + i] - start), min(i, k)
        block = scales + 2 * k + (i - k) // BLOCK * BLOCK * (2 * k + 1)
        if i >= k and store[block + 2 * k * BLOCK] == 0:
            continue
        at, step = (head + 2 * k * i, 2) if i < k else (block + 2 * ((i - k) % BLOCK), 2 * BLOCK)
        logged = counts[TURNS] - first
        for j in range(first, stop):
            one, other = store[at + step * j], store[at + step * j + 1]
            if i < k or not panel[SHEARED]:
                turns[logged + j] = divided(other, 1 + one.real)
                continue
            tangent, direction = (one * other).real, (store[scales + j] * other).conjugate()
            length = squared(direction)
            scale = math.sqrt(tangent / length) / (1 + math.sqrt(1 + tangent)) if length > 0 else 0.0
            turns[logged + j] = direction * scale
        _end_run(runs, counts, names[start + i], base + start + first, stop - first)


@helper
def _factor_blocked(a: Array, names: Array, leads: Array, front: Array, base: int, log: Triple, counts: Array) -> None:
    """Factor rows that are sorted by their `leads`, the columns where they begin. They form a staircase."""
    height, width = a.shape
    count = (min(height, width) + STRIP - 1) // STRIP
    panels, offset, stair = np.full((count, 4), 0, np.int64), 0, 0
    for p in range(count):
        k = min(STRIP, width - p * STRIP)
        while stair < height and leads[stair] < p * STRIP + k:
            stair += 1
        panels[p, OFFSET], panels[p, WIDTH] = offset, k
        offset += 2 * k * (k + 1) + (max(0, stair - p * STRIP - k) // BLOCK + 1) * BLOCK * (2 * k + 1)
    rows = max(height, count * STRIP) + BLOCK
    room = np.empty(offset + 2 * rows * STRIP + 8, a.dtype)
    room = room[-as_index(room.ctypes.data) % 64 // room.itemsize :]  # Each row of a strip starts a cache line.
    strips, store = room[: 2 * rows * STRIP].reshape(2 * rows, STRIP), room[2 * rows * STRIP :]
    work, spare = strips[:rows], strips[rows:]
    for t in range(min(height, width)):
        log[2][base + t] = names[t]
    for p in range((width + STRIP - 1) // STRIP):
        apply_panels(work, panels, store, as_index(0), min(p, count), load_strip(a, p, work))
        if p < count:
            factor_panel(work, spare, panels, store, p, front, width)
            _log_panel(panels[p], store, p * STRIP, names, leads, base, log, counts)
            continue
        for t in range(height):
            copy(work[t], front[t * width - t * (t + 1) // 2 + p * STRIP :], min(STRIP, width - p * STRIP))


@jit_borrowing
def _fetch(
    k: int, b: Triple, columns: Array, bounds: Array, stack: Four, starts: Array, local: Array, row: Array
) -> None:
    """Spread a row over the front's columns: row k of B, or for a negative k the row -1 - k of the stack."""
    for t in range(len(row)):
        row[t] = 0
    if k >= 0:
        for at in range(b[0][k], b[0][k + 1]):
            row[local[b[1][at]]] = b[2][at]
        return
    own, values = columns[stack[2][-1 - k] : bounds[stack[1][-1 - k] + 1]], stack[0][starts[-1 - k] :]
    for j in range(len(own)):
        row[np.uint32(local[np.uint32(own[j])])] = values[j]


@jit_owning
def _factor_large(
    sources: Array,
    names: Array,
    leads: Array,
    given: tuple[Triple, Array, Array, Four, Array, Array],
    width: int,
    front: Array,
    base: int,
    log: Triple,
    counts: Array,
) -> None:
    a = np.empty((len(sources), width), front.dtype)
    for k in range(len(sources)):
        _fetch(sources[k], *given, a[k])
    _factor_blocked(a, names, leads, front, base, log, counts)


def scratch_for(unknowns: int, rows: int, stacked: int, dtype: np.dtype[np.generic]) -> Four:
    """Return the room that `factor_fronts` works in."""
    local, ranks = np.empty((2, unknowns + 1), np.int32)
    return (
        local,
        np.empty(unknowns, dtype),
        *np.empty((3, rows + stacked), np.int32),
        np.empty(stacked, np.int64),
        ranks,
    )


@jit_borrowing
def factor_fronts(
    fronts: tuple[int, int],
    b: Triple,
    rows: tuple[Array, Array],
    tree: Four,
    places: tuple[Array, Array],
    negligible: Array,
    stack: Four,
    front: Array,
    log: Triple,
    r: Array,
    pivot_rows: Array,
    counts: Array,
    scratch: Four,
) -> bool:
    """Factor a range of fronts of B, whose columns are renumbered. Return False if the log or the stack is too short.

    `rows` holds B's rows in the order of their first columns, and those columns. `places` has each front's first pivot,
    and where its rows start in `r`. The stack has the rows' numbers, and for each row its front, its first place in
    `columns` and its name. `pivot_rows` gets the row of B that became each row of R, or -1 where the pivot died.
    """
    order, firsts = rows
    pivots, above, bounds, columns = tree
    numbers, owners, begins, stacked_names = stack
    holders, (local, spare_row, sources, names, leads, starts, ranks) = log[2], scratch
    for f in range(fronts[0], fronts[1]):
        base, width, done = bounds[f], bounds[f + 1] - bounds[f], places[0][f]
        row, top, taken = spare_row[:width], counts[TOP], counts[TAKEN]
        for t in range(width):
            local[columns[base + t]], holders[base + t], ranks[t + 1] = t, -1, 0
        while counts[TOP] > 0 and above[owners[counts[TOP] - 1]] == f:
            k = counts[TOP] = counts[TOP] - 1
            starts[k] = counts[STACKED] = counts[STACKED] - (bounds[owners[k] + 1] - begins[k])
            ranks[local[columns[begins[k]]] + 1] += 1
        while counts[TAKEN] < len(order) and firsts[counts[TAKEN]] < done + pivots[f]:
            ranks[local[firsts[counts[TAKEN]]] + 1] += 1
            counts[TAKEN] += 1
        ranks[0] = most = 0
        for t in range(width):
            ranks[t + 1] += ranks[t]
            most += max(0, ranks[t + 1] - 1)
        height = as_index(ranks[width])
        for k in range(height):
            own = k - (top - counts[TOP])
            if own < 0:
                source, name, lead = -1 - (top + own), stacked_names[top + own], local[columns[begins[top + own]]]
            else:
                source, name, lead = order[taken + own], order[taken + own], local[firsts[taken + own]]
            sources[ranks[lead]], names[ranks[lead]], leads[ranks[lead]] = source, name, lead
            ranks[lead] += 1
        if counts[TURNS] + most > len(log[0]) or counts[RUNS] + height * (width // STRIP + 1) > len(log[1]):
            return False
        counts[TALLEST] = max(counts[TALLEST], height)
        if min(height, width) >= LEAST_BLOCKED and height * width <= MOST_BLOCKED:
            given = b, columns, bounds, stack, starts, local
            _factor_large(sources[:height], names[:height], leads, given, width, front, base, log, counts)
        else:
            for k in range(height):
                _fetch(sources[k], b, columns, bounds, stack, starts, local, row)
                _merge(row, names[k], as_index(leads[k]), front, base, log, counts)
        written = places[1][f]
        for t in range(width):
            source_row, name, length = front[t * width - t * (t - 1) // 2 :], holders[base + t], width - t
            if t >= pivots[f]:
                lead = 0
                while name >= 0 and lead < length and source_row[lead] == 0:
                    lead += 1
                if name >= 0 and lead < length:
                    k = counts[TOP]
                    if k == len(owners) or counts[STACKED] + length > len(numbers):
                        return False
                    owners[k], begins[k], stacked_names[k], counts[TOP] = f, base + t + lead, name, k + 1
                    copy(source_row[lead:], numbers[counts[STACKED] :], length - lead)
                    counts[STACKED] += length - lead
                continue
            if name >= 0 and size(source_row[0]) <= negligible[done + t]:
                if counts[TURNS] + length > len(log[0]) or counts[RUNS] == len(log[1]):
                    return False
                copy(source_row, row[t:], length)
                _merge(row, name, t + 1, front, base, log, counts)
                name = -1
            if name < 0:
                for j in range(length):
                    source_row[j] = j == 0
            copy(source_row, r[written:], length)
            pivot_rows[done + t], written = name, written + length
    return True


@jit_borrowing_reordered
def replay(log: Triple, vectors: Array, backwards: bool) -> None:
    """Apply the logged rotations to each vector; backwards, undo them."""
    turns, runs, holders = log
    for k in range(len(vectors)):
        v, at = vectors[k], len(turns) if backwards else 0
        for step in range(len(runs)):
            run = len(runs) - 1 - step if backwards else step
            name, first, length = runs[run, 0], runs[run, 1], runs[run, 2]
            at -= length if backwards else 0
            lower, own_turns, pivots = v[name], turns[at:], holders[first:]
            for i in range(length):
                j = np.uint32(length - 1 - i if backwards else i)
                twice, p = 2 / (1 + squared(own_turns[j])), np.uint32(pivots[j])
                c, s = twice - 1, own_turns[j] * (-twice if backwards else twice)
                v[p], lower = c * v[p] + s * lower, c * lower - s.conjugate() * v[p]
            v[name], at = lower, at if backwards else at + length


@jit_borrowing_reordered
def solve_triangle(tree: Triple, r: Array, vectors: Array, spare: Array, adjoint: bool, rescales: bool) -> None:
    """Replace each vector v by R⁻¹v or R⁻ᴴv; if it `rescales`, by whatever multiple of that does not overflow."""
    pivots, bounds, columns = tree
    for k in range(len(vectors)):
        v, at = vectors[k], 0 if adjoint else len(r)
        for step in range(len(pivots)):
            f = step if adjoint else len(pivots) - 1 - step
            own, count = columns[bounds[f] : bounds[f + 1]], pivots[f]
            width = len(own)
            for j in range(width):
                spare[j] = v[np.uint32(own[j])]
            for i in range(count):
                t = i if adjoint else count - 1 - i
                at -= 0 if adjoint else width - t
                row, rest = r[at + 1 : at + width - t], spare[t + 1 : width]
                if adjoint:
                    factor = spare[t] = spare[t] / r[at].conjugate()
                    for j in range(len(row)):
                        rest[j] -= row[j].conjugate() * factor
                    at += width - t
                else:
                    total = r.dtype.type(0)
                    for j in range(len(row)):
                        total += row[j] * rest[j]
                    spare[t] = (spare[t] - total) / r[at]
                if rescales and size(spare[t]) > HUGE:
                    shrink = 1 / HUGE / size(spare[t])
                    for j in range(len(v)):
                        v[j], spare[j] = v[j] * shrink, spare[j] * shrink
            for j in range(width if adjoint else count):
                v[np.uint32(own[j])] = spare[j]
