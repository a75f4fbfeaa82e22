"""The rotations of A alone, in every order and convention."""

import numpy as np
import pytest

from app.limits import DEFAULT_LIMITS
from app.numbers.matrices import identity
from app.problem.entries import Entries, rounded
from app.solver.by_hand.rotations import factors, rotation_steps
from tests.oracle import random_matrix, sympy

orders = pytest.mark.parametrize("order", ["down", "up", "adjacent"])
conventions = pytest.mark.parametrize("convention", ["positive", "lapack"])


def factored(a, order="down", convention="positive", is_rational=True):
    entries = Entries(np.asarray(a) + 0.0, None if is_rational else lambda: None)
    steps = rotation_steps(entries, None, convention, order=order)
    return steps, factors(entries, None, steps, convention, DEFAULT_LIMITS, square=True, exact=True)


def small_matrices(seed, most, unit=0):
    """Yield matrices of all shapes, some with many zeros and some of low rank."""
    rng = np.random.default_rng(seed)
    for count in range(12):
        m, n, rank = rng.integers(1, most + 1, 3)
        a = rng.integers(-5, 6, (m, n)) + unit * rng.integers(-5, 6, (m, n))
        yield [a, a * (rng.random((m, n)) < 0.5), a[:, :rank] @ rng.integers(-2, 3, (min(n, rank), n))][count % 3]


@pytest.mark.parametrize(
    ("order", "pairs"),
    [
        ("down", [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3)]),
        ("up", [(0, 3), (0, 2), (0, 1), (1, 3), (1, 2)]),
        ("adjacent", [(2, 3), (1, 2), (0, 1), (2, 3), (1, 2)]),
    ],
)
def test_the_orders(order, pairs):
    steps, _ = factored([[1, 2], [3, 5], [2, -1], [4, 7]], order)
    assert [(step.rotation.p, step.rotation.q) for step in steps] == pairs
    assert [step.column for step in steps] == [0, 0, 0, 1, 1]


@orders
def test_a_hessenberg_matrix_takes_one_rotation_a_column(order):
    steps, _ = factored(np.triu(np.random.default_rng(0).integers(1, 9, (7, 7)), -1), order)
    assert [(step.rotation.p, step.rotation.q) for step in steps] == [(k, k + 1) for k in range(6)]


@orders
@conventions
def test_exact_factors(order, convention):
    for a in small_matrices(1, 6):
        _, qr = factored(a, order, convention)
        q, r = qr.exact_q, qr.exact_r
        assert (q @ r == Entries(a + 0.0).exact).all() and (q.T @ q == identity(len(a))).all()
        assert (rounded(q) == qr.q).all() and (rounded(r) == qr.r).all() and not np.tril(qr.r, -1).any()


@orders
def test_exact_factors_agree_with_gram_schmidt(order):
    a = [[1, 2, 0], [3, -1, 2], [2, 2, 5], [1, 0, 1]]
    _, qr = factored(a, order)
    ours = sympy.Matrix(qr.exact_q[:, :3].astype(str)), sympy.Matrix(qr.exact_r[:3].astype(str))
    assert ours == sympy.Matrix(a).QRdecomposition()


@orders
@conventions
@pytest.mark.parametrize(("unit", "is_rational"), [(0, True), (0, False), (1j, True)])
def test_the_steps_multiply_to_q_and_end_in_r(order, convention, unit, is_rational):
    for a in small_matrices(2, 12, unit):
        steps, qr = factored(a, order, convention, is_rational)
        total, tolerance = np.eye(len(a), dtype=complex), 1e-12 * abs(a).max()
        for step in steps:
            turn, rows = step.rotation, [step.rotation.p, step.rotation.q]
            assert abs((total @ a)[turn.q, step.column]) > tolerance
            assert (turn.r if convention == "positive" else turn.c).real >= 0
            total[rows] = np.array([[turn.c, turn.s], np.conj([-turn.s, turn.c])]) @ total[rows]
            assert abs(total @ a - step.matrix).max() <= tolerance
        assert abs(qr.q.conj().T - total).max() < 1e-13 and abs(total @ qr.q - np.eye(len(a))).max() < 1e-13
        assert abs(qr.q @ qr.r - a).max() <= tolerance and not np.tril(qr.r, -1).any()
        assert (qr.exact_q is not None) == (is_rational and not unit and max(a.shape) <= 6)


@orders
def test_a_staircase_in_every_order(order):
    a = Entries(np.array([[0.0, 1, 2], [0, 2, 4], [0, 3, 7]]))
    last = rotation_steps(a, None, "positive", to_echelon=True, order=order)[-1]
    assert (last.matrix != 0).tolist() == [[False, True, True], [False, False, True], [False] * 3]


@conventions
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize(("m", "n", "columns"), [(40, 15, 40), (15, 40, 15), (500, 3, 500), (501, 3, 3)])
def test_a_large_q_is_square_up_to_500_rows(m, n, columns, is_complex, convention):
    a = random_matrix(np.random.default_rng(3), m, n, is_complex)
    a[:, 1] = a[:, 0]
    qr = factors(Entries(a), None, None, convention, DEFAULT_LIMITS, square=True)
    assert qr.q.shape == (m, columns) and not np.tril(qr.r, -1).any()
    assert abs(qr.q @ qr.r - a).max() < 1e-13 and abs(qr.q.conj().T @ qr.q - np.eye(columns)).max() < 1e-13
