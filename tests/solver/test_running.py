"""Running fits and Dask arrays, against the normal equations in fractions."""

import copy
import os
import pickle
import subprocess
import sys
from pathlib import Path

import dask.array as da
import numpy as np
import pytest
from distributed import Client, get_worker
from flint import fmpq, fmpq_mat

from app.errors import GivensError
from app.solver.running import LeastSquares, solve_blocks


def exact(a, b):
    a, b = (fmpq_mat([[fmpq(*v.as_integer_ratio()) for v in row] for row in m.tolist()]) for m in (a, b[:, None]))
    return np.array([float(v) for v in (a.transpose() * a).solve(a.transpose() * b).entries()])


def error(answer, truth):
    return abs(answer.x - truth).max() / abs(truth).max()


def problem(seed, m, n, spread=0.0, noise=1.0):
    rng = np.random.default_rng(seed)
    a = rng.standard_normal((m, n))
    a[:, -1] += spread * a[:, 0]
    return a, a @ rng.standard_normal(n) + noise * rng.standard_normal(m)


def fed(a, b, size):
    fit = LeastSquares(a.shape[1])
    for k in range(0, len(a), size):
        fit.add(a[k : k + size], b[k : k + size])
    return fit


def codes(answer):
    return [notice.code for notice in answer.warnings]


@pytest.mark.parametrize("size", [1, 30, 200])
@pytest.mark.parametrize("spread", [0, 1e3, 1e6, 1e9, 1e12])
@pytest.mark.parametrize("noise", [0, 1e3])
def test_the_bound_holds_as_rows_come_and_go(size, spread, noise):
    a, b = problem(size, 400, 4, spread, noise)
    a *= [1, 1e-5, 1e5, 1]
    fit = fed(a, b, size)
    answer = fit.solve()
    assert answer.error_bound is not None or spread > 1e3
    assert answer.error_bound is None or error(answer, exact(a, b)) <= answer.error_bound
    try:
        fit.remove(a[:size], b[:size])
    except GivensError:
        assert size == 200 and spread > 1e3
        return
    answer = fit.solve()
    assert answer.error_bound is None or error(answer, exact(a[size:], b[size:])) <= answer.error_bound


@pytest.mark.parametrize("noise", [0, 1])
def test_a_window_does_not_drift_even_after_an_outlier(noise):
    a, b = problem(1, 20_050, 5, noise=noise)
    a[70] *= 1e4
    fit = fed(a[:50], b[:50], 1)
    for k in range(50, len(a)):
        fit.add(a[k], b[k])
        fit.remove(a[k - 50], b[k - 50])
    answer = fit.solve()
    assert answer.shape == (50, 5)
    assert error(answer, exact(a[-50:], b[-50:])) <= answer.error_bound < 1e-14


@pytest.mark.parametrize("scale", [1e-250, 1, 1e250])
def test_forgetting_and_merging_weigh_the_rows(scale):
    a, b = (scale * each for each in problem(2, 140, 3))
    fit, other = fed(a[:40], b[:40], 7), fed(a[40:], b[40:], 100)
    fit.forget(0.25)
    fit.merge(pickle.loads(pickle.dumps(other)))
    roots, answer = np.repeat([0.5, 1], [40, 100]), fit.solve()
    assert error(answer, exact(a * roots[:, None], b * roots)) <= answer.error_bound < 1e-11
    assert answer.residual_norm == pytest.approx(scale * np.linalg.norm(roots * (b - a @ answer.x) / scale))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda fit: fit.add([1, 2, 3], 1),
        lambda fit: fit.add([[1, 2], [3, 4]], [1]),
        lambda fit: fit.add(np.array([1, np.nan]), 1.0),
        lambda fit: fit.add([[1, 2], [3, 4]], [1, np.inf]),
        lambda fit: fit.add(np.ones((100, 2)), np.r_[np.ones(99), np.nan]),
        lambda fit: fit.add([1j, 2], 1),
        lambda fit: fit.add("12", 1),
        lambda fit: fit.remove([5, 0], 1),
        lambda fit: fit.remove([0, 1], 2),
        lambda fit: fit.remove([1, 0], 50),
        lambda fit: fit.remove([1, 0], np.nan),
        lambda fit: fit.remove(np.zeros((4, 2)), np.zeros(4)),
        lambda fit: fit.forget(1.5),
        lambda fit: fit.forget(np.nan),
        lambda fit: fit.merge(LeastSquares(3)),
    ],
)
def test_a_refusal_changes_nothing(misuse):
    fit = fed(np.array([[1.0, 0], [0, 1], [1, 0]]), np.array([1.0, 2, 1]), 1)
    before = pickle.dumps(fit)
    with pytest.raises(GivensError):
        misuse(fit)
    assert pickle.dumps(fit) == before


