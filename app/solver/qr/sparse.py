"""The sparse factorization. Q is a log of rotations, and R is stored front by front."""

import numpy as np

from app.solver.arrays import Array, Sparse
from app.solver.kernels.sparse.frontal import replay, solve_triangle
from app.solver.qr.protocol import permutation_sign, scatter
from app.solver.qr.sparse_plan import Plan
from app.solver.qr.subtrees import factor_in_parts
from app.solver.qr.threads import share, threads_for

WORK_OF_A_TURN = 10
"""Replaying one rotation takes about as long as this many multiplications."""


class SparseQR:
    """Q R for the `live` columns of B without its long rows. A column dies if its pivot is at most `negligible`.

    All the columns make Q [R S], and with a row of the identity for each dead one that is a regular matrix M.
    """

    def __init__(self, b: Sparse, plan: Plan, negligible: Array) -> None:
        limits = negligible[plan.order]
        limits[: plan.singletons] = -1  # Such a row has no front to go on to.
        parts, self._r, pivot_rows = factor_in_parts(b, plan, limits)
        self._plan, self._logs = plan, [part.log for part in parts if part.log and len(part.log[0])]
        is_live, is_spare = pivot_rows >= 0, np.ones(b.shape[0], bool)
        is_spare[pivot_rows[is_live]] = False
        self.rows = np.concatenate([pivot_rows[is_live], np.flatnonzero(is_spare)])
        """The row of B that each entry of Qᴴv takes the place of."""
        self.live, self.dead = np.flatnonzero(scatter(is_live[None], plan.order)[0]), plan.order[~is_live]
        self._places = np.concatenate([np.flatnonzero(is_live), np.flatnonzero(~is_live)])
        touches = sum(np.bincount(runs[:, 0], runs[:, 2], b.shape[0]) for _, runs, _ in self._logs)
        self.depth = int(max(np.max(touches), plan.widths.max(), *(part.tallest for part in parts)))

    def qh(self, vectors: Array) -> Array:
        return self._replayed(vectors.copy(), backwards=False).take(self.rows, axis=1)

    def q(self, vectors: Array) -> Array:
        return self._replayed(scatter(vectors, self.rows), backwards=True)

    def _replayed(self, vectors: Array, backwards: bool) -> Array:
        """Rotate the vectors in place, sharing them between threads."""
        threads = threads_for(WORK_OF_A_TURN * len(vectors) * sum(len(turns) for turns, _, _ in self._logs))
        parts = np.array_split(vectors, threads)

        def rotate(k: int) -> None:
            for log in self._logs[:: -1 if backwards else 1]:
                replay(log, parts[k], backwards)

        share(rotate, min(threads, len(vectors)), threads)
        return vectors

    def m_solve(self, vectors: Array, adjoint: bool = False, rescales: bool = False) -> Array:
        """Return M⁻¹v or M⁻ᴴv; if it `rescales`, a multiple that does not overflow. The rows of R come first in M."""
        plan, has_dead = self._plan, len(self.dead) > 0
        tree, spare = (plan.pivots, plan.bounds, plan.columns), np.empty(vectors.shape[1], vectors.dtype)
        if adjoint:
            work = vectors.take(plan.order, axis=1)
            solve_triangle(tree, self._r, work, spare, True, rescales)
            return work.take(self._places, axis=1) if has_dead else work
        work = scatter(vectors, self._places) if has_dead else vectors.copy()
        solve_triangle(tree, self._r, work, spare, False, rescales)
        return scatter(work, plan.order)

    def r_solve(self, vectors: Array, adjoint: bool = False, rescales: bool = False) -> Array:
        if not len(self.dead):
            return self.m_solve(vectors, adjoint, rescales)
        whole, rank = np.zeros((len(vectors), len(self._places)), vectors.dtype), len(self.live)
        whole[:, self.live if adjoint else slice(rank)] = vectors
        return np.ascontiguousarray(self.m_solve(whole, adjoint, rescales)[:, slice(rank) if adjoint else self.live])

    def diagonal(self) -> Array:
        entries = self.m_diagonal()
        entries[0] *= permutation_sign(self.rows)
        return entries

    def m_diagonal(self) -> Array:
        """Return numbers whose product is det M."""
        plan = self._plan
        t = np.arange(len(plan.order)) - np.repeat(np.cumsum(plan.pivots) - plan.pivots, plan.pivots)
        entries: Array = self._r[
            np.repeat(plan.starts[:-1], plan.pivots) + t * np.repeat(plan.widths, plan.pivots) - t * (t - 1) // 2
        ]
        entries[0] *= permutation_sign(plan.order) * permutation_sign(self._places)
        return entries
