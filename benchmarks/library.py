"""The library beside LAPACK, SuperLU, NumPy and SymPy."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
import scipy.linalg
import scipy.optimize
from scipy.sparse.linalg import spsolve

from app.options import Options
from app.pipeline import answer, solve_matrix_equation
from app.reading import read
from app.render.reply import reply
from app.solver import factorize, solve
from benchmarks import suitesparse
from benchmarks.problems import banded, bordered, checked_side, dense, grid, neumann, shuffled_grid, tridiagonal
from benchmarks.reading import long_fit, reading_ratios
from benchmarks.timing import Ratio, ratio

PEERS: dict[str, Callable[[Any, Any], object]] = {
    "LAPACK `gelsy`": lambda a, b: scipy.linalg.lstsq(a, b, lapack_driver="gelsy", check_finite=False),
    "LAPACK `dgesvx`": lambda a, b: scipy.linalg.lapack.dgesvx(a, b[:, None]),
    "`numpy.linalg.lstsq`": np.linalg.lstsq,
    "`numpy.linalg.solve`": np.linalg.solve,
    "SuperLU": spsolve,
    "SuiteSparseQR": suitesparse.backslash,
}
GELSY, GESVX, LSTSQ, LU, SUPERLU, SPQR = PEERS


def _solves(work: str, a: Any, targets: dict[str, float | None], rounds: int = 5) -> Iterator[Ratio]:
    b = checked_side(a)
    for peer, target in targets.items():
        if peer != SPQR or suitesparse.is_installed():
            yield ratio(work, partial(solve, a, b), peer, partial(PEERS[peer], a, b), target, rounds)


def _proved(work: str, a: Any, target: float) -> Ratio:
    b = checked_side(a)
    return ratio(work, lambda: solve(a, b, prove=True), GELSY, lambda: PEERS[GELSY](a, b), target)


def factorization() -> Ratio:
    a = dense(2000, 2000)
    return ratio(
        "`factorize`, n = 2000",
        lambda: factorize(a),
        "LAPACK `dgeqrf`",
        lambda: scipy.linalg.lapack.dgeqrf(a, lwork=128_000),
        1.0,
    )


def dense_ratios() -> Iterator[Ratio]:
    yield factorization()
    yield from _solves("n = 2000", dense(2000, 2000), {GELSY: 0.5, GESVX: 1.4, LU: None})
    yield _proved("Proved, n = 2000", dense(2000, 2000), 1.0)
    yield _proved("Proved, 20,000 by 100", dense(20_000, 100), 3.0)
    yield from _solves("n = 1000", dense(1000, 1000), {LSTSQ: 0.6})
    yield from _solves("n = 500", dense(500, 500), {GELSY: 1.0})
    yield from _solves("n = 50", dense(50, 50), {LSTSQ: 0.8, LU: None})
    yield from _solves("200,000 by 50", dense(200_000, 50), {LSTSQ: 1.0})
    yield from _solves("Complex, n = 1000", dense(1000, 1000, True), {GELSY: 1.0})
    for rank in (500, 999):
        yield from _solves(f"Rank {rank}, n = 1000", dense(1000, rank) @ dense(rank, 1000), {LSTSQ: 1.5})
    yield from _solves("Hessenberg, n = 2000", banded(2000, 1, 2000), {LU: None})
    yield from _solves("Band of 21 in a dense array, n = 2000", banded(2000, 10, 10), {LU: None})


def sparse_ratios() -> Iterator[Ratio]:
    yield from _solves("Tridiagonal, n = 1,000,000", tridiagonal(1_000_000), {SUPERLU: 1.2})
    yield from _solves("Shuffled 150 by 150 grid", shuffled_grid(150), {SUPERLU: 3.0, SPQR: 1.5})
    yield from _solves("30 by 30 by 30 grid", grid(30, 3), {SPQR: 1.0})
    yield from _solves("500 by 500 grid", grid(500), {SPQR: 1.5})
    yield from _solves("1000 by 1000 grid", grid(1000), {SUPERLU: 1.5}, rounds=1)
    yield from _solves("Neumann, 300 by 300, singular", neumann(300), {SPQR: 3.0})
    yield from _solves("Neumann, 100 by 100, with a full row and column", bordered(neumann(100)), {SUPERLU: 3.0})


def equation_ratios() -> Iterator[Ratio]:
    a, b, c = dense(1500, 500).reshape(3, 500, 500)
    stable = a / 50
    for name, text, left, peer, target in (
        ("Sylvester", "A X + X B = C", a, lambda: scipy.linalg.solve_sylvester(a, b, c), 1.7),
        ("Lyapunov", "A X + X A' = C", a, lambda: scipy.linalg.solve_continuous_lyapunov(a, c), 2.5),
        ("Stein", "X - A X A' = C", stable, lambda: scipy.linalg.solve_discrete_lyapunov(stable, c), 2.5),
    ):
        ours = partial(solve_matrix_equation, text, {"A": left, "B": b, "C": c})
        assert (ours().error_bound or 1) < 1e-13
        yield ratio(f"{name}, n = 500", ours, "SciPy", peer, target, rounds=3)
    many, sides = dense(2000, 1000).reshape(2, 1000, 1000)
    yield ratio("1,000 right-hand sides, n = 1000", lambda: solve(many, sides), LU, lambda: PEERS[LU](many, sides), 15)


def _cases(sympy: Any) -> Ratio:
    rng = np.random.default_rng(1)
    slopes, plain = rng.integers(0, 2, (6, 7)), rng.integers(-9, 10, (6, 7))
    rows = [
        (
            " + ".join(f"({s}*k + {p})*x{j}" for j, (s, p) in enumerate(zip(*row, strict=True)) if j),
            f"{row[0][0]}*k + {row[1][0]}",
        )
        for row in zip(slopes, plain, strict=True)
    ]
    system = read("\n".join(map(" = ".join, rows)), options=Options(parameters=["k"]))
    equations, unknowns = [sympy.Eq(*map(sympy.sympify, row)) for row in rows], sympy.symbols("x1:7")
    return ratio(
        "All cases, 6 by 6 with a parameter",
        lambda: reply(answer(system, Options())),
        "SymPy `linsolve`, general case",
        lambda: sympy.linsolve(equations, unknowns),
        0.5,
    )


def _bounded() -> Iterator[Ratio]:
    a = dense(2000, 500)
    b, work = a @ np.linspace(-1, 1.5, 500) + dense(2000, 1)[:, 0], "2000 by 500"
    nnls, bvls = partial(scipy.optimize.nnls, a, b), partial(scipy.optimize.lsq_linear, a, b, (0, 1), "bvls")
    for name, high, peer, theirs in (("Nonnegative", np.inf, "`nnls`", nnls), ("In a box", 1, "`bvls`", bvls)):
        ours = partial(solve, a, b, bounds=(0, high))
        assert (ours().error_bound or 1) < 1e-13
        yield ratio(f"{name}, {work}", ours, f"SciPy's {peer}", theirs, 1.0, rounds=3)


def other_ratios() -> Iterator[Ratio]:
    sympy = import_module("sympy")
    whole = np.random.default_rng(1).integers(-99, 100, (40, 41))
    system, unknowns = (sympy.Matrix(whole[:, :40]), sympy.Matrix(whole[:, 40])), sympy.symbols("x:40")
    yield ratio(
        "Exact, 40 by 40 integers",
        lambda: solve(whole[:, :40], whole[:, 40]),
        "SymPy `linsolve`",
        lambda: sympy.linsolve(system, unknowns),
        0.1,
    )
    yield _cases(sympy)
    yield from reading_ratios()
    yield long_fit()
    yield from _bounded()
