"""Weights, deviations, points and constraints, from the input to the problem."""

import pytest
from flint import fmpq

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS
from app.reading import Request
from app.reading.fits.offers import usual_fits
from app.web.api.plain import is_plain
from app.web.forms import Form

PAIR = "2x + y = 3\nx - 3y = 5\n"
TABLE = "t,y,sd\n1,2,0.5\n2,4,0.2\n3,5,0.1"
FIT = {"text": TABLE, "model": "y = a + b t"}
ARRAYS = {"a": [[1, 1], [1, 2], [1, 3]], "b": [2, 4, 5]}
ROWS = "\n30,2\n90,3\n150,5\n270,6"


def posed(**fields):
    return Request(**fields).problem(DEFAULT_LIMITS)


def offered(problem):
    return [choice.request for warning in problem.warnings for choice in warning.choices]


@pytest.mark.parametrize(
    "fields",
    [
        FIT | {"sigma": "sd"},
        FIT | {"weights": "1/sd^2"},
        FIT | {"sigma": "(sd + 1e30) - 1e30"},
        ARRAYS | {"sigma": [0.5, "1/5", 0.1]},
        ARRAYS | {"sigma": "0.5, 0.2, 0.1"},
        ARRAYS | {"weights": [4, 25, 100]},
        {"text": "p,q,b,w\n1,1,2,4\n1,2,4,25\n1,3,5,100", "weights": "w"},
        {"text": "t,y\n1,2 ± 0.5\n2,4 +/- 5%\n3,5+-0.1\ny = a + b t"},
        {"text": "t y\n1 2 ± 0.5\n2 4 ± 0.2\n3 5 ± 0.1", "model": "y = a + b t"},
        {"text": "x + y = 2 ± 25%\nx + 2y = 4 +- 0.2\nx + 3y = 5 \\pm 0.1"},
    ],
)
def test_every_form_weights_the_rows_alike(fields):
    problem = posed(**fields)
    whole = [[2, 2, 4], [5, 10, 20], [10, 30, 50]]
    assert problem.terms.exactly().whole.tolist() == whole
    assert (problem.terms.a.tolist(), problem.terms.b.tolist()) == ([row[:2] for row in whole], [4, 20, 50])
    assert abs(problem.terms.a_low).max() < 1e-28
    assert problem.has_sigma == ("weights" not in fields)
    assert not problem.warnings


@pytest.mark.parametrize(
    ("written", "texts"),
    [
        ("x, y ≥ 0", ["x ≥ 0", "y ≥ 0"]),
        ("x and y >= 0", ["x ≥ 0", "y ≥ 0"]),
        ("x >= 0, y <= 1/3", ["x ≥ 0", "y ≤ 1/3"]),
        ("-1 <= x <= 5; x >= 0", ["x ≥ 0", "x ≤ 5"]),
        ("-2x ≤ 3", ["x ≥ -1.5"]),
    ],
)
def test_bounds(written, texts):
    table = "x,y,b\n2,1,3\n1,-3,5\n"
    for problem in (posed(text=PAIR + written), posed(text=PAIR, constraints=[written])):
        assert (problem.constraints.texts, problem.warnings) == (texts, [])
    assert posed(text=table + written).constraints.texts == texts


def test_a_bound_under_a_model():
    assert posed(text=f"{TABLE}\ny = a + b t\nb >= 0").constraints.texts == ["b ≥ 0"]
    assert posed(**FIT | {"text": f"{TABLE}\nb >= 0"}).constraints.texts == ["b ≥ 0"]


def test_beside_measurements_an_equation_is_exact():
    problem = posed(text="h1 = 100\nh2 - h1 = 1.2 ± 0.1")
    assert (problem.unknowns, problem.a.dense.tolist()) == (["h1", "h2"], [[-1, 1]])
    assert [(each.row.tolist(), each.text) for each in problem.constraints.equations] == [([1, 0, 100], "h1 = 100")]


def test_what_only_looks_like_a_bound_or_a_deviation():
    assert not posed(text="1 2 3\n4 5 6\nNote that n > 2 here").constraints
    assert posed(text="y = 3 +-2").b.dense.tolist() == [1]


