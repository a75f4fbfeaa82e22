"""Running fits and Dask arrays, beside NumPy and Dask's own least squares."""

from collections.abc import Iterator
from importlib import import_module

import numpy as np

from app.solver.arrays import Array
from app.solver.running import LeastSquares, solve_blocks
from benchmarks.timing import Ratio, Work, ratio


def _problem(m: int, n: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(n)
    return rng.standard_normal((m, n)), rng.standard_normal(m)


def _checked(work: str, ours: Work, peer: str, theirs: Work, truth: Work | None = None) -> Ratio:
    """Check our answer against `truth` where the peer's own is not accurate enough."""
    np.testing.assert_allclose(np.asarray(ours()), np.asarray((truth or theirs)()), atol=1e-8)
    return ratio(work, ours, peer, theirs, 0.6)


def in_blocks(m: int = 2_000_000) -> Ratio:
    a, b = _problem(m, 20)

    def ours() -> Array:
        fit = LeastSquares(20)
        for k in range(0, m, 10_000):
            fit.add(a[k : k + 10_000], b[k : k + 10_000])
        return fit.solve().x

    return _checked(f"{m:,} by 20, in blocks", ours, "`numpy.linalg.lstsq`", lambda: np.linalg.lstsq(a, b)[0])


def row_by_row(m: int = 20_000) -> Ratio:
    a, b = _problem(m, 20)

    def ours() -> Array:
        fit = LeastSquares(20)
        for row, side in zip(a, b, strict=True):
            fit.add(row, side)
        return fit.solve().x

    def recursive() -> Array:
        x, spread = np.zeros(20), 1e6 * np.eye(20)
        for row, side in zip(a, b, strict=True):
            moved = spread @ row
            gain = moved / (1 + row @ moved)
            x += gain * (side - row @ x)
            spread -= np.outer(gain, moved)
        return x

    work, peer = f"{m:,} by 20, row by row", "Recursive least squares in NumPy"
    return _checked(work, ours, peer, recursive, lambda: np.linalg.lstsq(a, b)[0])


def on_dask(m: int = 2_000_000) -> Ratio:
    arrays = import_module("dask.array")
    a, b = (arrays.from_array(each, (100_000, *each.shape[1:]), name=False) for each in _problem(m, 25))
    work = f"{m:,} by 25, on Dask's threads"
    return _checked(work, lambda: solve_blocks(a, b), "Dask's `lstsq`", lambda: arrays.linalg.lstsq(a, b)[0].compute())


def running_ratios() -> Iterator[Ratio]:
    yield in_blocks()
    yield row_by_row()
    yield on_dask()
