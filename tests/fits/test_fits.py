"""Fits against exact normal equations in SymPy."""

import io
import os
import random
from fractions import Fraction

import numpy as np
import openpyxl
import pytest

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS
from app.options import Options
from app.pipeline import answer
from app.problem import expression as tree
from app.reading import File, Request, read, read_files
from tests.oracle import sympy

SEEDS = range(int(os.environ.get("GIVENS_TEST_SEEDS", "12")))
POINTS = "x,y\n1,2.1\n2,3.9\n3,6.2\n4,7.8"
LINE = [0.15, 1.94]


def problem(text, **options):
    return Request(text=text, **options).problem(DEFAULT_LIMITS)


def fitted(text, model=None, **options):
    return answer(problem(text, model=model, **options), Options(**options))


def refusal(text, model=None, **options):
    with pytest.raises(BadInput) as caught:
        fitted(text, model, **options)
    return caught.value


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def check(solution, a, b, weights=None):
    a, b, w = sympy.Matrix(a), sympy.Matrix(b), weights or [1] * len(b)
    weighted = sympy.Matrix([a.row(i) * each for i, each in enumerate(w)]).T
    inverse = (weighted * a).inv()
    x = inverse * weighted * b
    squares = sum(each * r**2 for each, r in zip(w, b - a * x, strict=True))
    freedom, mean = sum(map(bool, w)) - a.cols, sum(each * v for each, v in zip(w, b, strict=True)) / sum(w)
    assert solution.x == pytest.approx([float(each) for each in x], rel=1e-13, abs=0)
    errors = [float(squares / freedom * inverse[j, j]) ** 0.5 for j in range(a.cols)]
    assert solution.fit.standard_errors == pytest.approx(errors, rel=1e-13, abs=0)
    assert solution.fit.residual_sd == pytest.approx(float(squares / freedom) ** 0.5, rel=1e-13)
    total = sum(each * (v - mean) ** 2 for each, v in zip(w, b, strict=True))
    assert solution.fit.r_squared == pytest.approx(float(1 - squares / total), abs=1e-14)
    assert solution.fit.degrees_of_freedom == freedom


@pytest.mark.parametrize("seed", SEEDS)
def test_weighted_polynomials_of_decimals(seed):
    rng = random.Random(seed)
    degree, centre = rng.randint(1, 10), rng.choice([0, 7, 2000])
    rows = [
        (f"{centre + rng.uniform(-3, 3):.4f}", f"{rng.gauss(50, 9):.3f}", rng.choice([0, 1, 2, 3, 5]))
        for _ in range(30)
    ]
    model = "y = b0 + " + " + ".join(f"b{k} x^{k}" for k in range(1, degree + 1))
    solution = fitted(table("x,y,w", rows), model, weights="w" if seed % 2 else None)
    a = [[sympy.Rational(x) ** k for k in range(degree + 1)] for x, _, _ in rows]
    check(solution, a, [sympy.Rational(y) for _, y, _ in rows], [w for *_, w in rows] if seed % 2 else None)


@pytest.mark.parametrize("step", [1, 3600, 864_000])
def test_a_cubic_in_timestamps(step):
    rows = [(1_700_000_000 + k * step, (k * k * 7919) % 101) for k in range(25)]
    solution = fitted(table("t,y", rows), "y = a + b t + c t^2 + d t^3")
    check(solution, [[t**k for k in range(4)] for t, _ in rows], [y for _, y in rows])
    assert solution.error_bound < 1e-13


@pytest.mark.parametrize("label", ["", "site A,"])
def test_a_long_table_is_read_as_its_short_decimals(label):
    rng = random.Random(1)
    rows = [(f"{label}{rng.uniform(100, 101):.6f}", f"{rng.gauss(0, 1):.5e}") for _ in range(1500)]
    fit = problem(table("name,x,y" if label else "x,y", rows), model="y = a x")
    for (x, y), *parts in zip(
        rows, fit.terms.a[:, 0], fit.terms.a_low[:, 0], fit.terms.b, fit.terms.b_low, strict=True
    ):
        for text, (high, low) in zip((x.removeprefix(label), y), (parts[:2], parts[2:]), strict=True):
            assert abs(Fraction(high) + Fraction(low) - Fraction(text)) <= abs(Fraction(text)) / 10**31


