import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from app.errors import BadInput, OutOfRange
from app.solver import factorize, solve
from tests.oracle import random_matrix


def codes(solution):
    return [warning.code for warning in solution.warnings]


def test_a_small_system():
    solution = solve([[2.0, 1.0], [1.0, -3.0]], [3.0, 5.0])
    assert solution.x.tolist() == [2, -1]
    assert (solution.kind, solution.rank, solution.shape, solution.unknowns) == ("unique", 2, (2, 2), ["x1", "x2"])
    assert (solution.residual_norm, solution.exact, solution.warnings) == (0, None, [])
    assert np.asarray(solution).tolist() == [2, -1]


@pytest.mark.parametrize("layout", ["C", "F", "strided", "read-only", "float32"])
def test_inputs_of_any_layout_are_left_unchanged(layout):
    base = np.random.default_rng(0).integers(-9, 10, (8, 8)) * 1.0
    a = {"F": np.asfortranarray(base), "strided": np.repeat(base, 2, 1)[:, ::2], "float32": base.astype("f")}.get(
        layout, base.copy()
    )
    a.flags.writeable = layout != "read-only"
    b = base @ np.arange(8)
    assert solve(a, b).x.tolist() == list(range(8))
    assert np.array_equal(a, base)
    assert np.array_equal(b, base @ np.arange(8))


def test_a_factorization_is_reused_and_outlives_its_matrix():
    a = np.array([[2.0, 1.0], [1.0, -3.0]])
    factors = factorize(a)
    a[:] = 0
    assert factors.solve([3, 5]).x.tolist() == [2, -1]
    assert factors.solve([[3, 2], [5, 1]]).x.tolist() == [[2, 1], [-1, 0]]
    assert factors.solve([3j, 5j]).x.tolist() == [2j, -1j]


def test_one_factorization_serves_many_threads():
    rng = np.random.default_rng(1)
    factors, sides = factorize(random_matrix(rng, 90, 70)), list(random_matrix(rng, 16, 90))
    with ThreadPoolExecutor(8) as pool:
        assert [s.x.tolist() for s in pool.map(factors.solve, sides)] == [factors.solve(b).x.tolist() for b in sides]


@pytest.mark.parametrize(
    ("a", "b", "x"),
    [
        ([[1.0, 0], [0, 1]], [1, 1e-40], [1, 1e-40]),
        ([[1.0, 0], [0, 1e-40], [0, 0]], [1, 1e-40, 0], [1, 1]),
        ([[1.0, 1e-100], [1, 2e-100]], [1, 1], [1, 0]),
        ([[1.0], [1]], [1, -1], [0]),
        ([[1.0, 1, 1], [1, 2.0**-70, 0], [1, 0, 2.0**-70]], [2, 2.0**-70, 2.0**-70], [0, 1, 1]),
        ([[1e308, 1e308], [1e308, -1e308]], [1e308, 0], [0.5, 0.5]),
        ([[5e-324, 0], [0, 1e308]], [5e-324, 1e308], [1, 1]),
    ],
)
def test_tiny_and_zero_unknowns_are_right_and_bounded(a, b, x):
    solution = solve(a, b)
    assert solution.x.tolist() == x
    assert solution.error_bound <= 1e-13
    assert solution.warnings == []


def test_a_conflict_among_small_equations_is_not_hidden_by_a_large_one():
    assert solve([[1.0, 0], [0, 1], [0, 1]], [1e20, 1, 2]).kind == "inconsistent"
    assert solve([[1e20, 1e20], [1, -1], [1, -1]], [1e20, 1, 2]).kind == "inconsistent"


def test_rounding_in_b_is_no_conflict():
    rng = np.random.default_rng(2)
    a = random_matrix(rng, 40, 6) * np.logspace(0, 9, 40)[:, None]
    assert solve(a, a @ rng.standard_normal(6)).kind == "unique"


