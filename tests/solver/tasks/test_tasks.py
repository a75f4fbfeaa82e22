"""Each task's identity, in exact values, in doubles and with parameters."""

import math
from fractions import Fraction
from typing import get_args

import numpy as np
import pytest
import sympy
from flint import fmpz_mat
from scipy import sparse

from app.errors import BadInput, OutOfRange, TooLarge
from app.limits import Limits
from app.options import Order, Task
from app.solver import find
from app.solver.tasks import TASKS
from tests.solver.tasks.matrices import codes, in_sympy, is_zero, of_rank, written

SHAPES = [(1, 1), (1, 4), (4, 1), (3, 3), (5, 3), (3, 6), (6, 6)]
SPACES = ["rank", "rref", "null_space", "column_space", "inverse"]


def test_every_task_has_a_row():
    assert set(TASKS) == set(get_args(Task))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("unit", ["1/3", "i", "sqrt(2)"])
def test_exact_results_agree_with_sympy(shape, unit):
    (m, n), random = shape, np.random.default_rng([*shape, len(unit)])
    for rank in {0, min(m, n, 2), min(m, n, 3)}:
        whole, other = (random.integers(-3, 4, (m, rank)) for _ in range(2))
        mixed = random.integers(-3, 4, (rank, n))
        rows = [
            [f"{u} + ({v})*{unit}" for u, v in zip(*pair, strict=True)]
            for pair in zip(whole @ mixed, other @ mixed, strict=True)
        ]
        entries = written(rows)
        a, found = in_sympy(entries.formulas), find(entries, SPACES)
        reduced, pivots = a.to_DM(extension=True).rref()
        exact = {name: result.exact for name, result in found.results.items()}
        assert is_zero(in_sympy(exact["rref"]) - reduced.to_Matrix())
        assert found.results["pivots"].value.tolist() == list(pivots) == found.pivots
        assert found.rank == found.results["rank"].value == len(pivots) == n - len(exact["null_space"])
        assert is_zero(a * in_sympy(exact["null_space"]).T)
        assert a[:, list(pivots)] == in_sympy(exact["column_space"]).T
        x = in_sympy(exact.get("pseudo_inverse", exact["inverse"]))
        left, right = (x * a).expand(), (a * x).expand()
        assert all(map(is_zero, (a * left - a, left * x - x, left - left.H, right - right.H)))
        assert ("singular" in codes(found)) == (not m == n == len(pivots)) == (exact["inverse"] is None)


@pytest.mark.parametrize(
    "rows", [[["-5/4"]], [["1+i", 2], [3, "i"]], [["sqrt(2)", 1, 0], [2, "sqrt(3)", 1], [1, 1, 5]]]
)
def test_an_exact_inverse_and_determinant(rows):
    entries = written(rows)
    a, results = in_sympy(entries.formulas), find(entries, ["inverse", "determinant"], exact=True).results
    assert is_zero(a * in_sympy(results["inverse"].exact) - sympy.eye(len(rows)))
    assert is_zero([in_sympy(results["determinant"].exact) - a.det()])
    assert results["determinant"].value == pytest.approx(complex(a.det()), rel=1e-15)


def test_null_vectors_are_in_the_smallest_whole_numbers():
    assert find([[6, 4, 3], [12, 8, 6]], "null_space").results["null_space"].value.tolist() == [[-2, 3, 0], [-1, 0, 2]]


@pytest.mark.parametrize("order", get_args(Order))
@pytest.mark.parametrize("convention", ["positive", "lapack"])
@pytest.mark.parametrize("shape", [*SHAPES, (9, 7), (30, 13), (13, 30)])
def test_q_is_orthogonal_and_q_r_is_a(shape, order, convention):
    random = np.random.default_rng(shape)
    whole = random.integers(-5, 6, shape)
    for a in (whole, of_rank(random, *shape, 1), 0 * whole, whole + 1j * random.normal(size=shape)):
        q, r = (find(a, "qr", order=order, convention=convention).results[name] for name in "qr")
        assert abs(q.value.conj().T @ q.value - np.eye(shape[0])).max() < 1e-14
        assert abs(q.value @ r.value - a).max() < 1e-13 and not np.tril(r.value, -1).any()
        assert (q.exact is not None) == (max(shape) <= 6 and a.dtype.kind == "i")
        if q.exact is not None:
            assert not (q.exact @ r.exact - a.astype(object)).any()


def test_q_is_of_economy_size_past_500_rows():
    a = np.random.default_rng(0).normal(size=(501, 2))
    assert [find(each, "qr").results["q"].value.shape for each in (a, a[1:])] == [(501, 2), (500, 500)]


