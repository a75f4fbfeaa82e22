"""Questions and their choices, through the API and through the form as a browser without scripts sends it."""

import html
import json
import re

import pytest

from app.errors import BadInput, Choice
from app.web.api.schemas import ParseResponse, Refusal, SolveResponse
from app.web.service.jobs import json_refusal
from tests.web.test_page import words

ANGLES = "T1 T2 | b\ncos(60) 1 | 3\n1 -1 | 0"
TABLE = "cos(60) 1 3\n1 -1 0"
"""In degrees, both unknowns of these are 2."""


def in_degrees(reply):
    (question,) = reply["warnings"]
    (choice,) = (each for each in question["choices"] if "degrees" in each["label"].lower())
    return choice["request"]


def attribute(page, pattern):
    return html.unescape(re.search(pattern, page, re.S | re.I)[1])


def sent_back(page, press=None, **changed):
    """Return the fields that a browser would send from a page, with the button whose label holds `press`."""
    fields = {
        "system": attribute(page, r"<textarea.*?>\n(.*)</textarea>").replace("\n", "\r\n"),
        "answers": attribute(page, r'name="answers" value="(.*?)"'),
        "rank_tolerance": attribute(page, r'name="rank_tolerance".*?value="(.*?)"'),
    }
    if press:
        name, value = re.search(
            rf'<button form="problem" name="(\w+)" value="([^"]*)">[^<]*{press}', page, re.I
        ).groups()
        fields[name] = html.unescape(value)
    return fields | changed


@pytest.fixture
def post(server):
    return lambda fields, files=None: server.client.post("/", data=fields, files=files).text


@pytest.fixture
def answered(post):
    return post(sent_back(post({"system": ANGLES}), "degrees"))


def test_every_route_takes_the_answer(server):
    asked = server.solve(text=TABLE).json()
    SolveResponse.model_validate(asked)
    request = in_degrees(asked)
    uploaded = server.client.post(
        "/api/v1/solve/file", files={"a": TABLE}, data={"assume": ["a=b", *request["assume"]]}
    )
    for reply in (server.solve(text=TABLE, **request).json(), uploaded.json()):
        assert reply["x"] == pytest.approx([2, 2]) and reply["warnings"] == []
    assert in_degrees(server.client.post("/api/v1/parse", json={"text": TABLE}).json()) == request
    parsed = ParseResponse.model_validate(server.client.post("/api/v1/parse", json={"text": TABLE} | request).json())
    assert float(parsed.a[0][0]) == pytest.approx(0.5) and parsed.warnings == []


def test_a_refusal_has_choices(server):
    (fault,) = Refusal.model_validate(server.solve(text="1,234x = 2468").json()).detail
    found = sorted(server.solve(text="1,234x = 2468", **choice.request).json()["x"] for choice in fault.choices)
    assert found == [[2], [2000]]


def test_a_refusal_leaves_out_a_choice_that_is_too_long():
    choices = (Choice("Long", {"text": "x" * 4000}), Choice("Short", {"exact": False}))
    (fault,) = json.loads(json_refusal(BadInput("Which?", choices=choices)).body)["detail"]
    assert fault["choices"] == [{"label": "Short", "request": {"exact": False}}]


def test_a_doubted_answer_comes_below_its_question_and_is_qualified(post):
    page = post({"system": ANGLES})
    assert page.index('name="choose"') < page.index("<h2>One solution")
    assert attribute(page, r'class="trust">(.*?)<').startswith("For this reading")
    assert "For this reading" in post({"system": ANGLES, "download": "latex"})


def test_an_answer_holds_for_toggles_links_and_exports(server, post, answered):
    shared = server.client.get(attribute(answered, r'data-link="\.(.*?)"')).text
    for page in (answered, shared, *(post(sent_back(each, show="decimals")) for each in (answered, shared))):
        assert "in force" in page and "For this reading" not in page
        assert 'name="choose"' not in page.partition('<section id="steps">')[0]
    problem = post(sent_back(answered, download="problem"))
    assert server.client.post("/api/v1/solve/file", files={"a": problem}).json()["x"] == pytest.approx([2, 2])


def test_an_answer_can_be_taken_back(post, answered):
    page = post(sent_back(answered, "Take back"))
    assert "For this reading" in page and "in force" not in page


def test_answers_do_not_reach_another_input(server, post, answered):
    shared = server.client.get(attribute(answered, r'data-link="\.(.*?)"')).text
    for page in (
        post(sent_back(answered, system=TABLE)),
        post(sent_back(shared, system=TABLE)),
        post(sent_back(answered), {"a": TABLE}),
        post(sent_back(post({"system": ANGLES}), "degrees", system=TABLE)),
    ):
        assert "For this reading" in page and "no longer apply" in page


def test_the_decimal_mark_of_a_link_is_for_its_own_text(server, post):
    shared = server.client.get("/", params={"system": "1,234x = 2468", "decimal": ","}).text
    assert "x = 2000" in words(post(sent_back(shared, decimal=",")))
    assert 'name="choose"' in post(sent_back(shared, decimal=",", system="5,678x = 1"))


def test_a_control_that_a_choice_set_is_cleared_for_another_text_unless_the_user_set_it(post):
    page = post(sent_back(post({"system": "1 3 | 3\n0.3333333333333333 1 | 1"}), "6 digits"))
    assert sent_back(page)["rank_tolerance"] == "1e-06" and "Infinitely many" in page
    assert sent_back(post(sent_back(page, system="x = 1")))["rank_tolerance"] == ""
    assert sent_back(post(sent_back(page, system="x = 1", rank_tolerance="0.01")))["rank_tolerance"] == "0.01"


def test_a_choice_may_rewrite_a_text_of_any_length(post):
    typed, rewritten = ("\n".join(f"x{k} = {k + shift}" for k in range(1, 700)) for shift in (0, 1))
    choice = json.dumps({"label": "<b>One more", "request": {"text": rewritten, "include": ["determinant"]}})
    page = post(sent_back(post({"system": typed}), choose=choice))
    assert sent_back(page)["system"].startswith("x1 = 2\r\n") and 'value="determinant" checked' in page
    assert "too long for a link" in page and "<b>" not in page
    assert sent_back(post(sent_back(page, "Take back")))["system"].split("\r\n") == typed.split("\n")


def test_an_upload_is_chosen_again_and_its_text_never_hides_the_question(server, post):
    page = post({}, {"a": TABLE})
    assert sent_back(page)["system"] == "" and "Choose the same file again" in page
    page = post(sent_back(page, "degrees"))
    assert "has not kept your file" in page
    page = post(sent_back(page, "degrees"), {"a": TABLE})
    link = attribute(page, r'data-link="\.(.*?)"')
    assert "in force" in page and "assume" not in link
    assert all(re.search("x 1 [=≈] 2 ", words(each)) for each in (page, server.client.get(link).text))


@pytest.mark.parametrize("field", ["answers", "choose"])
@pytest.mark.parametrize("value", ["{", "[1]", '{"label": 1, "given": 1}', "[" * 5000])
def test_a_damaged_answer_is_refused_and_the_text_is_kept(server, field, value):
    reply = server.client.post("/", data={"system": ANGLES, field: value})
    assert reply.status_code == 422 and ANGLES in reply.text
