"""Systems whose irrational entries are square roots."""

import numpy as np
import pytest

from app.errors import BadInput
from app.options import Options
from app.pipeline import answer
from app.reading import read
from tests.oracle import sympy

ROOT = sympy.sqrt


def solved(text, **options):
    return answer(read(text), Options(**options))


def test_the_exact_answer_stands_beside_the_decimals():
    solution = solved("sqrt(2)x + y = 1, x - y = 3")
    assert list(map(str, solution.symbolic.cases[0].particular)) == ["4*sqrt(2) - 4", "4*sqrt(2) - 7"]
    assert (solution.exact, solution.method, solution.warnings) == (None, "givens", [])
    assert solution.x == pytest.approx([4 * 2**0.5 - 4, 4 * 2**0.5 - 7], 1e-15)


@pytest.mark.parametrize(
    ("text", "a", "b", "kind"),
    [
        ("√2 √3 1\n√6 3 2", [[ROOT(2), ROOT(3)], [ROOT(6), 3]], [1, 2], "inconsistent"),
        ("√2 1 | √8\n2 √2 | 4", [[ROOT(2), 1], [2, ROOT(2)]], [ROOT(8), 4], "infinite"),
        ("√2 | 1\n2 | √2", [[ROOT(2)], [2]], [1, ROOT(2)], "unique"),
        (
            "1 | √2\n1 | 1.41421356237309505",
            [[1], [1]],
            [ROOT(2), sympy.Rational("1.41421356237309505")],
            "inconsistent",
        ),
        ("√2 i | 1\n2i -√2 | 3", [[ROOT(2), sympy.I], [2 * sympy.I, -ROOT(2)]], [1, 3], "inconsistent"),
        ("A = [sqrt(2) 0; 0 1]\nA x = sqrt(2) x + [0; 1]", [[0, 0], [0, 1 - ROOT(2)]], [0, 1], "infinite"),
    ],
)
def test_the_verdict_is_certain(text, a, b, kind):
    solution, matrix = solved(text), sympy.Matrix(a)
    truth = np.array((matrix.pinv() * sympy.Matrix(b)).evalf(30), complex).ravel()
    assert (solution.kind, solution.rank, solution.warnings) == (kind, matrix.rank(), [])
    assert abs(solution.x - truth).max() <= solution.error_bound * abs(truth).max() < 1e-14


@pytest.mark.parametrize("degrees", range(-30, 391, 15))
def test_school_angles_are_exact(degrees):
    system = read(f"1 0 cos({degrees}°)\n0 1 sin({degrees}°)")
    truth = [f(sympy.rad(degrees)) for f in (sympy.cos, sympy.sin)]
    assert [sympy.expand(sympy.sympify(str(v)) - t) for v, t in zip(system.b.formulas, truth, strict=True)] == [0, 0]


@pytest.mark.parametrize(("text", "options"), [("pi x = 1", {}), ("cbrt(2) x = 1", {}), ("√2 x = 1", {"exact": False})])
def test_other_systems_have_no_formulas(text, options):
    assert solved(text, **options).symbolic is None


def test_a_large_radicand_is_exact():
    solution = solved("sqrt(10^20 + 1) x + y = 1, (10^20 + 1) x + sqrt(10^20 + 1) y = sqrt(10^20 + 1)")
    assert (solution.kind, solution.rank, solution.warnings) == ("infinite", 1, [])
    assert str(solution.symbolic.cases[0].particular[0]) == f"sqrt({10**20 + 1})/{10**20 + 1}"


def test_factors_whose_roots_cancel_leave_fractions():
    solution = solved("A = [1 2; 3 4]\nsqrt(2) (sqrt(8) A x) = [1; 1]")
    assert list(map(str, solution.exact.x)) == ["-1/4", "1/4"]


def test_a_parameter_is_not_lost_in_a_rounded_factor():
    with pytest.raises(BadInput, match="Beside a parameter"):
        solved("A = [1 2; 3 4]\nk (exp(1) A x) = [1; 1]")
