"""The one elimination against SymPy's, over each kind of exact value."""

import numpy as np
import pytest
from flint import fmpq

from app.errors import TooLarge
from app.limits import Limits
from app.numbers.echelon import Echelon, determinant, inverse
from app.numbers.formula import formula_text, named, square_root
from app.numbers.matrices import identity, objects, product
from app.numbers.rational import ONE, ZERO, Gaussian
from app.problem.entries import Entries, rounded
from app.solver.by_hand.elimination import elimination
from app.solver.exact.least_squares import LeastSquares
from tests.oracle import DomainMatrix, sympy

UNIT = Gaussian(ZERO, ONE)
FIELDS = {
    "fractions": ([fmpq(1, 3)], sympy.QQ),
    "complex": ([UNIT], sympy.QQ_I),
    "roots": ([square_root(fmpq(n)) for n in (2, 6)], sympy.QQ.algebraic_field(sympy.sqrt(2), sympy.sqrt(3))),
    "complex roots": ([UNIT, square_root(fmpq(5))], sympy.QQ.algebraic_field(sympy.I, sympy.sqrt(5))),
    "parameters": ([named("k"), 1 / named("t")], sympy.QQ.frac_field(*sympy.symbols("k t"))),
}
NUMBERS = [name for name in FIELDS if name != "parameters"]
SHAPES = [(3, 3, 3), (3, 3, 2), (2, 4, 2), (4, 2, 2), (3, 4, 1), (2, 2, 0), (1, 1, 1)]
"""Rows, columns, and the most that the rank can be."""


def random_values(field, m, n, rank):
    rng, units = np.random.default_rng([m, n, rank]), [ZERO, ONE, ONE, *FIELDS[field][0]]

    def drawn(*shape):
        count = shape[0] * shape[1]
        return objects((units[rng.integers(len(units))] * int(rng.integers(-2, 4)) + ONE for _ in range(count)), shape)

    if not rank:
        return np.full((m, n), ZERO, object)
    return drawn(m, n) if rank == min(m, n) else drawn(m, rank) @ drawn(rank, n)


def theirs(values, field):
    domain = FIELDS[field][1]
    rows = [[domain.from_sympy(sympy.sympify(formula_text(v), {"i": sympy.I}).expand()) for v in row] for row in values]
    return DomainMatrix(rows, np.shape(values), domain)


def entries(values):
    return Entries(rounded(values), lambda: values)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("field", FIELDS)
def test_the_echelon_form_and_what_follows(field, shape):
    a, (m, n, _) = random_values(field, *shape), shape
    echelon, (reduced, pivots) = Echelon(a), theirs(a, field).rref()
    assert theirs(echelon.reduced, field).to_list() == reduced.to_list() and echelon.pivots == list(pivots)
    basis = echelon.null_space()
    assert (basis[:, echelon.free] == identity(n - len(pivots))).all() and not any((a @ basis.T).flat)
    if m == n:
        assert theirs([[determinant(a)]], field).to_list() == [[theirs(a, field).det()]]
        assert inverse(a) is None if echelon.free else (a @ inverse(a) == identity(n)).all()


@pytest.mark.parametrize("field", FIELDS)
def test_a_swap_changes_the_sign_of_the_determinant(field):
    value = FIELDS[field][0][0]
    assert determinant(objects([ZERO, value, ONE, ONE], (2, 2))) == -value


@pytest.mark.parametrize("field", FIELDS)
def test_the_first_side_without_a_solution_is_named(field):
    a = random_values(field, 3, 3, 2)
    b = a @ random_values(field, 3, 1, 1)
    assert (a @ Echelon(a, b).particular() == b).all()
    echelon = Echelon(a, np.column_stack([b, Echelon(a.T).null_space()[:1].T.astype(bool) * identity(3)]))
    assert echelon.particular() is None and echelon.conflict >= 1 and echelon.rank == Echelon(a).rank


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("field", NUMBERS)
def test_least_squares(field, shape):
    a, b = random_values(field, *shape), random_values(field, shape[0], 1, 1)
    system = LeastSquares(a, b)
    assert np.allclose(rounded(system.pseudo_inverse()), np.linalg.pinv(rounded(a), 1e-12), atol=1e-12)
    assert (system.solution() == product(system.pseudo_inverse(), b)).all()
    assert (system.residuals() == b - a @ system.solution()).all()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("field", NUMBERS)
def test_the_operations_by_hand_do_what_they_say(field, shape):
    a, (m, n, _) = random_values(field, *shape), shape
    work = np.column_stack([a, identity(m)])
    for step in elimination(entries(a), Entries(np.eye(m))):
        if step.operation == "swap":
            work[[step.row, step.other]] = work[[step.other, step.row]]
        else:
            multiple = [step.factor * value for value in work[step.row if step.other is None else step.other]]
            work[step.row] = multiple if step.operation == "scale" else work[step.row] + multiple
        assert (work == step.matrix).all()
    assert theirs(work[:, :n], field).to_list() == theirs(a, field).rref()[0].to_list()
    assert (work[:, n:] @ a == work[:, :n]).all()


def test_a_alone_is_reduced_by_hand_but_not_with_letters():
    steps = list(elimination(Entries(np.array([[2.0, 3], [3, 5]])), None))
    assert (steps[-1].matrix == identity(2)).all()
    for letter in "kπ":
        assert elimination(entries(objects([named(letter)], (1, 1))), None) is None


def test_swelling_formulas_are_refused():
    a = objects(map(named, "abcdefghjklmnopq"), (4, 4))
    with pytest.raises(TooLarge, match="GIVENS_MAX_FORMULA_TERMS"):
        determinant(a, Limits(max_formula_terms=20))
