"""A stack gives each system the answer that it would get alone, with a bound that holds."""

from fractions import Fraction

import numpy as np
import pytest

from app.errors import BadInput, OutOfRange
from app.solver import as_fractions, factorize, solve, solve_many
from app.solver.kernels.stack import solve_stack


def conditioned(chance, count, m, n, most):
    """Return matrices whose condition numbers run from 1 to 10**most."""
    left, right = (np.linalg.qr(chance.normal(size=(count, rows, n))).Q for rows in (m, n))
    return left * np.logspace(0, -np.linspace(0, most, count), n).T[:, None] @ right


def true_error(a, b, x):
    exactly = np.vectorize(Fraction, otypes=[object])
    truth = np.array(as_fractions(solve(exactly(a), exactly(b), exact=True).exact.x))
    return abs(exactly(x) - truth).max() / abs(truth).max()


@pytest.mark.parametrize(("m", "n"), [(1, 1), (2, 2), (3, 3), (8, 8), (5, 1), (6, 2), (12, 4)])
@pytest.mark.parametrize("scatter", [0, 1])
def test_each_bound_holds(m, n, scatter):
    chance = np.random.default_rng(m + n)
    a = conditioned(chance, 45, m, n, 13)
    b = np.einsum("kij,kj->ki", a, chance.normal(size=(45, n))) + scatter * chance.normal(size=(45, m))
    many = solve_many(a, b)
    for k, one in enumerate(map(solve, a, b)):
        assert (many.kind[k], many.rank[k]) == (one.kind, one.rank)
        assert true_error(a[k], b[k], many.x[k]) <= many.error_bound[k]
    assert many.error_bound[:20].max() < 1e-15


def test_plain_systems_stay_in_their_lanes():
    chance = np.random.default_rng(0)
    a, b = chance.normal(size=(100, 5, 3)), chance.normal(size=(100, 5))
    a[7, :, 2] = a[7, :, 0]
    solve_stack(a, b, np.empty((100, 3)), bounds := np.empty(100), np.empty(100, bool))
    assert np.flatnonzero(np.isinf(bounds)).tolist() == [7]


@pytest.mark.parametrize("shape", [(3, 3), (4, 3), (2, 3)])
@pytest.mark.parametrize("one", [1, 1 + 1j])
def test_a_hard_one_spoils_no_other(shape, one):
    chance = np.random.default_rng(1)
    a, b = chance.normal(size=(20, *shape)) * one, chance.normal(size=(20, shape[0]))
    a[1], a[2], a[3], a[4], a[5], b[6], b[7] = (
        0,
        1,
        a[3] * 1e200,
        a[4] * 1e-160,
        a[5] * [1e-170, 1, 1e150],
        0,
        b[7] * 1e-300,
    )
    many = solve_many(a, b)
    for k, each in enumerate(map(solve, a, b)):
        assert (many.kind[k], many.rank[k], many.error_bound[k] == np.inf) == (
            each.kind,
            each.rank,
            each.error_bound is None,
        )
        assert many.x[k] == pytest.approx(each.x, rel=1e-14, abs=0)


def test_a_stack_of_any_shape_and_of_long_integers():
    a = np.array([[[[2**60 + 1, 2**60], [1, 1]], [[3, 1], [1, 2]]]])
    many = solve_many(a, [[[1, 0], [3, 1]]])
    assert many.x.tolist() == [[[1, -1], [1, 0]]] and many.kind.tolist() == [["unique", "unique"]]
    assert solve_many(np.empty((0, 2, 2)), np.empty((0, 2))).x.shape == (0, 2)
    assert repr(many).startswith("<2 solutions (2 unique); error at most 2.2e-16")


def test_a_refusal_names_the_system():
    a = np.tile(np.eye(2), (9, 1, 1))
    a[4, 0, 0] = np.nan
    with pytest.raises(OutOfRange, match="index 4: A has an entry"):
        solve_many(a, np.ones((9, 2)))
    with pytest.raises(BadInput, match=r"\(9, 3\)"):
        solve_many(a, np.ones((9, 3)))


@pytest.mark.parametrize("n", [1, 3, 20])
def test_one_small_system_is_answered_as_by_the_whole_solver(n):
    chance = np.random.default_rng(n)
    for a in conditioned(chance, 12, n, n, 11):
        b = chance.normal(size=n)
        quick, whole = solve(a, b), factorize(a).solve(b)
        assert quick.x == pytest.approx(whole.x, rel=3e-16) and true_error(a, b, quick.x) <= quick.error_bound < 1e-15
        assert (
            quick.condition_number == pytest.approx(whole.condition_number, rel=0.2)
            and quick.warnings == whole.warnings
        )
        assert quick.residuals == pytest.approx(whole.residuals, abs=1e-15 * abs(whole.x).max())
