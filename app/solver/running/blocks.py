"""Solve a tall Dask array: reduce its blocks to triangles, merge those in a tree, and refine in further passes.

Dask is imported only here, and only when it is used. Its scheduler places the tasks, and repeats those that are lost.
"""

import math
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS, Limits
from app.solver.arrays import Array
from app.solver.inputs import as_doubles
from app.solver.running.answer import Answer
from app.solver.running.passes import Gradient, gradient, refined, summed
from app.solver.running.state import Triangle, reduced
from app.solver.solution import Solution
from app.solver.system import solve

FAN_IN = 8
"""Results that one task of the tree merges."""


def solve_blocks(a: Any, b: Any, *, rank_tolerance: float | None = None, limits: Limits = DEFAULT_LIMITS) -> Solution:
    """Return the least-squares solution of least norm, on Dask's current scheduler. Its `residuals` are empty.

    Each pass computes the blocks again, unless they are persisted. A system that is wide or complex, or has several
    right-hand sides, is gathered and solved in the ordinary way, if the limits allow.
    """
    if rank_tolerance is not None and not 0 <= rank_tolerance < 1:
        raise BadInput("rank_tolerance must be at least 0 and below 1. Try 1e-6.", ("rank_tolerance",))
    a, b = _as_array(a, "A"), _as_array(b, "b")
    if a.ndim != 2 or b.ndim not in (1, 2) or 0 in a.shape + b.shape or a.shape[0] != b.shape[0]:
        shapes = f"A has the shape {a.shape}, and b {b.shape}."
        raise BadInput(f"{shapes} Give a matrix, and one entry of b for each of its rows.", ("a",))
    m, n = a.shape
    if m <= n or b.ndim == 2 or "c" in (a.dtype.kind, b.dtype.kind):
        remedy = "Only a tall real system with a vector b is solved block by block"
        limits.require_dense(m, max(n, math.prod(b.shape[1:])), "Gathered in one place, the system", remedy)
        return solve(a.compute(), b.compute(), rank_tolerance=rank_tolerance, limits=limits)
    limits.require_dense(n, n, "The triangle", "Fit fewer unknowns")
    a = a.rechunk({1: -1})
    pairs = list(zip(a.to_delayed().ravel(), b.rechunk(a.chunks[:1]).to_delayed(), strict=True))
    answer = Answer(_in_a_tree(_triangle, _merged, pairs), rank_tolerance, limits)
    return refined(answer, lambda x, unit: _in_a_tree(partial(_gradient, x, unit), summed, pairs))


def _as_array(given: Any, name: str) -> Any:
    """Return a Dask array whose blocks are of known sizes."""
    arrays = import_module("dask.array")
    if hasattr(given, "to_dask_array"):
        return given.to_dask_array(lengths=True)
    if not isinstance(given, arrays.Array):
        return arrays.from_array(as_doubles(given, name), name=False)
    return given.copy().compute_chunk_sizes() if math.isnan(sum(given.shape)) else given


def _in_a_tree(leaf: Callable[..., Any], merge: Callable[..., Any], pairs: list[tuple[Any, Any]]) -> Any:
    """The tree has a fixed shape, so the result does not depend on which worker did what."""
    delayed = import_module("dask").delayed
    task = delayed(leaf)
    level = [task(*pair) for pair in pairs]
    while len(level) > 1:
        level = [delayed(merge)(*level[k : k + FAN_IN]) for k in range(0, len(level), FAN_IN)]
    return level[0].compute()


def _triangle(a: Any, b: Any) -> Triangle:
    return reduced(as_doubles(a, "A"), as_doubles(b, "b"))


def _gradient(x: Array, unit: float, a: Any, b: Any) -> Gradient:
    return gradient(as_doubles(a, "A"), as_doubles(b, "b"), x, unit)


def _merged(*triangles: Triangle) -> Triangle:
    whole = Triangle.empty(triangles[0].n)
    for each in triangles:
        whole.merge(each)
    return whole
