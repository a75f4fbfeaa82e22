"""Systems with parameters or square roots, on the page without scripts."""

import html
import re

import pytest

from tests.web.test_choices import attribute, sent_back

TEXT = "A = [1 k; k 1]\nb = [1; 1]"


def answer(page):
    return html.unescape(re.sub(r"<[^>]*>|\s", "", attribute(page, r'<section id="answer".*?>(.*?)</section>')))


@pytest.fixture
def post(server):
    return lambda fields: server.client.post("/", data=fields).text


def test_to_a_case_and_back(post):
    cases = post({"system": TEXT})
    assert "Ifk=−1:nosolution" in answer(cases) and "nan" not in answer(cases).lower().replace("determinant", "")
    solved = post(sent_back(cases, "Solve with k = −1"))
    assert "Noexactsolution" in answer(solved) and 'id="steps"' in solved
    assert answer(post(sent_back(solved, "Back to the cases"))) == answer(cases)


def test_a_typed_value_holds_only_for_its_text(post, server):
    cases = post({"system": TEXT})
    solved = post(sent_back(cases) | {"value:k": "3"})
    assert "x1=14" in answer(solved)
    linked = server.client.get(attribute(solved, r'data-link="\.(.*?)"')).text
    assert "x1=14" in answer(linked)
    other = TEXT.replace("[1; 1]", "[2; 2]")
    for fields in (sent_back(linked, system=other), sent_back(cases, system=other) | {"value:k": "3"}):
        assert "3casesfork" in answer(post(fields))


def test_exports_of_cases(post):
    assert r"x_{1} = \frac{1}{k + 1}" in post({"system": TEXT, "download": "latex"})
    assert '"kind":"parametric"' in post({"system": TEXT, "download": "json"})
    assert "x1,1/(k + 1)" in post({"system": TEXT, "download": "csv"})
    assert "Give each parameter a value" in post({"system": TEXT, "download": "numpy"})


def test_parse_keeps_a_parameter(server):
    assert server.client.post("/api/v1/parse", json={"text": TEXT}).json()["a"] == [["1", "k"], ["k", "1"]]


def test_square_roots(post):
    shown = answer(post({"system": "sqrt(2)x + y = 1\nx - y = 3"}))
    assert "x=42−4≈1.65685424949238" in shown and "Theanswerisexact." in shown
    assert "Asitwasread211−1xy=13" in shown  # The root stays a root.


def test_cramers_rule_has_no_minus_before_its_fraction(server):
    fields = {"system": "ax + by = p\ncx + dy = q", "parameters": "a, b, c, d, p, q", "download": "latex"}
    assert "x = \\frac{dp - bq}{ad - bc}" in server.client.get("/", params=fields).text
