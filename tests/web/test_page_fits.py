"""Known errors, predictions and constraints on the page and in its exports."""

import csv
import io
import itertools
import json
import re
from urllib.parse import parse_qs

import numpy as np
import pytest
from scipy.stats import norm

from app.explain.fits import to_error
from app.render.exports import FORMATS
from app.web.pages.examples import EXAMPLES
from tests.web import test_choices
from tests.web.test_choices import attribute
from tests.web.test_page import rendered, words

LINE = "y = a + b x"
WITH_SIGMA = "x,y,sigma\n0,1,0.5\n1,3,0.5\n2,4,0.5\n3,8,0.5"
"""The line is 0.7 + 2.2x, with variances 0.175 and 0.05, and χ² is 7.2."""
BOUNDED = {"system": "x + y = 1\nx - y = 3", "nonnegative": "true"}
NETWORK = {"system": "h1 = 10\nh2 - h1 = 1 ± 0.1\nh3 - h2 = 2 ± 0.1\nh3 - h1 = 3.3 ± 0.1"}
"""The loop fails to close by 0.3, and each measurement takes a third of that."""
FITS = {each.name: {"system": each.text} | each.options for each in EXAMPLES["Fits and measurements"]}
CASES = FITS | {
    "bounded": BOUNDED,
    "pinned": {"system": WITH_SIGMA, "model": LINE, "weights": "1/(1 + x)", "constraints": "a = 1/3; b <= 2"},
    "listed": {"system": "x + y = 2\nx - y = 0\n2x + y = 5", "weights": "1, 4, 0"},
}
post = test_choices.post


def answer_of(**fields):
    status, page = rendered(**fields)
    assert status == 200, words(page[page.index('id="error"') :])[:300]
    return page[page.index('<section id="answer"') : page.index('<section id="exports"')]


def sent_back(page, press=None, **changed):
    names = ("model", "weights", "sigma", "predict", "constraints")
    boxes = {name: attribute(page, rf'name="{name}".*?value="(.*?)"') for name in names}
    return test_choices.sent_back(page, press, **boxes | changed)


@pytest.mark.parametrize(
    ("value", "error", "texts"),
    [(1.23456, 0.0996, ("1.23", "0.10")), (-1e-9, 0.25, ("0.00", "0.25")), (12345.6, 234.0, ("12350", "230"))],
)
def test_a_value_is_rounded_at_the_second_digit_of_its_error(value, error, texts):
    assert to_error(value, error) == texts


def test_known_errors_give_the_table_the_bars_and_the_band():
    page = answer_of(system=WITH_SIGMA, model=LINE, sigma="sigma", predict="x=1.5; x=3", confidence="0.9")
    assert "90% interval a 0.70 ± 0.42 0.01 to 1.39 b 2.20 ± 0.22 1.83 to 2.57" in words(page)
    assert "x=1.5 4.00 3.59 to 4.41" in words(page) and "χ² 7.2 " in words(page)
    assert attribute(page, r'class="error-bars" d="(.*?)"').count("V") == 4
    edge = np.array(re.findall(r"[ML][\d.]+ (-?[\d.]+)", attribute(page, r'class="band" d="(.*?)"')), float)
    low, high = map(float, re.search(r'class="error-bars" d="M\S+ ([\d.]+)h6m-3 0V([\d.]+)', page).groups())
    assert (edge[0] - edge[-1]) / (low - high) == pytest.approx(norm.ppf(0.95) * 0.175**0.5 / 0.5, rel=0.02)


def test_all_but_the_result_is_folded():
    page = answer_of(**FITS["Line fit"])
    seen = words(re.sub(r"(?s)<details.*?</details>", "", page))
    assert "±" in seen and not any(word in seen for word in ("R²", "p-value", "Covariance", "Condition", "proved"))


def test_a_scatter_that_belies_sigma_is_not_folded():
    assert "scatter more than their σ allow" in answer_of(system=WITH_SIGMA, model=LINE, sigma="sigma/10")
    assert "scatter more" not in answer_of(system=WITH_SIGMA, model=LINE, sigma="sigma")


def test_a_network_shows_adjusted_values_and_each_residual():
    page = words(answer_of(**NETWORK))
    assert "h 1 10 fixed h 2 11.100 ± 0.082" in page and "h 3 13.200 ± 0.082" in page
    assert "1 ± 0.1 − 0.10 − 1.00" in page and "3.3 ± 0.1 0.10 1.00" in page


def test_a_bounded_system_says_nothing_that_ignores_its_bounds():
    page = words(answer_of(**BOUNDED))
    assert "Best fit within the constraints" in page and "x = 2 y = 0" in page and "y ≥ 0 (active)" in page
    assert not any(each in page for each in ("contradict", "is a line", "Rank", "rotation 1"))
    assert 'id="steps"' not in rendered(**BOUNDED)[1]
    free = words(answer_of(system="x + y = 0", nonnegative="true", include="determinant"))
    assert not any(each in free for each in ("Infinitely", "is free", "null space", "not square"))