def test_a_dependency_that_the_pivots_hide_is_found():
    n, c = 120, 0.4
    kahan = (np.eye(n) - c * np.triu(np.ones((n, n)), 1)) * np.sqrt(1 - c * c) ** np.arange(n)[:, None]
    turn = np.linalg.qr(random_matrix(np.random.default_rng(3), n + 20, n + 20))[0]
    a = turn @ np.block([[kahan, np.zeros((n, 20))], [np.zeros((20, n)), 1e-3 * np.eye(20)]])
    solution = solve(a, a @ np.ones(n + 20))
    assert solution.rank == n + 19
    assert "rank_estimated" in codes(solution)


@pytest.mark.parametrize("rank", [1, 77, 199])
def test_the_rank_of_a_large_product(rank):
    rng = np.random.default_rng(rank)
    a = random_matrix(rng, 200, rank) @ random_matrix(rng, rank, 200)
    b = a @ rng.standard_normal(200)
    solution = solve(a, b)
    assert (solution.rank, solution.kind, solution.condition_number) == (rank, "infinite", None)
    assert codes(solution) == ["rank_estimated", "unverified"]
    assert solution.x == pytest.approx(np.linalg.lstsq(a, b, rcond=1e-10)[0], abs=1e-10)


@pytest.mark.parametrize(
    ("tolerance", "rank"), [(0.3, 1), (0.05, 2), (2e-3, 2), (5e-4, 3), (1e-6, 3), (1e-9, 4), (0, 4)]
)
def test_rank_tolerance_cuts_by_singular_value(tolerance, rank):
    left, right = (np.linalg.qr(random_matrix(np.random.default_rng(m), m, 4))[0] for m in (7, 4))
    assert solve(left * [1, 0.1, 1e-3, 1e-8] @ right, np.ones(7), rank_tolerance=tolerance).rank == rank


def test_rank_tolerance_turns_noise_into_freedom():
    solution = solve([[1, 0.3333], [3, 1]], [1.3333, 4], rank_tolerance=1e-3)
    assert solution.kind == "infinite"
    assert solution.x == pytest.approx([1.2, 0.4], abs=1e-3)


@pytest.mark.parametrize("shape", [(5, 5), (7, 3), (3, 7)])
@pytest.mark.parametrize("is_complex", [False, True])
def test_inverse_and_determinant(shape, is_complex):
    a = random_matrix(np.random.default_rng(4), *shape, is_complex) * np.logspace(0, 3, shape[1])
    solution = solve(a, np.ones(shape[0]), inverse=True, determinant=True)
    assert solution.inverse == pytest.approx(np.linalg.pinv(a), abs=1e-11)
    assert solution.determinant == (pytest.approx(np.linalg.det(a), rel=1e-12) if shape == (5, 5) else None)


def test_a_determinant_outside_doubles_is_none():
    assert factorize(np.eye(3) * 1e200).determinant() is None
    assert factorize(np.eye(3) * 1e-200).determinant() is None
    assert factorize(np.diag([1e200, 1e200, 1e-200, -1e-200])).determinant() == pytest.approx(-1)
    assert factorize(np.ones((2, 2))).determinant() == 0


@pytest.mark.parametrize(
    ("a", "b", "error", "words"),
    [
        ([[1e-300]], [1e300], OutOfRange, "larger than doubles"),
        ([[1e300]], [1e-300], OutOfRange, "smaller than doubles"),
        ([[np.nan]], [1.0], OutOfRange, "A has an entry that is not a finite"),
        ([[1.0]], [np.inf], OutOfRange, "b has an entry that is not a finite"),
        ([[1.0, 2], [3]], [1, 2], BadInput, "not a full table"),
        ([["1"]], [1], BadInput, "not a full table"),
        ([1.0, 2], [1, 2], BadInput, "at least one row"),
        ([[1.0, 2]], [1, 2], BadInput, "b has 2 entries, but A has 1 row"),
    ],
)
def test_refusals(a, b, error, words):
    with pytest.raises(error, match=words):
        solve(a, b)


def test_peak_memory_stays_under_four_matrices():
    a = random_matrix(np.random.default_rng(5), 600, 600) * np.logspace(0, 5, 600)
    solve(a, a[:, 0])
    tracemalloc.start()
    solve(a, a[:, 0])
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert a.nbytes + peak <= 4 * a.nbytes
