"""Cases of random systems with parameters, checked at points by exact elimination in SymPy."""

import itertools
import os
import random

import numpy as np
import pytest
from flint import fmpq

from app.errors import TooLarge
from app.limits import DEFAULT_LIMITS, Limits
from app.numbers.formula import named, square_root
from app.numbers.rational import Gaussian
from app.solver.exact.letters.cases import cases_of
from tests.oracle import DomainMatrix, sympy

SEEDS = range(int(os.environ.get("GIVENS_TEST_SEEDS", "30")))
k, a, b, c = map(named, "kabc")


def root(n):
    return square_root(fmpq(n))


def array(rows):
    return np.vectorize(lambda value: fmpq(value) if isinstance(value, int) else value, otypes=[object])(rows)


def cases(left, right, limits=DEFAULT_LIMITS):
    return cases_of(array(left), array(right), limits).cases


def summary(found):
    return [(list(map(str, case.zero)), list(map(str, case.nonzero)), case.kind) for case in found]


def parsed(value):
    """A formula as SymPy reads its string."""
    text = f"{value.re} + ({value.im})*i" if isinstance(value, Gaussian) else str(value)
    return sympy.sympify(text, {"i": sympy.I})


def is_zero(expression):
    return sympy.expand(sympy.numer(sympy.together(expression))) == 0


def rank(matrix):
    return DomainMatrix.from_Matrix(matrix.expand(), extension=True).rank() if matrix else 0


def points_to_try(found, names, rng):
    """Yield some points at random, and points where conditions of the cases hold, if square roots express them."""
    conditions = [[parsed(each) for each in case.zero] for case in found]
    conditions += [[*map(parsed, case.zero), parsed(each)] for case in found for each in case.nonzero]
    for polynomials in conditions:
        for order in rng.sample(list(itertools.permutations(names)), min(2, len(names))):
            point = {}
            for name in order:
                rest = [sympy.expand(each.subs(point)) for each in polynomials]
                alone = [each for each in rest if each.free_symbols == {name}]
                factors = sympy.factor_list(alone[0])[1] if alone and all(v.is_Rational for v in point.values()) else []
                roots = [r for f, _ in factors if 0 < sympy.degree(f, name) <= 2 for r in sympy.solve(f, name)]
                point[name] = rng.choice(roots) if roots else sympy.Integer(rng.randint(-2, 2))
            yield point


def check(left, right, rng):
    left, right = array(left), array(right)
    symbolic = cases_of(left, right, DEFAULT_LIMITS)
    found, names = symbolic.cases, list(map(sympy.Symbol, symbolic.parameters))

    def matrix(values):
        return sympy.Matrix([[parsed(v) for v in row] for row in values.reshape(len(values), -1)])

    whole = matrix(left), matrix(right)
    conditions = [(list(map(parsed, case.zero)), list(map(parsed, case.nonzero))) for case in found]
    for point in {
        tuple(each.items()): each for each in [*points_to_try(found, names, rng), dict.fromkeys(names, 0)]
    }.values():
        (case,) = [
            case
            for case, (zero, nonzero) in zip(found, conditions, strict=True)
            if all(is_zero(each.subs(point)) for each in zero)
            and not any(is_zero(each.subs(point)) for each in nonzero)
        ]
        at_a, at_b = (each.subs(point) for each in whole)
        true_rank, n = rank(at_a), at_a.cols
        kind = "inconsistent" if rank(at_a.row_join(at_b)) > true_rank else "unique" if true_rank == n else "infinite"
        assert case.kind == kind, point
        if kind != "inconsistent":
            assert all(map(is_zero, at_a * matrix(case.particular).subs(point) - at_b)), point
            assert len(case.null_space) == n - true_rank
        if kind == "infinite":
            basis = matrix(case.null_space).subs(point).applyfunc(sympy.radsimp)
            assert all(map(is_zero, at_a * basis.T)) and rank(basis) == n - true_rank, point
    return found


