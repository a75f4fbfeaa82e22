"""Stacks of small systems, and one small system, beside NumPy."""

from collections.abc import Iterator

import numpy as np

import app
from benchmarks.timing import Ratio, ratio


def _require_close(x: object, peer: object) -> None:
    if np.median(abs(np.asarray(x) - np.asarray(peer))) > 1e-10:
        raise RuntimeError("The answer differs from the peer's")


def _stack(count: int, n: int, target: float) -> Ratio:
    rng = np.random.default_rng(n)
    a, b = rng.standard_normal((count, n, n)), rng.standard_normal((count, n))
    _require_close(app.solve_many(a, b).x, np.linalg.solve(a, b[..., None])[..., 0])
    work, peer = f"`solve_many`, {count:,} of {n} by {n}", "`numpy.linalg.solve`"
    return ratio(work, lambda: app.solve_many(a, b), peer, lambda: np.linalg.solve(a, b[..., None]), target)


def one_small() -> Ratio:
    rng = np.random.default_rng(0)
    a, b = rng.standard_normal((3, 3)), rng.standard_normal(3)
    _require_close(app.solve(a, b).x, np.linalg.solve(a, b))
    return ratio("One 3 by 3", lambda: app.solve(a, b), "`numpy.linalg.lstsq`", lambda: np.linalg.lstsq(a, b), 4.0)


def stack_ratios() -> Iterator[Ratio]:
    yield _stack(300_000, 3, 0.6)
    yield _stack(60_000, 8, 1.0)
    yield _stack(15_000, 16, 1.25)
    yield one_small()