def test_the_triangle_has_the_determinant_on_its_diagonal():
    for a in ([[0, 2, 1], [3, 1, 4], [1, -2, 5]], [[2, 7], [0, 3]]):
        found = find(a, "determinant")
        assert (
            math.prod(found.triangle.exact.diagonal())
            == found.results["determinant"].exact.item()
            == sympy.Matrix(a).det().p
        )


def near_singular(random, n, size):
    """Return whole numbers that doubles hold, whose condition number grows with `size`."""
    return (of_rank(random, n, n, n - 1) * size + random.integers(-9, 10, (n, n))).astype(float)


@pytest.mark.parametrize("n", [2, 7, 60])
@pytest.mark.parametrize("size", [0, 10**4, 10**8, 10**11, 10**13])
def test_bounds_in_doubles_hold(n, size):
    a = near_singular(np.random.default_rng([n, size]), n, size)
    truth, found = fmpz_mat(a.astype(int).tolist()), find(a, ["inverse", "determinant"])
    assert (found.error_bound is None) == ("unverified" in codes(found))
    assert size > 10**4 or found.error_bound < 1e-3
    if (bound := found.errors["determinant"]) is not None:
        result = found.results["determinant"]
        assert abs(Fraction(result.scientific or result.value.item()) / int(truth.det()) - 1) <= bound
    if (bound := found.errors.get("inverse")) is not None:
        true = np.array([[Fraction(int(each.p), int(each.q)) for each in row] for row in truth.inv().tolist()])
        error = abs(np.vectorize(Fraction)(found.results["inverse"].value) - true)
        assert (error.max(axis=0) <= bound * abs(true).max(axis=0)).all()


def test_a_determinant_of_noise_is_not_sure():
    found = find(np.arange(1, 10).reshape(3, 3) / 10, "determinant")
    assert (found.error_bound, codes(found)) == (None, ["rank_estimated", "unverified"])


def test_the_rounding_of_pi_enters_the_bound():
    found = find(written([["pi", 1], ["3.14159265", 1]]), ["inverse", "determinant"])
    true = (sympy.pi - sympy.Rational("3.14159265")).evalf(40)
    assert abs(found.results["determinant"].value.item() / true - 1) <= found.errors["determinant"] < 1e-4
    assert abs(found.results["inverse"].value[0, 0] * true - 1) <= found.errors["inverse"] < 1e-4


@pytest.mark.parametrize(
    ("a", "scientific"),
    [
        (written([["5e199", 0], [0, "-2.5e200"]]), "-1.25e+400"),
        (written([["1e-200", 1], [0, "1e-200"]]), "1e-400"),
        (written([["1e200", 0], [0, "1e200 - 2e200i"]]), "1e+400-2e+400i"),
        (written([["1e200*i", 0], [0, "1e200"]]), "1e+400i"),
        (sparse.diags_array(np.full(2000, 10.0)), "1e+2000"),
    ],
)
def test_a_determinant_past_the_range_of_doubles(a, scientific):
    result = find(a, "determinant").results["determinant"]
    assert (result.value, result.scientific) == (None, scientific)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("shape", [(50, 50), (70, 45), (45, 70)])
def test_the_rank_null_space_and_pseudo_inverse_in_doubles(shape, form):
    random = np.random.default_rng(shape)
    a = of_rank(random, *shape, 20) * (1.0 if form is np.asarray else 1 + 2j)
    found = find(form(a), ["rank", "null_space", "inverse"])
    null = found.results["null_space"].value
    assert (found.rank, len(null), found.results["rank"].exact) == (20, shape[1] - 20, None)
    assert abs(a @ null.T).max() < 1e-11 and np.allclose(null.conj() @ null.T, np.eye(len(null)))
    assert np.allclose(found.results["pseudo_inverse"].value, np.linalg.pinv(a, 1e-10), rtol=0, atol=1e-14)
    assert codes(found) == ["singular", "rank_estimated", "unverified"]
    assert not found.no_inverse.is_square or abs(a @ found.no_inverse.null_vector.value).max() < 1e-11


def test_a_large_sparse_matrix_stays_sparse():
    n, limits = 20_000, Limits(max_dense_entries=10**6)
    a = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    found = find(a, ["rank", "determinant", "null_space"], limits=limits)
    assert found.rank == n and found.results["determinant"].value == pytest.approx(n + 1, rel=1e-6)
    for task in ("qr", "inverse"):
        with pytest.raises(TooLarge, match="GIVENS_MAX_DENSE_ENTRIES"):
            find(a, task, limits=limits)
    with pytest.raises(TooLarge, match="null space"):
        find(a.tocsr()[:5], "null_space", limits=limits)