@pytest.mark.parametrize(
    "term", ["ln(x)", "sqrt(x)", "1/x", "exp(-x)", "e^(x/3)", "x^1.37", "2^x", "sin(2pi x/7)", "x^(-2/3)"]
)
def test_terms_are_worked_out_in_doubled_precision(term):
    terms = problem("x,y\n0.1,1\n2.3,2\n45.6,4", model=f"y = a ({term})").terms
    formula = sympy.sympify(term.replace("2pi x", "2*pi*x"), {"e": sympy.E}, rational=True)
    for x, high, low in zip(("0.1", "2.3", "45.6"), terms.a[:, 0], terms.a_low[:, 0], strict=True):
        truth = formula.subs("x", sympy.Rational(x)).evalf(50)
        assert abs(sympy.Rational(high) + sympy.Rational(low) - truth) < 1e-29 * abs(truth)


@pytest.mark.parametrize(
    ("text", "model"),
    [
        (POINTS, "y = a + bx"),
        (POINTS, "a + b*x = y"),
        (POINTS, "y(x) ≈ a + b np.abs(x)"),
        (POINTS, "abs y = a + b abs x"),
        (POINTS, "$\\hat{y} = a + b \\cdot x$"),
        (POINTS, "ŷ = a + bx + ε"),
        (POINTS, "y_i = a + b x_i + e_i"),
        (POINTS.replace("\n3", "\nx,y\n3"), "y = a + b x"),
        (POINTS.replace("x,y", "x,y\n-,-"), "y = a + b x"),
        (POINTS.replace("x,y", "t (s) v (m/s)").replace(",", " "), "v = a + b t"),
        (POINTS.replace("x,y", "Load   Spring length").replace(",", " "), "Spring length = a + b Load"),
        ("| x | 1 | 2 | 3 | 4 |\n|---|---|---|---|---|\n| y | 2.1 | 3.9 | 6.2 | 7.8 |", "y = a + b x"),
        ("Time (s);1;2;3;4\nDistance (m);2,1;3,9;6,2;7,8", "Distance = a + b Time"),
        ("x = [1, 2, 3, 4]\ny = np.array([2.1, 3.9, 6.2, 7.8])", "y = a + b x"),
        ("x: 1 2 3 4\ny: 2.1 3.9 6.2 7.8\ny = a + b x", None),
        (POINTS + "\n\nModel: y = a + b x", None),
        ("Spring test\n\n" + POINTS.replace(",", ";").replace(".", ","), "y = a + b x"),
        ("# " + POINTS.replace(",", " "), "y = a + b x"),
        ("   x    y\n0  1  2.1\n1  2  3.9\n2  3  6.2\n3  4  7.8", "y = a + b x"),
        ("| x | y |\n|---|---|\n| 1 | 2.1 |\n| 2 | 3.9 |\n| 3 | 6.2 |\n| 4 | 7.8 |", "y = a + b x"),
        ("x,y\ns,m\n1,2.1\n2,3.9\n3,6.2\n4,7.8\nSource: the lab", "y = a + b x"),
        (
            "day\tTime (s)\tnote\tWind speed\n1 May\t1\t\t2.1\n2 May\t2\tNA\t3.9\n?\t3\tok, 5\t6.2\n\t4\t\t7.8",
            "Wind speed = a + b Time (s)",
        ),
        ('"","Sepal.Length","cost"\n"1",1,$2.10\n"2",2,$3.90\n"3",3,$6.20\n"4",4,$7.80', "cost = a + b*Sepal.Length"),
    ],
)
def test_tables_as_people_paste_them(text, model):
    solution = fitted(text, model)
    assert solution.x == pytest.approx(LINE) and solution.unknowns == ["a", "b"]
    assert not any(warning.is_question for warning in solution.warnings)


def test_a_spreadsheet():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [
        ["Spring test"],
        [],
        ["site", "x", "y"],
        *(["A", *map(float, line.split(","))] for line in POINTS.split()[1:]),
    ]:
        book.active.append(row)
    book.save(file)
    read = read_files(File("a.xlsx", file.getvalue()), None, Options(model="y = a + b x"), DEFAULT_LIMITS)
    assert answer(*read).x == pytest.approx(LINE)


@pytest.mark.parametrize("gap", ["NA", "", "#DIV/0!", "-"])
def test_a_missing_value_is_refused_by_its_cell_and_may_be_left_out(gap):
    text = POINTS.replace("\n3,", f"\n9,{gap}\n3,")
    error = refusal(text, "y = a + b x")
    assert error.message.startswith("Line 4, column 3")
    assert fitted(text, "y = a + b x", **error.choices[0].request).x == pytest.approx(LINE)


def choices_for(text, model):
    try:
        return [choice.request for warning in fitted(text, model).warnings for choice in warning.choices]
    except BadInput as error:
        return [choice.request for choice in error.choices]