def test_points():
    (point,) = posed(text=TABLE, model="y = a + b t^2 + sd", predict=["t=1/3, sd=0.1"]).points
    assert (point.terms.tolist(), point.constant) == ([1, fmpq(1, 9)], fmpq(1, 10))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (FIT | {"sigma": "t - 2"}, "Line 2.*0 or less"),
        (FIT | {"weights": "1/(t - 2)^2"}, "Line 3.*no real value"),
        (FIT | {"sigma": "sd", "weights": "t"}, "Keep one"),
        (FIT | {"predict": ["u=3"]}, "sets u"),
        (FIT | {"predict": ["y=3"]}, "no value for t"),
        (ARRAYS | {"predict": ["t=3"]}, "Give a model"),
        (ARRAYS | {"weights": [1, -1, 1]}, "row 2 is a negative weight"),
        (ARRAYS | {"sigma": [1, 1]}, "2 values.*3 rows"),
        (ARRAYS | {"b": ["i", 1, 1], "sigma": "1"}, "complex"),
        (ARRAYS | {"b": [[1, 2]] * 3, "nonnegative": True}, "several right-hand sides"),
        (ARRAYS | {"constraints": ["x1 + x2 <= 1"]}, "inequality"),
        (ARRAYS | {"constraints": ["q >= 0"]}, "“q” is not one of the unknowns"),
        (ARRAYS | {"constraints": ["x1 <= -1"], "nonnegative": True}, "x1 ≥ 0.*x1 ≤ -1"),
        ({"text": "x = 1 ± 2"}, "two equations"),
        ({"text": "k = 2 ± 0.1\nk*x = 3 ± 0.1"}, "cannot give a constant"),
        ({"text": "x,y", "model": "y = a + b x"}, "no row of data"),
    ],
)
def test_refusals(fields, words):
    with pytest.raises(BadInput, match=words):
        posed(**fields)


@pytest.mark.parametrize(
    ("fields", "choice"),
    [
        (FIT | {"weights": "sd"}, {"weights": None, "sigma": "sd"}),
        ({"text": TABLE}, {"model": "y = a + b t", "sigma": "sd"}),
        ({"text": PAIR + "x and y are nonnegative"}, {"nonnegative": True}),
        ({"text": PAIR + "x > 0"}, {"assume": ["strict=closed"]}),
        ({"text": PAIR + "0 <= x, y <= 5"}, {"assume": ["ends=apart"]}),
        ({"text": "I,V" + ROWS, "model": "V = IR"}, {"assume": ["glued:IR=name"]}),
        ({"text": "1/T (1/K),Abs" + ROWS}, {"model": "Abs = a + b inv_T"}),
    ],
)
def test_questions(fields, choice):
    assert choice in offered(posed(**fields))


def test_the_deviations_of_x_are_not_offered():
    assert usual_fits(["x", "x_err", "y", "y_err"])[0].request == {"model": "y = a + b x", "sigma": "y_err"}


@pytest.mark.parametrize(
    ("header", "model", "column"),
    [
        ("angle (deg),y", "y = a sin(angle)", [0.5, 1, 0.5, -1]),
        ("angle (deg),y", "y = a sin(angle*pi/180)", [0.5, 1, 0.5, -1]),
        ("I,V", "V = IR", [30, 90, 150, 270]),
        ("1/T (1/K),Abs", "Abs = a (1/T)", [30, 90, 150, 270]),
    ],
)
def test_headings(header, model, column):
    assert posed(text=header + ROWS, model=model).terms.a[:, 0].tolist() == column


def test_a_name_in_another_case():
    with pytest.raises(BadInput) as refusal:
        posed(text="TIME,y" + ROWS, model="y = a + b time")
    assert refusal.value.choices[0].request == {"model": "y = a + b TIME"}


def test_rows_that_are_left_out_are_counted():
    (warning,) = posed(text="x,y\n1,\n2,NA" + ROWS, model="y = a x", assume=["missing=drop"]).warnings
    assert warning.message == "2 rows with a missing value were left out, and 4 kept."


def test_a_form_repeats_a_field_for_a_list():
    assert Form([("sigma", "sd")]).options().sigma == "sd"
    assert Form([("sigma", "1"), ("sigma", "2")]).options().sigma == ["1", "2"]


def test_weights_are_no_plain_work():
    assert not is_plain(b'{"a": [[1]], "b": [1], "weights": [1]}')
