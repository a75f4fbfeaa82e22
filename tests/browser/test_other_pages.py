from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from app.web.pages.examples import EXAMPLES
from tests.browser.actions import copied, expect_fit_for_phone_and_desk

LINKS = {each.name: each.link[1:] for group in EXAMPLES.values() for each in group}
WIDE = "\n".join(
    "  ".join(f"1/{i + j + 1}" if j >= i else "0" for j in range(8)) + " | 1" for i in (1, 0, *range(2, 8))
)
"""Wide, but with one rotation: the audit takes long over every hidden step."""
STATES = {name: LINKS[name] for name in ("Infinitely many", "Line fit", "Gauss fails", "Sylvester")} | {
    "empty": "/",
    "grid": "/?" + urlencode({"system": WIDE}),
    "error": "/?" + urlencode({"system": "1,234\t2"}),
    "large": "/?" + urlencode({"system": "\n".join(f"x{k} + x{k + 1} = {k}" for k in range(60))}),
    "extras": LINKS["AC circuit"] + "&include=qr,inverse,determinant&complex=polar",
    "rotations": "/rotations",
    "docs": "/docs",
}


@pytest.mark.parametrize("state", STATES)
def test_accessible_and_no_wider_than_the_screen(visit, state):
    page = visit(STATES[state])
    if state == "grid":
        page.get_by_role("button", name="Grid").click()
        expect(page.get_by_label("Row 8, b")).to_have_value("1")
    if state == "docs":
        page.locator(".opblock-summary-control").first.click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text('"unique"')
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    expect_fit_for_phone_and_desk(page)


def test_rotations(visit):
    page = visit("/rotations")
    page.get_by_role("button", name="Choose φ to clear y").click()
    expect(page.locator("#plane-product")).to_have_text("0.60.8−0.80.634=50")
    box = page.locator("#plane").bounding_box()

    def drag(handle, x, y):
        page.locator(handle).hover()
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] * (0.5 + x * 25 / 320), box["y"] + box["height"] * (0.5 - y * 25 / 320))
        page.mouse.up()

    drag("#plane-vector", 0, 2)
    drag("#plane-angle", -2, 0)
    expect(page.locator("#y2")).to_have_value("2.0")
    assert page.locator("#phi2").evaluate("slider => slider.valueAsNumber") == pytest.approx(-90, abs=1)

    page.get_by_role("button", name="clear y and z").click()
    expect(page.locator("#space-product")).to_contain_text("−263=700")
    page.fill("#n", "3")
    expect(page.locator("#any-problem")).to_have_text("Choose two different axes from 1 to 3.")
    page.fill("#q", "2")
    page.get_by_role("button", name="clear coordinate q").click()
    expect(page.locator("#any-product")).to_contain_text("=3.1620−2")
    page.get_by_role("link", name="Watch the solver").click()
    expect(page.locator(".step").first).to_contain_text("f=3")


def test_typed_numbers_and_angles_are_taken(visit):
    page = visit("/rotations")
    page.fill("#x2", "25")
    page.locator("#phi2-typed").fill("450")
    expect(page.locator("#plane-product")).to_have_text("01−10254=4−25")
    expect(page.locator("#phi2-typed")).to_have_value("450")
    page.get_by_role("button", name="Choose φ to clear y").click()
    expect(page.locator("#phi2-typed")).to_have_value("9.09")
    page.fill("#n", "25")
    expect(page.locator(".out-of-range").last).to_have_text("n can be from 2 to 10, so 10 is used.")


def test_the_file_route_works_as_it_is_filled_in(visit):
    route = visit("/docs").locator(".opblock[id$=solve_file]")
    route.locator(".opblock-summary-control").click()
    upload = {"name": "system.csv", "mimeType": "text/csv", "buffer": b"2,1,3\n1,-3,5"}
    route.locator("input[type=file]").first.set_input_files(upload)
    with route.page.expect_response("**/solve/file") as sent:
        route.get_by_role("button", name="Execute").click()
    assert sent.value.json().get("x") == [2, -1], sent.value.text()


@pytest.mark.parametrize("scripts", [True, False])
def test_the_switches_beside_the_answer_outlast_a_solve(visit, scripts):
    page = visit("/?" + urlencode({"system": "(0.3+0.4j) I = 1"}), java_script_enabled=scripts)
    answer = page.locator("#answer")
    expect(answer).to_contain_text("I=1.2−1.6j")
    page.get_by_role("button", name="Fractions").click()
    expect(answer).to_contain_text("I=65−85j")
    page.get_by_role("button", name="r ∠ θ").click()
    expect(answer).to_contain_text("I≈2∠−53.1301°")
    page.fill("#system", "(0.3+0.4j) I = 2")
    page.click("#solve")
    expect(answer).to_contain_text("I≈4∠−53.1301°")
    expect(answer).to_contain_text("I=125−165j")


def test_from_the_gallery_to_an_export(visit):
    page = visit()
    page.locator("#answer").get_by_role("link", name="4 by 4").click()
    expect(page.locator("#export-latex")).to_be_visible()
    page.locator("#exports").get_by_text("NumPy", exact=True).click()
    expect(page.locator("#export-latex")).to_be_hidden()
    assert copied(page, "Copy NumPy").startswith("import numpy")