@pytest.mark.parametrize(
    ("text", "reply"),
    [
        (POINTS + "\n\n10,20", "summary=drop"),
        ("run,x,y\nA,1,2.1\nB,2,3.9\nC,3,6.2\nD,4,7.8\nSD,1.29,2.51", "summary=drop"),
        (POINTS + "\n5,-999", "codes=drop"),
        ("x,y\n7,1,2.1\n2,2,3.9\n3,3,6.2\n4,4,7.8", "unnamed=first"),
        ("x y\n1 2.1 0.1\n2 3.9 0.1\n3 6.2 0.2\n4 7.8 0.1", "unnamed=last"),
        ("x,1,2,3,4,10\ny,2.1,3.9,6.2,7.8,20", "summary=drop"),
        ("x,y (cm),y (in)\n1,2.1,9\n2,3.9,9\n3,6.2,8\n4,7.8,1", "column:y=first"),
        ("x,y\n1 s,2.1 m\n2 s,3.9 m\n3 s,6.2 m\n4 s,7.8 m", "units=drop"),
        (POINTS.removeprefix("x,y\n"), "columns=xy"),
        ("(2.1, 1), (3.9, 2), (6.2, 3), (7.8, 4)", "columns=yx"),
    ],
)
def test_a_choice_ends_its_question(text, reply):
    assert {"assume": [reply]} in choices_for(text, "y = a + b x")
    solution = fitted(text, "y = a + b x", assume=[reply])
    assert solution.x == pytest.approx(LINE) and solution.warnings == []


@pytest.mark.parametrize(
    "lists", ["x = [1 2 3 4]\ny = [2.1 3.9 6.2 7.8]", "x = [1; 2; 3; 4];\ny = [2.1; 3.9; 6.2; 7.8];"]
)
def test_lists_with_a_closing_model_are_asked_about(lists):
    solution = fitted(f"{lists}\ny = a + b x")
    (question,) = solution.warnings
    assert solution.x == pytest.approx(LINE)
    assert [choice.request for choice in question.choices] == [{"assume": [f"model={r}"]} for r in ("fit", "matrices")]
    assert fitted(f"{lists}\ny = a + b x", assume=["model=matrices"]).kind == "parametric"
    assert fitted(f"{lists}\ny = m x", assume=["model=fit"]).x == pytest.approx([59.7 / 30])


@pytest.mark.parametrize(
    ("formula", "models"),
    [
        ("y ~ x", ["y = a + b x"]),
        ("lm(log(y) ~ x + I(x^2), data = d)", ["ln(y) = a + b x + c (x^2)"]),
        ("y ~ x - 1", ["y = b x"]),
        ("y ~ m*x + c", ["y = m*x + c"]),
        ("y ~ x^2", []),
    ],
)
def test_a_formula_of_r_is_offered_as_an_equation(formula, models):
    assert choices_for(POINTS, formula) == [{"model": model} for model in models]


def test_steady_readings_in_close_years_are_no_summary():
    assert choices_for("site,x,y\nA,2020,1013\nB,2021,1014\nC,2022,1012\nD,2023,1014", "y = a + b x") == []


def test_an_indexed_name_beside_its_column_is_an_unknown():
    solution = fitted(POINTS, "y = y_i + v x")
    assert solution.unknowns == ["v", "y_i"] and solution.x == pytest.approx(LINE[::-1])


def test_a_last_letter_e_is_the_constant_of_a_model_that_has_no_other():
    assert fitted(POINTS, "y = d x + e").x == pytest.approx(LINE[::-1])


def test_a_row_of_totals_is_asked_about():
    solution = fitted("run,x,y\nA,1,2.1\nB,2,3.9\nC,3,6.2\nD,4,7.8\nTotal,10,20", "y = a + b x")
    assert solution.x == pytest.approx(LINE) and solution.warnings[0].code == "ambiguous"


