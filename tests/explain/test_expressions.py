"""The value of an expression, tasks on one, and several unknown matrices, in every output."""

import json
from dataclasses import replace

import numpy as np
import pytest

from app.explain.formulas import inverted, number, raised, transposed
from app.limits import DEFAULT_LIMITS
from app.options import OFFERED_TASKS, Options
from app.pipeline import report
from app.problem.expression import Name, Product, Quotient, Sum, Words
from app.problem.task import MatrixProblem, Origin
from app.reading import read
from app.render.exports import Export, formats_for
from app.render.reply import as_json
from app.render.terminal import for_terminal
from tests.explain.test_tasks import words

A, B = Name("A"), Name("B")


def entries(text):
    return read(text, None, DEFAULT_LIMITS, options=Options(task="rank")).a


def of_expression(expression, value, tasks=("value",), name="", is_number=False):
    origin = Origin(expression, {"A": entries("[1, 2; 3, 4]"), "B": entries("[0, -1; 5, 2]")}, is_number)
    a = entries(value)
    return report(MatrixProblem(a, tasks, name, parameters=a.parameters, origin=origin), Options())


def results(found):
    return json.loads(as_json(found))["results"]


def exports(found):
    return {key: each.write(Export(found, None, "http://localhost/")) for key, each in formats_for(found).items()}


@pytest.mark.parametrize(
    ("expression", "value", "phrase"),
    [
        (Product((A, B)), "[10, 3; 20, 5]", "[1·0 + 2·5, 1·(-1) + 2·2; 3·0 + 4·5, 3·(-1) + 4·2] = [10, 3; 20, 5]"),
        (Sum((("+", A), ("-", B))), "[1, 3; -2, 2]", "[1 - 0, 2 - (-1); 3 - 5, 4 - 2]"),
        (Product((A, transposed(B))), "[-2, 9; -4, 23]", "B^T = [0, 5; -1, 2]"),
        (Sum((("+", raised(A, 2)), ("-", Product((number(2), Name("I")))))), "[5, 10; 15, 20]", "[7 - 2, 10 - 0;"),
        (Quotient(A, number(2)), "[1/2, 1; 3/2, 2]", "multiply each entry by the number"),
        (Product((inverted(A), A)), "[1, 0; 0, 1]", "A^(-1) = [-2, 1; 3/2, -1/2]"),
        (Product((Name("k"), A)), "[k, 2k; 3k, 4k]", "= [k, 2k; 3k, 4k]"),
    ],
)
def test_each_operation_is_worked(expression, value, phrase):
    assert phrase in words(of_expression(expression, value))


def test_working_that_would_end_elsewhere_is_not_shown():
    assert of_expression(Product((A, B)), "[0, -2; 15, 8]").working == []


@pytest.mark.parametrize(
    ("value", "is_number", "expected"),
    [
        ("[1/2]", True, {"value": 0.5, "exact": "1/2"}),
        ("[1/2]", False, {"value": [[0.5]], "exact": [["1/2"]]}),
        ("[sqrt(8)]", True, {"value": 8**0.5, "exact": "2*sqrt(2)"}),
        ("[2k]", True, {"value": None, "exact": "2*k"}),
        ("[pi]", True, {"value": np.pi, "exact": None}),
    ],
)
def test_a_value_in_json(value, is_number, expected):
    found = of_expression(Words("x' * y"), value, is_number=is_number)
    assert results(found) == {"value": expected}
    assert "x' * y " in for_terminal(found, {}) and all(exports(found).values())


def test_a_value_is_not_warned_of_its_condition():
    assert of_expression(A, "[1, 1; 1, 1.00000000000001]").outcome.warnings == []


@pytest.mark.parametrize("task", OFFERED_TASKS)
@pytest.mark.parametrize("expression", [Sum((("+", A), ("+", B))), Words("A + B")])
def test_a_task_on_an_expression_shows_it(task, expression):
    found = of_expression(expression, "[1, 1; 8, 6]", (task, "value"))
    assert "value" in results(found) and "A + B = [1, 1; 8, 6]" in words(found)
    assert "B = np.array([[0, -1]" in exports(found)["numpy"]


def test_a_named_expression_keeps_both():
    found = of_expression(Product((A, B)), "[10, 3; 20, 5]", name="C")
    assert "C = AB = [10, 3; 20, 5]" in words(found)
    assert "det(AB) = -10" in words(of_expression(Product((A, B)), "[10, 3; 20, 5]", ("determinant",)))


def of_matrices(text):
    """Take a, b as the row X, and c, d as the column Y."""
    return report(replace(read(text, None, DEFAULT_LIMITS), matrices={"X": (0, (1, 2)), "Y": (2, (2, 1))}), Options())


@pytest.mark.parametrize(
    ("last", "phrases"),
    [
        ("2d = 1; z = 7", ["X = [1, 2]", "Y = [3; 1/2]", "z = 7"]),
        ("d = sqrt(2)", ["Y = [3; √2]"]),
        ("d = pi", ["Y ≈ [3; 3.14159265358979]"]),
        ("d + z = 1", ["Y = [3; 1 - z]", "z is free"]),
        ("0d = 0", ["Y = [3; d]", "d is free"]),
    ],
)
def test_unknown_matrices_are_shown_whole(last, phrases):
    found = of_matrices(f"a = 1; a + b = 3; b + c = 5; {last}")
    assert [phrase for phrase in phrases if phrase not in words(found)] == []
    assert results(found)["X"]["value"] == [[1, 2]]
    assert "X = [1, 2];" in exports(found)["matlab"]


def test_unknown_matrices_with_a_parameter():
    options = Options(parameters=["k"])
    system = read("a + b = k; a - b = k; c + d = 2; c - d = 0", None, DEFAULT_LIMITS, options=options)
    found = report(replace(system, matrices={"X": (0, (1, 2)), "Y": (2, (2, 1))}), options)
    assert results(found)["X"] == {"value": None, "exact": [["k", "0"]]}
    assert "X = [k, 0]" in words(found)
