import pytest
from playwright.sync_api import expect

from tests.browser.actions import expect_fit_for_phone_and_desk, press
from tests.web.test_fits import LINE, POINTS


@pytest.mark.parametrize("scripts", [True, False])
def test_from_a_table_to_a_fit_and_on_to_another_text(visit, scripts):
    page = visit(java_script_enabled=scripts)
    page.fill("#system", POINTS)
    page.click("#solve")
    page.get_by_role("button", name=f"Fit {LINE}", exact=True).click()
    expect(page.locator("#model")).to_have_value(LINE)
    expect(page.locator(".plot")).to_have_count(2)
    page.click("#refit summary")
    page.get_by_role("button", name="Parabola", exact=True).click()
    expect(page.locator("#model")).to_have_value(f"{LINE} + c x^2")
    page.fill("#model", "y = k x")
    page.press("#model", "Enter")
    expect(page.get_by_role("group", name="Fitted equation")).to_contain_text("y=1.99x")
    page.fill("#system", "x + y = 3, x - y = 1")
    page.click("#solve")
    expect(page.locator("#answer h2")).to_have_text("One solution")
    expect(page.locator("#model")).to_have_value("")


@pytest.mark.parametrize("scripts", [True, False])
def test_columns_predictions_and_constraints(visit, scripts):
    page = visit(java_script_enabled=scripts)
    expect(page.locator("#constrain")).to_be_hidden()
    page.fill("#system", "p,q,r\n1,0,0.5\n3,1,0.5\n4,2,0.5\n8,3,0.5")
    page.click("#solve")
    page.get_by_text("Choose the columns to fit").click()
    for label, name in (("x", "q"), ("y", "p"), ("σ of y", "r")):
        page.get_by_label(label, exact=True).select_option(name)
    press(page, "a line to these")
    expect(page.locator("#sigma")).to_have_value("r")
    expect(page.locator(".error-bars")).to_have_count(1)
    page.fill("#predict", "q=1.5; q=3")
    page.press("#predict", "Enter")
    expect(page.locator("#predictions tbody tr")).to_have_count(2)
    page.click("#constrain summary")
    page.fill("#constraints", "a >= 1; b >= 0")
    page.press("#constraints", "Enter")
    expect(page.get_by_role("group", name="Estimates")).to_contain_text("on its lower bound")
    page.goto(page.locator("#share").get_attribute("href"))
    expect(page.locator("#constraints")).to_have_value("a >= 1; b >= 0")
    if scripts:
        expect_fit_for_phone_and_desk(page)


@pytest.mark.parametrize("text", ["x + y = 1\nx - y = 3\ny >= 0", "x = 1 ± 0.1\nx = 2 ± 0.2"])
def test_the_grid_does_not_drop_bounds_or_errors(visit, text):
    page = visit()
    page.fill("#system", text)
    page.click("#view-grid")
    expect(page.locator("#error")).to_contain_text("stays as text")
    expect(page.locator("#system")).to_have_value(text)
