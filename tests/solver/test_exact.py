from fractions import Fraction

import numpy as np
import pytest
import sympy

from app.errors import TooLarge
from app.limits import Limits
from app.numbers.rational import parts
from app.solver import solve
from tests.oracle import pseudo_solve, relative_error


def symbolic(values):
    def number(value):
        re, im = (sympy.Rational(str(part)) for part in parts(value))
        return re + sympy.I * im

    return sympy.Matrix(np.vectorize(number, [object])(values))


def hilbert(n):
    return [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)]


@pytest.mark.parametrize("seed", range(60))
def test_everything_exact_agrees_with_sympy(seed):
    rng = np.random.default_rng(seed)
    (m, n), inner = rng.integers(1, 5, 2) if seed % 2 else [rng.integers(1, 5)] * 2, rng.integers(1, 6)
    a = (
        rng.integers(-4, 5, (m, inner)) + (1j * rng.integers(-2, 3, (m, inner)) if seed % 3 == 0 else 0.0)
    ) @ rng.integers(-4, 5, (inner, n))
    b = a @ rng.integers(-4, 5, (n, 2)) + rng.integers(2) * rng.integers(-4, 5, (m, 2))
    solution = solve(a, b, exact=True, inverse=True, determinant=True)
    truth, rank, consistent = pseudo_solve(a, b)
    big_a, big_b = (sympy.Matrix(v).applyfunc(sympy.nsimplify) for v in (a, b))
    exact = solution.exact
    assert (solution.rank, solution.kind != "inconsistent", solution.method) == (rank, consistent, "givens")
    assert symbolic(exact.x) == truth.to_Matrix()
    assert relative_error(solution.x, truth) <= solution.error_bound <= 1e-15
    assert symbolic(exact.inverse) == pseudo_solve(a, np.eye(m))[0].to_Matrix()
    assert [symbolic(v) for v in exact.null_space] == [v.expand() for v in big_a.nullspace(simplify=True)]
    assert exact.determinant is None if m != n else symbolic([exact.determinant])[0] == big_a.det().expand()
    if consistent:
        assert (big_a * symbolic(exact.particular)).expand() == big_b
        assert not exact.particular[exact.free].astype(bool).any()
    else:
        assert exact.particular is None


def test_decimals_are_taken_as_written_only_on_request():
    a, b = [[0.1, 0.2], [0.3, 0.6000000000000001]], [1.0, 3.0]
    assert solve(a, b).exact is None
    assert [str(v) for v in solve(a, b, exact=True).exact.x] == ["10", "0"]
    assert solve([[0.1, 0.2], [0.3, 0.6]], b, exact=True).kind == "infinite"


def test_givens_is_refined_against_the_fractions():
    solution = solve(hilbert(9), [sum(row) for row in hilbert(9)])
    assert (solution.x.tolist(), solution.method) == ([1] * 9, "givens")


def test_the_rounded_exact_answer_steps_in_beyond_doubles():
    solution = solve(hilbert(20), [sum(row) for row in hilbert(20)])
    assert (solution.x.tolist(), solution.method, solution.rank) == ([1] * 20, "exact", 20)
    assert solution.condition_number > 1e11
    assert "rank_tolerance" in solution.warnings[0].message


def test_long_integers_stay_whole():
    big = 10**5000
    solution = solve([[Fraction(big + 1, big), 1], [1, 1]], [Fraction(2 * big + 1, big), 2])
    assert (solution.kind, solution.x.tolist(), solution.method) == ("unique", [1, 1], "exact")


def test_the_digit_budget_falls_back_to_doubles_and_says_so():
    a = [[Fraction(10**300 + 1, 10**300), 1], [1, Fraction(2 * 7**400 + 1, 7**400)]]
    solution = solve(a, [2, 3], limits=Limits(auto_exact_digits=500))
    assert (solution.exact, [w.code for w in solution.warnings]) == (None, ["exact_skipped"])
    assert solve(a, [2, 3], exact=True, limits=Limits(auto_exact_digits=500)).exact is not None
    with pytest.raises(TooLarge, match="GIVENS_MAX_EXACT_DIGITS"):
        solve(a, [2, 3], exact=True, limits=Limits(max_exact_digits=500))


def test_size_decides_whether_exact_is_automatic():
    assert solve(np.eye(40, dtype=int), np.ones(40, int)).exact is not None
    assert solve(np.eye(41, dtype=int), np.ones(41, int)).exact is None
    assert solve(np.eye(41, dtype=int), np.ones(41, int), exact=True).exact is not None
    assert solve(np.eye(2, dtype=int), [1, 1], rank_tolerance=1e-9).exact is None
    with pytest.raises(TooLarge, match=r"301 unknowns, but the limit is 300"):
        solve(np.ones((1, 301)), [1], exact=True)
