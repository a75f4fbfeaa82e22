"""Eigenvalues: certain multiplicities, every digit, and A v = λ v."""

import mpmath
import numpy as np
import pytest
import sympy
from flint import acb, fmpz_poly
from scipy.linalg import block_diag, companion

from app.errors import OutOfRange, TooLarge
from app.numbers.rational import working_precision
from app.solver import find
from app.solver.tasks.roots import enclosed_roots
from tests.solver.tasks.matrices import disguised, in_sympy, is_zero, written

CUBIC = companion([1, 0, -3, -5]).astype(int)


def checked(a):
    """Return the findings, once each vector is seen to belong to its eigenvalue."""
    found = find(a, "eigenvalues")
    doubles = np.asarray(getattr(a, "dense", a))
    values, vectors, owners = (found.results[name].value for name in ("eigenvalues", "eigenvectors", "belongs_to"))
    assert len(values) == len(doubles)
    for vector, owner in zip(vectors, owners, strict=True):
        assert abs(doubles @ vector - values[owner] * vector).max() <= 1e-14 * abs(doubles).max() * abs(vector).max()
    for space in found.spectrum.spaces:
        assert np.linalg.matrix_rank(space.vectors.value) == space.dimension
    return found


def multiplicities(found):
    return sorted((space.multiplicity, space.dimension) for space in found.spectrum.spaces)


@pytest.mark.parametrize(
    ("rows", "values"),
    [
        ([[0]], ["0"]),
        ([[0, 0], [0, 0]], ["0", "0"]),
        ([[1, 1], [1, 0]], ["(1 + sqrt(5))/2", "(1 - sqrt(5))/2"]),
        ([[1, -2], [3, 1]], ["1 + sqrt(6)*I", "1 - sqrt(6)*I"]),
        ([[0, -1], [1, 0]], ["I", "-I"]),
        ([[0, "-i"], ["i", 0]], ["1", "-1"]),
        ([[0, "i"], [1, 0]], ["(1 + I)/sqrt(2)", "-(1 + I)/sqrt(2)"]),
        ([["i", 1, 0], [0, "i", 0], [0, 0, "-i"]], ["I", "I", "-I"]),
        ([["sqrt(3)/2", "-1/2"], ["1/2", "sqrt(3)/2"]], ["(sqrt(3) + I)/2", "(sqrt(3) - I)/2"]),
        ([["sqrt(2)", "sqrt(3)"], [0, "-sqrt(2)"]], ["sqrt(2)", "-sqrt(2)"]),
        ([[0, "5 + 2*sqrt(6)"], [1, 0]], ["sqrt(2) + sqrt(3)", "-sqrt(2) - sqrt(3)"]),
    ],
)
def test_exact_forms(rows, values):
    entries = written(rows)
    a, results = in_sympy(entries.formulas), checked(entries).results
    exact = in_sympy(results["eigenvalues"].exact)
    assert is_zero(ours - sympy.sympify(true) for ours, true in zip(exact, values, strict=True))
    for vector, owner in zip(results["eigenvectors"].exact, results["belongs_to"].value, strict=True):
        assert is_zero((a - exact[owner] * sympy.eye(len(rows))) * sympy.Matrix(in_sympy(vector)))
    polynomial = zip(in_sympy(results["polynomial"].exact), a.charpoly().all_coeffs(), strict=True)
    assert is_zero(ours - true for ours, true in polynomial)


def test_vectors_are_those_of_elimination():
    results = checked([[2, 1, 1], [1, 2, 1], [1, 1, 2]]).results
    assert results["eigenvectors"].value.tolist() == [[1, 1, 1], [-1, 1, 0], [-1, 0, 1]]
    assert (results["eigenvalues"].value.tolist(), results["belongs_to"].value.tolist()) == ([4, 1, 1], [0, 1, 1])


@pytest.mark.parametrize("n", [3, 4, 7])
@pytest.mark.parametrize("unit", ["0", "i", "sqrt(2)", "sqrt(3)*i"])
def test_every_digit_is_right(n, unit):
    first, second = np.random.default_rng([n, len(unit)]).integers(-9, 10, (2, n, n))
    entries = written(
        [[f"{u} + ({v})*{unit}" for u, v in zip(*pair, strict=True)] for pair in zip(first, second, strict=True)]
    )
    with mpmath.workdps(50):
        true = mpmath.eig(mpmath.matrix(in_sympy(entries.formulas).evalf(50).tolist()), right=False)
        true = [complex(mpmath.chop(each, 1e-40)) for each in true]
    assert set(checked(entries).results["eigenvalues"].value.tolist()) == set(true)