@pytest.mark.parametrize("name", CASES)
def test_links_problem_files_and_scripts_give_the_same_fit(server, post, name):
    fields = CASES[name]
    reply = json.loads(rendered(**fields, download="json")[1])
    link = parse_qs(attribute(rendered(**fields)[1], r'data-link="\./\?(.*?)"'))
    assert json.loads(rendered(**link, download="json")[1]) == reply
    upload = {key: value for key, value in fields.items() if key != "system"} | {"download": "problem"}
    for problem in (rendered(**fields, download="problem")[1], post(upload, {"a": fields["system"]})):
        again = server.client.post("/api/v1/solve/file", files={"a": problem}).json()
        assert again["x"] == pytest.approx(reply["x"]) and again["active"] == reply["active"]
        if reply["fit"]:
            assert again["fit"]["standard_errors"] == pytest.approx(reply["fit"]["standard_errors"])
    script = {}
    exec(rendered(**fields, download="numpy")[1], script)
    assert script["x_again"] == pytest.approx(reply["x"], abs=1e-10)


def test_the_exports_hold_every_statistic_and_the_constraints():
    fields = {"system": WITH_SIGMA, "model": LINE, "sigma": "sigma", "predict": "x=1.5", "constraints": "b >= 0"}
    table, source = (rendered(**fields, download=key)[1] for key in ("csv", "latex"))
    head, _, slope, *_ = csv.reader(io.StringIO(table.lstrip("\ufeff")))
    error, reach = 0.05**0.5, norm.ppf(0.975) * 0.05**0.5
    assert head == ["unknown", "value", "standard error", "low", "high", "p"]
    expected = [2.2, error, 2.2 - reach, 2.2 + reach, 2 * norm.sf(2.2 / error)]
    assert list(map(float, slope[1:])) == pytest.approx(expected, abs=0)
    for text in (table, source):
        assert all(each in text for each in ("Covariance", "Predictions", "Constraints", "p-value", "7.2"))


@pytest.mark.parametrize("table", [WITH_SIGMA, "sd,t,v\n0.5,0,1\n0.5,1,3\n0.5,2,4\n0.5,3,8"])
@pytest.mark.parametrize(("offer", "start"), [("Fit . = a", "= 0.7 + 2.2"), ("Fit [^<]*2", "= 1.2 + 0.7")])
def test_the_usual_models_do_not_fit_a_column_of_deviations(post, table, offer, start):
    page = words(post(sent_back(post({"system": table}), offer)))
    assert start in page and "with σ from" in page


def test_columns_can_be_picked(post):
    first = post({"system": "a,p,q\n1,0,0.5\n3,1,0.5\n4,2,0.5\n8,3,0.5"})
    group = attribute(first, r'name="pick" value="(\w+):line"')
    columns = attribute(first, rf'name="{group}:columns" value="(.*?)"')
    roles = {f"{group}:{role}": name for role, name in {"x": "p", "y": "a", "sigma": "q", "columns": columns}.items()}
    page = post(sent_back(first, **roles, pick=f"{group}:line"))
    assert "a = 0.7 + 2.2 p" in words(page) and sent_back(page)["sigma"] == "q"
    assert "chosen twice" in post(sent_back(first, **roles | {f"{group}:x": "a"}, pick=f"{group}:line"))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("x,y\n0,1\n1,3\n2,5", "x,y\n0,1\n1,3\n2,4\n3,8"),
        ("x,y\n0,1\n1,3\n2,5", "y,note,x\n1,a,0\n3,b,1\n4,c,2\n8,d,3"),
        ("x,y\n0,1\n1,3\n2,5", "Run 2\nx,y\n0,1\n1,3\n2,4\n3,8"),
        ("x,y\n0,1\n1,3\n2,5", "x (s),y\n0,1\n1,3\n2,4\n3,8"),
    ],
)
@pytest.mark.parametrize("offer", ["Fit y", "Fit y[^<]*2"])
def test_a_chosen_model_stays_when_the_data_are_edited(post, before, after, offer):
    chosen = post(sent_back(post({"system": before}), offer))
    page = post(sent_back(chosen, system=after))
    assert sent_back(page)["model"] == sent_back(chosen)["model"] != "" and "fitted to 4 rows" in page


def test_a_model_stays_when_the_first_row_of_bare_numbers_is_edited(post):
    chosen = post({"system": "0 2\n1 3\n2 4\n3 8", "model": LINE})
    assert sent_back(post(sent_back(chosen, system="0 1.5\n1 3\n2 4\n3 8")))["model"] == LINE


@pytest.mark.parametrize("options", [{}, {"sigma": "s", "predict": "x=1e300"}, {"weights": "s", "nonnegative": "true"}])
def test_extreme_data_get_an_answer_or_a_refusal(options):
    sizes = ["0", "1", "1e16", "1.7e308", "-1.7976931348623157e308", "5e-324", "1e-300", "1e155"]
    random = np.random.default_rng(0)
    tables = [[("1", "1.7e308", "1"), ("1e16", "1", "1"), ("0", "1.7e308", "1")]]
    tables += [[(*random.choice(sizes, 2), random.choice(sizes[1:4] + sizes[5:])) for _ in range(3)] for _ in range(25)]
    for rows, key in zip(tables, itertools.cycle(["", *FORMATS]), strict=False):
        text = "\n".join(map(",".join, [("x", "y", "s"), *rows]))
        assert rendered(system=text, model=LINE, download=key, **options)[0] in (200, 422), text


def test_a_users_text_stays_text():
    page = rendered(system=WITH_SIGMA.replace("sigma", "<i>s</i>"), model=LINE, sigma="<i>s</i>", predict='"><i>')[1]
    assert "<i>" not in page
