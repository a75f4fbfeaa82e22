"""Solve a stack of systems of one shape. Plain ones go side by side; any other takes the ordinary path."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app.errors import BadInput, GivensError, counted
from app.limits import DEFAULT_LIMITS, Limits
from app.solver.arrays import Array
from app.solver.inputs import as_doubles
from app.solver.kernels.stack import solve_stack
from app.solver.qr.threads import share, threads_for
from app.solver.system import solve

MOST_IN_LANES = 4096
"""Entries of one system past which its lanes leave the cache, and the blocked kernel is faster."""
PIECES_FOR_A_THREAD = 4


@dataclass(frozen=True, repr=False)
class Solutions:
    """Each array has the stack's shape first. Its entries are as in a `Solution`."""

    x: Array
    error_bound: Array
    """Infinite where nothing can be promised."""
    rank: Array
    kind: Array

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.x, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        kinds = ", ".join(
            f"{count:,} {kind}" for kind, count in zip(*np.unique(self.kind, return_counts=True), strict=True)
        )
        is_bounded = np.isfinite(self.error_bound)
        bound = f"error at most {self.error_bound[is_bounded].max(initial=0):.1e}"
        unbounded = f", but for {np.count_nonzero(~is_bounded):,} with no bound" * (not is_bounded.all())
        return f"<{counted(self.rank.size, 'solution')} ({kinds}); {bound}{unbounded}>"


def solve_many(a: Any, b: Any, *, limits: Limits = DEFAULT_LIMITS) -> Solutions:
    """Solve a[k] x[k] = b[k] for every k, as `solve` would. `a` has the shape (..., m, n), and `b` (..., m)."""
    matrices, sides = as_doubles(a, "A"), as_doubles(b, "b")
    if matrices.ndim < 3 or matrices.shape[:-1] != sides.shape or 0 in matrices.shape[-2:]:
        shapes = f"A has the shape {matrices.shape}, and b {sides.shape}."
        raise BadInput(f"{shapes} Give k matrices as (k, m, n), and a vector for each as (k, m).", ("a",))
    *stack, m, n = matrices.shape
    matrices, sides = matrices.reshape(-1, m, n), sides.reshape(-1, m)
    x, bounds, is_met = _side_by_side(matrices, sides)
    ranks, kinds = np.full(len(x), n), np.full(len(x), "unique", object)
    kinds[~is_met] = "inconsistent"
    a, b = (np.asarray(each).reshape(like.shape) for each, like in ((a, matrices), (b, sides)))
    for k in np.flatnonzero((bounds == np.inf) | _is_inexact(a) | _is_inexact(b)).tolist():
        try:
            one = solve(a[k], b[k], limits=limits)
        except GivensError as refusal:
            place = ", ".join(map(str, np.unravel_index(k, stack)))
            raise type(refusal)(f"In the system at index {place}: {refusal.message}", refusal.loc) from None
        x[k], ranks[k], kinds[k] = one.x, one.rank, one.kind
        bounds[k] = np.inf if one.error_bound is None else one.error_bound
    return Solutions(x.reshape(*stack, n), *(each.reshape(stack) for each in (bounds, ranks, kinds)))


def _side_by_side(a: Array, b: Array) -> tuple[Array, Array, Array]:
    count, m, n = a.shape
    x, bounds, is_met = np.empty((count, n), np.result_type(a, b)), np.full(count, np.inf), np.ones(count, bool)
    if x.dtype == float and n <= m and m * n <= MOST_IN_LANES:
        threads = threads_for(count * m * n * (n + 40))
        edges = np.linspace(0, count, 1 + (threads * PIECES_FOR_A_THREAD if threads > 1 else 1)).astype(int)

        def solve_piece(k: int) -> None:
            solve_stack(*(each[edges[k] : edges[k + 1]] for each in (a, b, x, bounds, is_met)))

        share(solve_piece, len(edges) - 1, threads)
    return x, bounds, is_met


def _is_inexact(given: Array) -> Array | bool:
    """Tell the systems whose fractions or long integers are not their doubles."""
    if given.dtype.kind not in "iu" or not given.size:
        return given.dtype.kind == "O"
    rows = given.reshape(len(given), -1)
    return np.asarray((rows.max(axis=1) > 2**53) | (rows.min(axis=1) < -(2**53)))