def random_system(rng, letters):
    m, n = rng.randint(1, 3), rng.randint(1, 3)

    def entry():
        plain = fmpq(rng.choice([0, 0, 1, 1, 1, -1, 2]))
        if rng.random() < 0.6:
            return plain
        return rng.choice(letters) * (rng.choice(letters) if rng.random() < 0.15 else fmpq(1)) + plain

    return [[entry() for _ in range(n)] for _ in range(m)], [entry() for _ in range(m)]


@pytest.mark.parametrize("letters", [[k], [a, b], [a, b, c], [k, root(2)]], ids=["one", "two", "three", "with a root"])
@pytest.mark.parametrize("seed", SEEDS)
def test_exactly_one_case_holds_and_it_is_right(seed, letters):
    rng = random.Random(seed)
    found = check(*random_system(rng, letters), rng)
    if letters == [k]:
        assert all((case.kind, case.rank) != (found[0].kind, found[0].rank) for case in found[1:])


def test_the_plane_that_the_general_answer_hides():
    found = cases([[k, 1, 1], [1, k, 1], [1, 1, k]], [1, 1, 1])
    assert summary(found) == [
        ([], ["k - 1", "k + 2"], "unique"),
        (["k - 1"], [], "infinite"),
        (["k + 2"], [], "inconsistent"),
    ]
    assert list(map(str, found[0].particular)) == ["1/(k + 2)"] * 3


def test_a_pivot_alone_makes_no_case():
    assert summary(cases([[k, 1], [1, 0]], [1, 1])) == [([], [], "unique")]
    assert summary(check([[k, k - 1]], [1], random.Random(0))) == [([], [], "infinite")]


def test_three_parameters_are_complete():
    assert all(case.kind for case in check([[a, 1, 1], [1, b, 1], [1, 1, c]], [1, 1, 1], random.Random(0)))


def test_cramers_formulas():
    d, p, q = map(named, "dpq")
    general, special = cases([[a, b], [c, d]], [p, q])
    assert general.particular[0] == (d * p - b * q) / (a * d - b * c)
    assert special.kind is None and special.zero == general.nonzero


def test_no_case_holds_where_an_entry_divides_by_zero():
    assert summary(cases([[1 / k]], [1])) == [([], ["k"], "unique")]


def test_roots_multiply():
    assert root(6) == root(2) * root(3) and root(8) == root(2) * 2
    (case,) = cases([[root(2), 1], [1, -1]], [1, 3])
    assert list(map(str, case.particular)) == ["4*sqrt(2) - 4", "4*sqrt(2) - 7"]
    assert cases([[root(2), root(3)], [root(6), 3]], [1, 2])[0].kind == "inconsistent"


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1 - k, "1 - k"),
        ((1 - k) * (k - 1) / (2 * k), "-(k - 1)^2/(2*k)"),
        ((3 * root(6) - 1) / 7, "(3*sqrt(6) - 1)/7"),
        (-root(2) / 2, "-sqrt(2)/2"),
        (root(-3) * k / (a * b + 1), "sqrt(3)*i*k/(a*b + 1)"),
        (1 / (1 + root(2)), "sqrt(2) - 1"),
    ],
)
def test_formulas_are_written_in_lowest_terms(value, text):
    assert str(value) == text


@pytest.mark.parametrize(("limit", "value"), [("max_cases", 2), ("max_formula_terms", 2)])
def test_limits(limit, value):
    with pytest.raises(TooLarge, match=limit.upper()):
        cases([[k, 1, 1], [1, k, 1], [1, 1, k]], [1, 1, 1], Limits(**{limit: value}))


def test_conditions_that_take_too_much_work_are_refused(monkeypatch):
    left, right = [[a, b, 1], [c, a, b], [1, c, a]], [1, b, c]
    assert cases(left, right)[0].kind == "unique"
    monkeypatch.setattr("app.solver.exact.letters.cases.WORK", 1e4)
    with pytest.raises(TooLarge, match="Give some of the parameters a value"):
        cases(left, right)