@pytest.mark.parametrize(
    ("model", "remedy"),
    [
        ("y = a*exp(b*x)", "ln(y) = ln_a + b*x"),
        ("y = a e^(-k x)", "ln(y) = ln_a - k*x"),
        ("y = a x^b", "ln(y) = ln_a + b ln(x)"),
        ("y = a*b^x", "ln(y) = ln_a + x ln_b"),
        ("y = a/(b + x)", None),
        ("y = a + b exp(c x)", None),
    ],
)
def test_a_model_that_is_not_linear_gets_the_usual_remedy(model, remedy):
    error = refusal(POINTS, model)
    assert "not linear" in error.message
    assert [choice.request["model"] for choice in error.choices] == [remedy] * bool(remedy)
    assert remedy is None or fitted(POINTS, remedy).rank == 2


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (POINTS, {"model": "y ~ x"}, "y = a + b x"),
        (POINTS, {"model": "f(x) = a x + b"}, "not a column"),
        (POINTS, {"model": "a x + b y = c"}, "zeros would fit"),
        (POINTS, {"model": "y = a + sin x^2"}, "in brackets"),
        (POINTS, {"model": "Y = a + b X"}, "names: x, y"),
        (POINTS, {"model": "y = 2x"}, "no unknown"),
        (POINTS, {"model": "z = a + b x"}, "not a column"),
        ("1,2\n3,4\n5,7", {"model": "y = a + b x"}, "names its columns"),
        ("x = [1, 2]\ny = [3, 4]\ny = y / 10", {"model": "y = a x"}, "may change the data"),
        ("x: 1,000, 2,000\ny: 2,500, 3,100", {"model": "y = a x"}, "decimal mark"),
        ("x 1 2 3\ny 4 5", {"model": "y = a x"}, "has 2 values"),
        ("x,1,2,3\ny,4,5o5,6", {"model": "y = a x"}, "Line 2, column 5"),
        ("x: 1 2\n3 4\ny: 4 5\n6 7", {"model": "y = a x"}, "no name"),
        (POINTS + "\n0,1", {"model": "y = a ln(x)"}, "Line 6"),
        (POINTS + "\n5,1,2", {"model": "y = a x"}, "3 cells"),
        (POINTS + "\n5,9o", {"model": "y = a x"}, "9o"),
        (POINTS + "\n5,2i", {"model": "y = a x"}, "complex"),
        (POINTS, {"model": "y = a x", "weights": "w"}, "is not a column"),
        (POINTS, {"weights": "x"}, "Give a model"),
        ("x,y,w\n1,2,1\n2,3,-1", {"model": "y = a x", "weights": "w"}, "negative weight"),
    ],
)
def test_refusals(text, options, words):
    assert words in refusal(text, **options).message


@pytest.mark.parametrize("model", ["y = a + b x + c (2x) + d x^2", "y = a + b ln(x) + c ln(x^2) + d x"])
def test_dependent_terms_are_named(model):
    solution = fitted(POINTS + "\n5,9\n6,13", model)
    assert solution.rank == 3 and solution.fit.standard_errors is None
    assert "terms of b, c depend" in solution.warnings[-1].message


def test_a_fit_through_every_point_has_no_scatter_to_estimate():
    fit = fitted("x,y\n1,2\n3,7", "y = a + b x").fit
    assert (fit.degrees_of_freedom, fit.residual_sd, fit.standard_errors, fit.r_squared) == (0, None, None, 1)


def test_points_offer_a_line_and_keep_their_answer():
    solution = fitted(POINTS.replace("x,y", "a,b"))
    line, _, alone = solution.warnings[0].choices
    assert solution.shape == (4, 1) and line.request == {"model": "b = b0 + b1 a"}
    assert fitted(POINTS.replace("x,y", "a,b"), **line.request).x == pytest.approx(LINE)
    assert fitted(POINTS.replace("x,y", "a,b"), **alone.request).warnings == []


def test_the_equation_and_its_curve():
    fit = problem(POINTS, model="y = a + bx^2 - c/x")
    assert fit.equation({"a": "-1", "b": "-2.5", "c": "-3"}) == "y = -1 - 2.5*x^2 + 3/x"
    assert fit.fitted(np.array([1.0, 2, 3]), {"x": np.array([1.0, 2])}).tolist() == [0, 7.5]


def test_the_tree_of_a_model_takes_decimals_and_moves_their_signs_out():
    fit = read("x,y\n1,2\n2,3\n3,5\n4,4", options=Options(model="y = a - b x² + c/(x + 1) + d sqrt(x)"))
    x = tree.Name("x")
    terms = (
        ("-", tree.Number("1")),
        ("+", tree.Product((tree.Number("2.5"), tree.Power(x, tree.Number("2"))))),
        ("-", tree.Quotient(tree.Number("3"), tree.Sum((("+", x), ("+", tree.Number("1")))))),
        ("+", tree.Product((tree.Name("d"), tree.Root(x)))),
    )
    expected = tree.Relation(tree.Name("y"), (("=", tree.Sum(terms)),))
    assert fit.formula({"a": "-1", "b": "-2.5", "c": "-3"}) == expected