@pytest.mark.parametrize("scale", [1, 1 + 2j])
def test_repeated_roots_of_a_cubic(scale):
    random, none = np.random.default_rng(2), np.zeros((3, 3), int)
    defective = np.block([[CUBIC, np.eye(3, dtype=int)], [none, CUBIC]])
    for blocks, counts in (([CUBIC] * 3, (3, 3)), ([defective], (2, 1)), ([defective, CUBIC], (3, 2))):
        found = checked(disguised(random, block_diag(*blocks)) * scale)
        assert multiplicities(found) == [counts] * 3
        assert found.spectrum.is_diagonalizable == (counts == (3, 3))


def test_conjugate_eigenvalues_of_a_complex_matrix_have_their_own_multiplicities():
    a = block_diag(CUBIC * 1j, CUBIC * 1j, CUBIC * -1j, [[1j, 1], [0, 1j]], [[-1j]], [[-1j]])
    found = checked(disguised(np.random.default_rng(3), a))
    assert multiplicities(found) == [(1, 1)] * 3 + [(2, 1)] + [(2, 2)] * 4


def test_a_cluster_is_told_apart():
    found = checked([[1, 1, 0], [0, 1, 1], [1e-90, 0, 1]])
    assert sorted(found.results["eigenvalues"].value.imag) == [
        -(0.75**0.5) * 1e-30,
        0,
        pytest.approx(0.75**0.5 * 1e-30, 1e-15, 0),
    ]
    assert multiplicities(found) == [(1, 1)] * 3


def test_parts_that_are_zero_are_zero():
    random = np.random.default_rng(4)
    real, other = random.integers(-9, 10, (2, 6, 6))
    assert not checked(real - real.T).results["eigenvalues"].value.real.any()
    assert not checked(real + real.T + 1j * (other - other.T)).results["eigenvalues"].value.imag.any()


def test_a_mixture_of_exact_and_rounded_eigenvalues():
    results = checked(block_diag(CUBIC, [[7]])).results
    assert results["eigenvalues"].exact.tolist() == [7 * results["polynomial"].exact[0], None, None, None]
    assert [row[0] is None for row in results["eigenvectors"].exact] == [False, True, True, True]


def test_the_largest_size():
    a = np.random.default_rng(6).integers(-9, 10, (40, 40)) * 10**8
    results = checked(a).results
    assert results["eigenvalues"].value.sum() == pytest.approx(a.trace())
    assert results["polynomial"].value is None and results["polynomial"].exact[1] == -int(a.trace())


def test_refusals():
    with pytest.raises(OutOfRange, match=r"eigenvalue.*Rescale"):
        find(np.full((2, 2), 1.5e308), "eigenvalues")
    with pytest.raises(TooLarge, match="square roots"):
        find(written(np.reshape([f"sqrt({p})" for p in (2, 3, 5, 7, 11, 13, 17, 1, 1)], (3, 3))), "eigenvalues")


def test_a_vector_whose_terms_cancel_stays_within_doubles():
    vectors = checked([[1e308, -1e-300], [-1e-300, -1e-300]]).results["eigenvectors"].value
    assert (vectors / vectors.max(axis=1, keepdims=True)).tolist() == [[1, 0], [0, 1]]


@pytest.mark.parametrize("centres", [(1, 1, 1), (1, 1, 1, -1, -1, 0, 0), (1, 1, 10**-100, 10**-100, 0)])
def test_clusters_far_apart_are_resolved(centres):
    n = len(centres)
    rows = np.random.default_rng(n).integers(1, 9, (n, n)).tolist()
    for i, centre in enumerate(centres):
        rows[i][i] += int(centre * 1e200)
    with mpmath.workdps(500):
        truth = [complex(mpmath.chop(each, 1e-250)) for each in mpmath.eig(mpmath.matrix(rows), right=False)]
    values = find(rows, "eigenvalues").results["eigenvalues"].value
    assert np.sort_complex(values).tolist() == np.sort_complex(truth).tolist()


def test_eigenvalues_that_need_too_many_digits_are_refused(monkeypatch):
    monkeypatch.setattr("app.solver.tasks.eigenvalues.MOST_BITS", 1000)
    with pytest.raises(TooLarge, match="close together"):
        find([[10**200, 1, 2], [1, 10**200, 1], [3, 1, 10**200]], "eigenvalues")


@pytest.mark.parametrize("seed", range(4))
def test_each_box_holds_one_root_at_the_first_precision(seed):
    draw = np.random.default_rng(seed)
    for _ in range(25):
        sizes = draw.integers(0, 1 + 10 * seed, draw.integers(2, 12))
        g = fmpz_poly([int(draw.integers(-30, 30)) * 10 ** int(size) for size in sizes] + [1])
        if g.gcd(g.derivative()).degree():
            continue
        with working_precision(320):
            boxes = enclosed_roots([acb(each) for each in g.coeffs()[::-1]])
        with working_precision(700):
            for root, _ in g.complex_roots():
                (box,) = (each for each in boxes if each.overlaps(root))
                assert box.imag.is_zero() == root.imag.is_zero() and box.rel_accuracy_bits() > 200
