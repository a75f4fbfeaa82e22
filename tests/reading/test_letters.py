"""Parameters are told from unknowns, in every way in, and take the values that they are given."""

import re
from pathlib import Path

import pytest

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS
from app.options import Options
from app.reading import File, Request, System, read, read_files
from app.solver.matrix_equations.solve import exact_form

LETTERS = (Path(__file__).parents[2] / "docs/input.md").read_text().partition("## Letters")[2].partition("\n## ")[0]


def problem(**fields):
    return Request(**fields).problem(DEFAULT_LIMITS)


def rows(found):
    a, b = (found.a, found.b) if isinstance(found, System) else exact_form(found, DEFAULT_LIMITS)
    pairs = zip(a.formulas, b.formulas.flat, strict=True)
    return "; ".join(", ".join(map(str, [*row, side])) for row, side in pairs)


@pytest.mark.parametrize(("text", "names"), re.findall(r"^\| `(.+?)` \|(.*?)\|", LETTERS, re.MULTILINE))
def test_the_manual_names_the_parameters(text, names):
    assert read(text).parameters == names.replace(",", " ").split()


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("λx1 + x2 = 0; x1 + λx2 = μ", {}, "λ, 1, 0; 1, λ, μ"),
        ("ax + by = ab\nbx + ay + c = 0", {}, "a, b, a*b; b, a, -c"),
        ("Solve for x and y: x + y = a, x - y = b", {}, "1, 1, a; 1, -1, b"),
        ("x, y, rate = symbols('x y rate')\nsolve([rate*x + y - 1, x - y], [x, y])", {}, "rate, 1, 1; 1, -1, 0"),
        ("A = [1 k; sqrt(2) 3]; b = [1; 2]; rref([A' b])", {}, "1, sqrt(2), 1; k, 3, 2"),
        ("A = [2 1; 1 2]; b = [p; q]; (A - k*eye(2))\\b", {}, "2 - k, 1, p; 1, 2 - k, q"),
        ("A = [2 1; 1 2]\n(A - tI)v = 0", {}, "2 - t, 1, 0; 1, 2 - t, 0"),
        ("a b 1\nb a 2", {"parameters": ["a", "b"]}, "a, b, 1; b, a, 2"),
        ("ax + by = 1; x + y = 2", {"values": ["a=sqrt(2)"]}, "sqrt(2), b, 1; 1, 1, 2"),
        ("A = [1 2; 3 4]; A(2,2) = k; b = [1; 2]", {}, "1, 2, 1; 3, k, 2"),
        ("For what value of m does mx + 4y = 2, x + my = 1 have no solution?", {}, "m, 4, 2; 1, m, 1"),
        ("Find k such that kx + y = 1, x + ky = 1 has no solution", {}, "k, 1, 1; 1, k, 1"),
        ("x + ky = 1, kx + y = 1, k ∈ ℝ", {}, "1, k, 1; k, 1, 1"),
        ("ax + y = 1\nx + ay = 1   (a ≠ 0)", {}, "a, 1, 1; 1, a, 1"),
        ("syms k\nA = [1 2; 3 k]; b = [1; 2];\nx = simplify(A\\b)", {}, "1, 2, 1; 3, k, 2"),
        ("f(1) = a + b = 5\nf(-2) = -2a + b = 7", {}, "1, 1, 5; -2, 1, 7"),
    ],
)
def test_entries_keep_their_letters(text, options, expected):
    assert rows(problem(text=text, **options)) == expected


@pytest.mark.parametrize("text", ["k 1 1\n1 k 1", "1,k+1,2\n2k,3,4", "x + y = k; x - y = 1", "kx + y = 1; kx - y = 2"])
def test_a_choice_offers_the_parameter(text):
    try:
        choices = [choice for warning in read(text).warnings for choice in warning.choices]
    except BadInput as refusal:
        choices = refusal.choices
    assert {"parameters": ["k"]} in [choice.request for choice in choices]
    assert problem(text=text, parameters=["k"]).parameters == ["k"]


def test_values_reach_every_way_in():
    options = Options(values=["k=1/2"])
    for found in (
        problem(text="kx = 2k", values=options.values),
        problem(a=[["k"]], b=["2k"], values=options.values),
        problem(equation="k A x = b", matrices={"A": [[1]], "b": ["2k"]}, values=options.values),
        read_files(File("a.json", b'[["k"]]'), File("b.txt", b"2k"), options, DEFAULT_LIMITS)[0],
    ):
        assert (found.parameters, rows(found)) == ([], "1/2, 1")


def test_a_parameter_that_cancels_is_gone():
    found = problem(
        a={"shape": [1, 1], "rows": [0, 0], "cols": [0, 0], "values": ["k", "1-k"]}, b=[2], parameters=["k"]
    )
    assert (found.parameters, found.a.dense.tolist()) == ([], [[1.0]])


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("x/k = 1", {"values": ["k=0"]}, "divides by zero"),
        ("kx = 1", {"values": ["k=1", "k=2"]}, "two values"),
        ("x = 1", {"parameters": ["k"]}, "no such letter"),
        ("ix = 1", {"parameters": ["i"]}, "not a parameter"),
        ("3 x a + 2 x b = 7; a - 4 x b = -7", {}, "not linear"),
        ("kxy + y = 1; x + y = 2", {}, "not linear"),
        ("A = [1 k; 2 3]; b = [1; 2]; k = 2", {}, "Define it first"),
    ],
)
def test_refusals(text, options, said):
    with pytest.raises(BadInput, match=said):
        problem(text=text, **options)
