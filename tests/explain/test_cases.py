import numpy as np
import pytest
from flint import fmpq

from app.explain.statements import statements
from app.limits import DEFAULT_LIMITS
from app.numbers.formula import named
from app.problem.plain import plain
from app.solver.exact.letters.cases import cases_of

k, a, b = map(named, "kab")
array = np.vectorize(lambda value: fmpq(value) if isinstance(value, int) else value, otypes=[object])


def stated(left, right):
    return statements(cases_of(array(left), array(right), DEFAULT_LIMITS), list("xyz"[: len(left[0])]))


def lines(statement):
    return list(map(plain, statement.lines()))


def heading(statement):
    return "".join(part if isinstance(part, str) else plain(part) for part in statement.heading())


def test_the_exam_question():
    found = {heading(each): lines(each) for each in stated([[k, 1, 1], [1, k, 1], [1, 1, k]], [1, 1, 1])}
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
    assert heading(special) == f"If {condition}: infinitely many solutions"
    assert [each.request["values"] for each in special.choices([])] == values
    assert special.is_unreal == is_unreal


def test_each_right_side_has_its_own_free_unknowns():
    (only,) = stated([[1, k]], [[1, 2]])
    assert lines(only) == ["x_1 = 1 - ky_1", "x_2 = 2 - ky_2", "y_1 is free", "y_2 is free"]


def test_the_determinant_is_written_in_its_usual_order():
    general = stated([[a, b], [named("c"), named("d")]], [1, 2])[0]
    assert heading(general) == "If ad - bc ≠ 0: one solution"
