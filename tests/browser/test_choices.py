import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.actions import cells, expect_answer, press, solve
from tests.web.test_choices import ANGLES, TABLE


def expect_twos(page):
    expect(page.locator("#answer .result")).to_have_text(re.compile(r"^(\s*\w\s*\d\s*[=≈]\s*2){2}\s*$"))
    expect(page.locator(".question")).to_have_count(0)


@pytest.mark.parametrize("scripts", [True, False])
def test_answering_and_taking_back(visit, scripts):
    page = visit(java_script_enabled=scripts)
    page.fill("#system", ANGLES)
    page.click("#solve")
    expect(page.locator(".trust")).to_contain_text("For this reading")
    assert page.locator(".question").bounding_box()["y"] < page.locator("#answer h2").bounding_box()["y"]
    press(page, "degrees")
    expect_twos(page)
    expect_twos(visit(page.locator("#share").evaluate("link => link.href")))
    press(page, "Take back")
    expect(page.locator(".question")).to_be_visible()
    if scripts:
        page.go_back()
        expect_twos(page)


def test_an_answer_outlasts_a_toggle_but_not_an_edit(visit):
    page = visit()
    solve(page, ANGLES)
    press(page, "degrees")
    expect_twos(page)
    page.get_by_text("Options", exact=True).click()
    page.select_option("#show", "decimals")
    expect(page).to_have_url(re.compile("assume=.*show=decimals"))
    solve(page, TABLE)
    expect(page.locator(".question")).to_be_visible()
    expect(page.locator("#answer")).to_contain_text("no longer apply")


def test_controls_follow_the_answers(visit):
    page = visit()
    solve(page, "1 3 | 3\n0.3333333333333333 1 | 1")
    press(page, "6 digits")
    expect(page.locator("#rank_tolerance")).to_have_value("1e-06")
    solve(page, "1 0 | 1\n0 1e-9 | 1e-9")
    expect_answer(page, "x1=1x2=1")
    expect(page.locator("#rank_tolerance")).to_have_value("")


def test_an_upload_is_sent_again_with_its_answer(visit):
    page = visit()
    page.get_by_text("From a file").click()
    page.set_input_files("#a", {"name": "s.txt", "mimeType": "text/plain", "buffer": TABLE.encode()})
    press(page, "degrees")
    expect_twos(page)
    page.set_input_files("#a", {"name": "t.txt", "mimeType": "text/plain", "buffer": b"cos(30) 1 2\n1 1 3"})
    expect(page.locator(".question")).to_be_visible()


def test_a_rewritten_text_comes_into_the_box_and_can_be_taken_back(visit):
    page = visit()
    solve(page, ANGLES)
    button = page.locator(".question button").first
    button.evaluate("(it, value) => it.value = value", json.dumps({"label": "So", "request": {"text": "u = 7"}}))
    button.click()
    expect_answer(page, "u=7")
    expect(page.locator("#system")).to_have_value("u = 7")
    press(page, "Take back")
    expect(page.locator("#system")).to_have_value(ANGLES)


def test_the_grid_waits_for_the_answer(visit):
    page = visit()
    solve(page, TABLE)
    expect(page.locator(".question")).to_be_visible()
    press(page, "Grid")
    expect(page.get_by_role("alert")).to_contain_text("only one reading")
    press(page, "degrees")
    expect_twos(page)
    press(page, "Grid")
    expect(page.locator("#grid")).to_be_visible()
    assert float(cells(page)[0][0]) == pytest.approx(0.5)


def test_enter_in_a_field_takes_no_choice(visit):
    page = visit()
    solve(page, "1,234x = 2468")
    expect(page.locator("#error button")).to_have_count(2)
    page.get_by_text("Options", exact=True).click()
    with page.expect_request("**/") as sent:
        page.press("#rank_tolerance", "Enter")
    assert "in force" not in sent.value.response().text()