def test_a_row_that_drowned_the_others_cannot_be_removed():
    fit = fed(*problem(3, 20, 2), 1)
    fit.add([1e20, 1e20], 1)
    with pytest.raises(GivensError, match="no correct digit"):
        fit.remove([1e20, 1e20], 1)


def test_a_copy_is_its_own():
    fit = LeastSquares(1)
    copy.copy(fit).add([1], 1)
    assert (fit.solve().x.tolist(), fit.solve().rank, fit.shape) == ([0], 0, (0, 1))


@pytest.mark.parametrize(("m", "size"), [(2, 1), (40, 1), (5000, 5000)])
def test_dependent_columns_give_the_least_norm(m, size):
    a, b = problem(4, m, 4)
    a[:, 1] = a[:, 0] - 3 * a[:, 3]
    answer = fed(a, b, size).solve()
    assert (answer.rank, answer.error_bound) == (min(m, 3), None)
    assert codes(answer) == ["rank_estimated"] * (m > 2) + ["unverified"]
    assert error(answer, np.linalg.pinv(a, 1e-10) @ b) < 1e-11
    assert abs(a @ answer.null_space.T).max() < 1e-12
    assert answer.residual_norm == pytest.approx(np.linalg.norm(b - a @ answer.x), abs=1e-12)


@pytest.mark.parametrize("chunks", [(700, 4), (31, 3), ((1, 0, 2, 697), (1, 3))])
@pytest.mark.parametrize(("spread", "noise", "scale"), [(0, 1, 1e200), (1e6, 1, 1), (1e10, 0, 1e-200)])
def test_blocks_are_refined(chunks, spread, noise, scale):
    a, b = (scale * each for each in problem(5, 700, 4, spread, noise))
    answer = solve_blocks(da.from_array(a, chunks), da.from_array(b, 99))
    assert error(answer, exact(a, b)) <= answer.error_bound < (1e-13 if spread < 1e10 else 1e-8)
    assert answer.kind == ("inconsistent" if noise else "unique")


def test_blocks_of_other_kinds():
    a, b = problem(6, 300, 3)
    rows, sides = da.from_array(a, 100), da.from_array(b, 100)
    assert error(solve_blocks(rows[sides > 0], sides[sides > 0]), exact(a[b > 0], b[b > 0])) < 1e-15
    assert solve_blocks(rows[:2], b[:2]).kind == "infinite"
    assert solve_blocks(rows[:, [0, 1, 1]], sides).rank == 2
    assert solve_blocks(rows * [1, 1, 0] + rows[:, :1] + 1e-9 * rows, sides, rank_tolerance=1e-12).rank == 3
    for bad in (sides[1:], sides * np.nan, sides.map_blocks(lambda v: np.random.default_rng().random(v.shape))):
        with pytest.raises(GivensError):
            solve_blocks(rows, bad)


def test_importing_needs_no_dask():
    code = "import sys, app.solver.running; assert 'dask' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])


def test_a_cluster_survives_the_loss_of_a_worker(tmp_path):
    a, b = problem(7, 1200, 4, 1e6)
    lost = tmp_path / "lost"

    def ending_its_worker_once(block, block_id=None):
        if block_id == (5, 0) and not lost.exists():
            lost.write_text(get_worker().address)
            os._exit(1)
        return block

    rows, sides = da.from_array(a, (100, 4)), da.from_array(b, 100)
    alone = solve_blocks(rows, sides)
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        workers = set(client.nthreads())
        answer = solve_blocks(rows.map_blocks(ending_its_worker_once, meta=a[:0]), sides)
        assert lost.read_text() in workers - set(client.nthreads())
    assert error(answer, exact(a, b)) <= answer.error_bound < 1e-13
    assert answer.x.tolist() == alone.x.tolist()