def test_exact_arithmetic_settles_a_doubt():
    random = np.random.default_rng(5)
    singular, regular = of_rank(random, 50, 50, 49), random.integers(-9, 10, (50, 50))
    found = find(singular, "rank")
    assert (found.rank, found.is_exact, codes(found)) == (49, True, [])
    assert codes(find(singular, "rank", exact=False)) == ["rank_estimated"]
    assert find(regular, "determinant").results["determinant"].exact.item() == fmpz_mat(regular.tolist()).det()
    assert not find(regular, ["rank", "inverse"]).is_exact


def test_a_tolerance_drops_weak_directions():
    a = written([[1, 1], [1, "1.00001"]])
    assert [find(a, "rank", rank_tolerance=each).rank for each in (None, 1e-9, 1e-3)] == [2, 2, 1]


def test_the_reduced_form_of_a_system_takes_in_b():
    found = find([[1, 2], [2, 4]], "rref", b=[3, 7])
    assert found.results["rref"].value.tolist() == [[1, 2, 0], [0, 0, 1]]
    assert (found.rank, found.results["pivots"].value.tolist()) == (1, [0, 2])


def test_a_parameter_in_b_stays_in_the_reduced_form_unless_it_decides_the_pivots():
    b = written([["k"], [1]], parameters=["k"])
    assert str(find([[1, 1], [0, 1]], "rref", b=b).results["rref"].exact.tolist()) == "[[1, 0, k - 1], [0, 1, 1]]"
    assert find([[1, 1], [1, 1]], "rref", b=b).results["rref"].exact is None


def test_formulas_in_a_parameter():
    entries = written([["k", 1, 0], [1, "k", 0], [0, 3, "1/2"]], parameters=["k"])
    a, found = in_sympy(entries.formulas), find(entries, ["inverse", "determinant", "rank"])
    assert found.rank is None and all(result.value is None for result in found.results.values())
    assert is_zero([in_sympy(found.results["determinant"].exact) - a.det()])
    assert is_zero(a * in_sympy(found.results["inverse"].exact) - sympy.eye(3))
    assert sorted(map(str, found.singular_where)) == ["k + 1", "k - 1"]
    assert [case.rank for case in found.symbolic.cases] == [3, 2, 2]


def test_a_matrix_that_is_singular_at_every_value():
    found = find(written([["k", 1], ["2*k", 2]], parameters=["k"]), "inverse")
    assert found.results["inverse"].exact is None and "every value" in found.warnings[0].message


@pytest.mark.parametrize(
    ("a", "task", "options", "error", "words"),
    [
        (np.ones((2, 3)), "determinant", {}, BadInput, "square matrix.*2 rows and 3 columns"),
        (np.ones((3, 1)), "eigenvalues", {}, BadInput, "square"),
        (np.eye(41), "eigenvalues", {}, TooLarge, "GIVENS_MAX_EIGENVALUES"),
        (np.eye(301), "rref", {}, TooLarge, "301 columns.*GIVENS_MAX_EXACT_UNKNOWNS"),
        (written([["pi", 1]]), "rref", {}, BadInput, "pi.*as a decimal"),
        (written([["exp(1)"]]), "eigenvalues", {}, BadInput, "as a decimal"),
        (written([["pi"]]), "rank", {"exact": True}, BadInput, "rational entries"),
        ([[1]], "column_space", {"exact": False}, BadInput, "needs exact arithmetic"),
        (written([["k"]], parameters=["k"]), "qr", {}, BadInput, "Q and R.*parameter k"),
        (written([["k"]], parameters=["k"]), "eigenvalues", {}, BadInput, "eigenvalues.*parameter k"),
        ([[np.nan]], "rref", {}, OutOfRange, "finite"),
        ([[1e-320]], "inverse", {}, OutOfRange, "Rescale"),
        ([[1.5e308], [1.5e308]], "qr", {}, OutOfRange, "Rescale A"),
        ([1, 2], "rank", {}, BadInput, "shape"),
        ([[1]], "trace", {}, BadInput, "no task.*Choose from qr"),
        ([[1]], "qr", {"order": "left"}, BadInput, "down, up, adjacent"),
    ],
)
def test_a_refusal_names_its_cause(a, task, options, error, words):
    with pytest.raises(error, match=words):
        find(a, task, **options)
