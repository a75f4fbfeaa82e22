import numpy as np
import pytest
from flint import fmpq

from app.explain.cases import statements
from app.limits import DEFAULT_LIMITS
from app.numbers.formula import named
from app.reading.values.grammar import parse
from app.render.typesetting.trees import LATEX, PLAIN, formula
from app.solver.exact.letters.cases import cases_of

k, a, b = map(named, "kab")
array = np.vectorize(lambda value: fmpq(value) if isinstance(value, int) else value, otypes=[object])


def stated(left, right):
    return statements(cases_of(array(left), array(right), DEFAULT_LIMITS), list("xyz"[: len(left[0])]))


def lines(statement):
    return [PLAIN(line) + words for line, words in statement.lines()]


def test_the_exam_question():
    found = {each.heading(PLAIN): lines(each) for each in stated([[k, 1, 1], [1, k, 1], [1, 1, k]], [1, 1, 1])}
    assert found.pop("If k = 1: infinitely many solutions") == ["x = 1 - y - z", "y is free", "z is free"]
    assert found.pop("If k = -2: no solution") == []
    assert list(found.values()) == [[f"{name} = 1/(k + 2)" for name in "xyz"]]


@pytest.mark.parametrize(
    ("left", "condition", "values", "is_unreal"),
    [
        ([[k, 2], [1, k]], "k = ±√2", [["k=sqrt(2)"], ["k=-sqrt(2)"]], False),
        ([[k, -1], [1, k]], "k = ±i", [["k=i"], ["k=-i"]], True),
        ([[k * k * k - fmpq(2), 0], [0, 1]], "k^3 - 2 = 0", [], False),
        ([[a, b], [1, 2]], "b = 2a", [], False),
    ],
)
def test_a_special_case(left, condition, values, is_unreal):
    special = stated(left, [0, 0])[1]
    assert special.heading(PLAIN) == f"If {condition}: infinitely many solutions"
    assert [each.request["values"] for each in special.choices([])] == values
    assert special.is_unreal == is_unreal


def test_each_right_side_has_its_own_free_unknowns():
    (only,) = stated([[1, k]], [[1, 2]])
    assert lines(only) == ["x_1 = 1 - ky_1", "x_2 = 2 - ky_2", "y_1 is free", "y_2 is free"]


@pytest.mark.parametrize(
    ("text", "plain", "latex"),
    [
        ("-(k - 1)^2/(2*k)", "-(k - 1)^2/(2k)", r"- \frac{\left(k - 1\right)^{2}}{2k}"),
        ("1.5e-3*ln(x_1)", "1.5e-3ln(x1)", r"1.5 \times 10^{-3}\operatorname{ln}\left(x_{1}\right)"),
        ("a/b*c + 2*3^-x", "(a/b)c + 2·3^(-x)", r"\frac{a}{b}c + 2 \cdot 3^{ - x}"),
    ],
)
def test_notations(text, plain, latex):
    tree = parse(text, DEFAULT_LIMITS)
    assert (PLAIN(tree), LATEX(tree).strip()) == (plain, latex)


def test_mathml():
    assert formula(parse("sqrt(k)/(a)", DEFAULT_LIMITS)) == "<mfrac><msqrt><mi>k</mi></msqrt><mi>a</mi></mfrac>"


def test_the_determinant_is_written_in_its_usual_order():
    general = stated([[a, b], [named("c"), named("d")]], [1, 2])[0]
    assert general.heading(PLAIN) == "If ad - bc ≠ 0: one solution"
