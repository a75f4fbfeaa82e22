"""Factor the fronts of a plan, with independent subtrees on different threads. The result is that of one thread."""

from dataclasses import dataclass, field
from itertools import pairwise
from threading import Event

import numpy as np

from app.errors import TooLarge
from app.solver.arrays import Array, Sparse
from app.solver.kernels.sparse import frontal
from app.solver.kernels.sparse.frontal import RUNS, STACKED, TAKEN, TALLEST, TOP, TURNS, Four, Triple
from app.solver.kernels.sparse.symbolic import FIRST, ROTATIONS, SUBTREE
from app.solver.kernels.sparse.symbolic import STACKED as PLANNED_STACK
from app.solver.qr.sparse_plan import Plan, inverse
from app.solver.qr.threads import WORK_FOR_A_THREAD, share, threads_for

PARTS = 24
MOST_RETRIES = 6


@dataclass
class Part:
    """A range of fronts. It needs the rows that the parts `before` it leave for those fronts."""

    start: int
    stop: int
    before: list["Part"] = field(default_factory=list)
    level: int = 0
    done: Event = field(default_factory=Event)
    log: Triple | None = None
    left: Four | None = None
    tallest: int = 0


def _parts(plan: Plan) -> list[Part]:
    """Cut around every heavy subtree that has a heavy sibling."""
    work, above = plan.costs[:, SUBTREE], plan.above
    heavy = np.flatnonzero(work >= max(WORK_FOR_A_THREAD, work[above < 0].sum() / PARTS))
    parents, counts = np.unique(above[heavy], return_counts=True)
    roots = heavy[np.isin(above[heavy], parents[counts > 1])]
    cuts = np.unique(np.concatenate([[0, len(above)], plan.costs[roots, FIRST], roots + 1]))
    parts = [Part(*pair) for pair in pairwise(cuts.tolist())]
    for part in parts:
        own = above[part.start : part.stop]
        for later in (parts[k] for k in np.unique(np.searchsorted(cuts, own[own >= part.stop], "right") - 1)):
            later.before.append(part)
            later.level = max(later.level, part.level + 1)
    return parts


def factor_in_parts(b: Sparse, plan: Plan, negligible: Array) -> tuple[list[Part], Array, Array]:
    """Return the parts with their logs, the entries of R, and the row of B that became each row of R."""
    order = np.argsort(plan.first, kind="stable").astype(np.int32)
    rows, first_pivots = (order, plan.first[order]), np.cumsum(plan.pivots) - plan.pivots
    matrix = b.indptr.astype(np.int32, copy=False), inverse(plan.order)[b.indices], b.data
    r, pivot_rows = np.empty(plan.starts[-1], b.dtype), np.empty(b.shape[1], np.int32)
    holders, starts = np.empty_like(plan.columns), (first_pivots, plan.starts)
    tree, parts = (plan.pivots, plan.above, plan.bounds, plan.columns), _parts(plan)

    def attempt(part: Part, given: Four, room: float) -> bool:
        """Dead pivots send more rows up the tree than planned. Room that is never written to costs no memory."""
        span, counts = slice(part.start, part.stop), np.zeros(6, np.int64)
        widest, rotations = int(plan.widths[span].max()), int(plan.costs[span, ROTATIONS].sum())
        places, first = int(plan.widths[span].sum()), first_pivots[part.start]
        taken = np.searchsorted(rows[1], [first, first + plan.pivots[span].sum()])
        numbers = int(room * (plan.costs[span, PLANNED_STACK].max() + widest**2)) + len(given[0])
        stack = (
            _extended(given[0], numbers),
            *(_extended(each, min(b.shape[0], places + len(each))) for each in given[1:]),
        )
        turns = np.empty(int(room * (rotations + 3 * widest**2)), b.dtype)
        runs = np.empty((int(room * (places + taken[1] - taken[0] + len(turns) // 16)) + len(given[1]), 3), np.int32)
        counts[[TOP, STACKED, TAKEN]] = len(given[1]), len(given[0]), taken[0]
        front, log = np.empty(widest * (widest + 1) // 2, b.dtype), (turns, runs, holders)
        results = r, pivot_rows, counts, frontal.scratch_for(b.shape[1], b.shape[0], len(stack[1]), b.dtype)
        fronts = part.start, part.stop
        if not frontal.factor_fronts(fronts, matrix, rows, tree, starts, negligible, stack, front, log, *results):
            return False
        part.log, part.tallest = (turns[: counts[TURNS]], runs[: counts[RUNS]], holders), int(counts[TALLEST])
        part.left = (stack[0][: counts[STACKED]].copy(), *(each[: counts[TOP]].copy() for each in stack[1:]))
        return True

    def factor(k: int) -> None:
        part = by_level[k]
        try:
            given = _rows_for(part, plan, b.dtype)
            if given and not any(attempt(part, given, 1.25 * 2**retry) for retry in range(MOST_RETRIES)):
                raise TooLarge(
                    "So many columns of this sparse matrix are dependent that its factor fills in. Remove them."
                )
        finally:
            part.done.set()

    by_level = sorted(parts, key=lambda part: (part.level, -plan.costs[part.stop - 1, SUBTREE]))
    share(factor, len(parts), threads_for(plan.costs[plan.above < 0, SUBTREE].sum()))
    return parts, r, pivot_rows


def _rows_for(part: Part, plan: Plan, dtype: np.dtype[np.generic]) -> Four | None:
    """Wait for the rows that earlier parts leave for this one, and return their stack; None if a part failed."""
    pieces = [(np.empty(0, dtype), *np.empty((3, 0), np.int32))]
    for earlier in part.before:
        earlier.done.wait()
        if earlier.left is None:
            return None
        numbers, owners, begins, _ = earlier.left
        (mine,) = np.nonzero((plan.above[owners] >= part.start) & (plan.above[owners] < part.stop))
        if len(mine):
            ends = np.concatenate([[0], np.cumsum(plan.bounds[owners + 1] - begins)])
            pieces.append((numbers[ends[mine[0]] : ends[mine[-1] + 1]], *(each[mine] for each in earlier.left[1:])))
        earlier.left = earlier.left if len(mine) < len(owners) else pieces[0]
    numbers, owners, begins, names = map(np.concatenate, zip(*pieces, strict=True))
    return numbers, owners, begins, names


def _extended(values: Array, length: int) -> Array:
    longer = np.empty(length, values.dtype)
    longer[: len(values)] = values
    return longer
