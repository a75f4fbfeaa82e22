"""Fits on the page, as a browser without scripts sends them."""

import json
import re
from fractions import Fraction

import numpy as np
import pytest

from app.explain.fits import Fitted
from app.explain.pictures.plot import Series, axis, plot
from app.options import Options
from app.pipeline import answer
from app.reading import read
from app.render.exports import FORMATS
from app.web.api.schemas import SolveResponse
from tests.web import test_choices
from tests.web.test_choices import attribute
from tests.web.test_page import rendered, words

POINTS = "x,y\n1,2.1\n2,3.9\n3,6.2\n4,7.8"
LINE = "y = a + b x"
SITES = "site,Time (s),w,y\nA,1,1,2.1\nB,2,3,3.9\nC,3,1/3,6.2\nD,4,2,7.8"
post = test_choices.post


def sent_back(page, press=None, **changed):
    boxes = {name: attribute(page, rf'name="{name}".*?value="(.*?)"') for name in ("model", "weights")}
    return test_choices.sent_back(page, press, **boxes | changed)


def fitted(text, model):
    problem = read(text, options=Options(model=model))
    return Fitted(problem, answer(problem, Options()))


def test_the_answer_is_headed_as_a_fit():
    page = words(rendered(system=POINTS, model=LINE)[1])
    assert "Least-squares fit y = 0.15 + 1.94 x" in page and "b 1.940 ± 0.091 1.550 to 2.330" in page
    assert "R² 0.9957 Residual standard deviation 0.2025 Degrees of freedom 2" in page
    assert "contradict" not in page and "No exact solution" not in page


def test_the_equation_of_a_quartic_in_years_gives_back_the_curve():
    years = np.arange(1990, 2021)
    values = np.round(50 + 10 * np.sin(years / 4), 1)
    text = "t,y\n" + "\n".join(f"{t},{y}" for t, y in zip(years, values, strict=True))
    fit = fitted(text, "y = a + b t + c t^2 + d t^3 + f t^4")
    printed = [float(sum(Fraction(c) * int(t) ** k for k, c in enumerate(fit.values))) for t in years]
    assert fit.gives_curve and printed == pytest.approx(np.polynomial.Polynomial.fit(years, values, 4)(years), abs=3e-3)


def test_a_large_coefficient_is_rounded_to_its_error():
    fit = fitted(POINTS, "y = a + b x/10^10")
    assert fit.estimates()[1] == ("b", "1.940e10", "9.1e8")


def test_nearly_dependent_terms_are_offered_no_tolerance():
    text = "t,y\n" + "\n".join(f"{2000 + k},{k * k % 11}" for k in range(12))
    (warning,) = fitted(text, "y = a + b t + c t^2 + d t^3 + f t^4").solution.warnings
    assert warning.code == "ill_conditioned" and "subtract" in warning.message and not warning.choices


def test_an_equation_that_cannot_give_back_the_curve_says_so():
    text = "t,y\n" + "\n".join(f"{1_700_000_000 + k},{k * k % 11}" for k in range(20))
    assert "do not give back the curve" in rendered(system=text, model="y = a + b t + c t^2 + d t^3")[1]


@pytest.mark.parametrize("text", [SITES, "u v y\n1 5 2\n2 3 4\n3 8 7\n4 1 7\n5 2 11"])
@pytest.mark.parametrize("offer", ["Line", "Parabola", "All columns"])
def test_a_table_of_data_is_offered_the_usual_models(post, text, offer):
    assert "<h2>Least-squares fit" in post(sent_back(post({"system": text}), offer))


def test_a_model_outlives_new_data_but_not_the_loss_of_its_columns(post):
    page = post({"system": POINTS, "model": LINE})
    assert "fitted to 5 rows" in post(sent_back(page, system=POINTS + "\n5,10"))
    other = post(sent_back(page, system="u,y,z\n1,2,3\n2,1,3"))
    assert "<h2>One solution" in other and "set aside" in other and sent_back(other)["model"] == ""
    assert sent_back(post(sent_back(other, "Fit y")))["model"] == LINE
    assert "Least-squares fit" not in post(sent_back(page, "without a model"))


def test_the_link_and_the_exports_of_an_upload_keep_the_fit(server, post):
    fields, files = {"model": "y = a + b Time (s)", "weights": "w"}, {"a": SITES}
    exports = {key: post(fields | {"download": key}, files) for key in FORMATS}
    reply = server.client.post("/api/v1/solve/file", files={"a": exports["problem"]}).json()
    assert SolveResponse.model_validate(reply).fit and reply == json.loads(exports["json"]) | {"skipped": []}
    assert "\\pm" in exports["latex"] and "standard error" in exports["csv"]
    page = post(fields, files)
    for each in (server.client.get(attribute(page, r'data-link="\.(.*?)"')).text, post(sent_back(page))):
        assert "4 rows, weighted by w" in each


def test_parsing_gives_the_terms(server):
    parsed = server.client.post("/api/v1/parse", json={"text": POINTS, "model": "y = a + b x^2"}).json()
    assert parsed["a"][2] == ["1", "9"] and parsed["unknowns"] == ["a", "b"]


def test_ticks_are_round():
    assert list(axis("", np.array([-0.13, 0.31]), 7).ticks) == ["−0.1", "0", "0.1", "0.2", "0.3"]
    assert list(axis("", np.array([1e-20, 3e-20]), 3).ticks) == ["1e−20", "2e−20", "3e−20"]


def test_thinning_keeps_an_outlier():
    y = np.random.default_rng(0).normal(size=100_000)
    y[54_321] = 80
    ((_, path),) = plot("", "x", "y", [Series("points", np.arange(100_000.0), y)]).paths
    heights = np.array(re.findall(r" ([\d.]+)h", path), float)
    assert len(heights) < 2000 and (heights < 100).sum() == 1
