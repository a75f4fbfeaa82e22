from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.browser.actions import expect_fit_for_phone_and_desk

SYSTEM = "x + y + z = 3\nx + y + 2z = 4\nx + y + 3z = 6"


def test_both_kinds_of_steps(visit):
    page = visit("/?system=" + quote(SYSTEM))
    expect(page.locator("#why")).to_contain_text("(1) − 2 × (2) + (3)")
    expect(page.locator("#by-rotations")).to_contain_text("there is no solution")
    expect(page.locator("#by-elimination")).to_be_hidden()
    page.get_by_role("button", name="By elimination").click()
    expect(page.locator("#by-rotations")).to_be_hidden()
    expect(page.locator(".stage:visible")).to_contain_text("R2←R2−R1")
    page.get_by_role("button", name="Next").click()
    expect(page.locator(".stage:visible h3")).to_have_text("Step 2 of 2: clear column 3")
    expect_fit_for_phone_and_desk(page)


def test_a_student_matches_the_order_of_their_course(visit):
    page = visit("/?task=qr&system=" + quote("A = [1 2 0; 1 1 1; 2 1 0]"))
    expect(page.locator(".step:visible h3")).to_have_text("Rotation 1 of 3: rows 1 and 2")
    page.get_by_role("button", name="Rotate neighbouring rows").click()
    expect(page.locator(".step:visible h3")).to_have_text("Rotation 1 of 3: rows 2 and 3")
    expect(page.locator("#by-rotations")).to_contain_text("each row against the one above it")
    expect(page.locator(".step:visible")).to_be_in_viewport()
    expect_fit_for_phone_and_desk(page)


def test_a_task_without_rotations_opens_on_its_first_method(visit):
    page = visit("/?task=inverse&system=" + quote("A = [1 2; 3 4]"))
    expect(page.locator(".method:visible h2")).to_have_text("Elimination, as by hand")
    page.get_by_role("button", name="By the adjugate").click()
    expect(page.locator(".method:visible h2")).to_have_text("The adjugate over the determinant")


@pytest.mark.parametrize("task", ["determinant", "null_space", "eigenvalues"])
def test_the_working_of_a_task_fits_any_screen(visit, task):
    page = visit(f"/?task={task}&system=" + quote("A = [1 2 3; 4 5 6; 7 8 9]"))
    expect(page.locator(".method:visible")).to_have_count(1)
    expect_fit_for_phone_and_desk(page)


def test_the_comparison_leads_to_the_elimination(visit):
    page = visit("/?system=2x%2By%3D3,x-y%3D0&include=comparison")
    page.get_by_role("link", name="the elimination").click()
    expect(page.locator("#by-elimination")).to_be_focused()


def test_without_scripts_both_are_shown(visit):
    page = visit(java_script_enabled=False)
    page.fill("#system", SYSTEM)
    page.click("#solve")
    expect(page.locator(".method:visible h2")).to_have_text(["Every rotation", "Elimination, as by hand"])


@pytest.mark.parametrize("system", ["(4+3j)x - 2j y = 10\n-2j x + (3-j)y = 0", "sqrt(2)x + y = 1\nx - y = 3"])
def test_an_answer_and_its_check_wrap_on_a_phone(visit, system):
    page = visit("/?system=" + quote(system), viewport={"width": 375, "height": 800})
    page.click("#check summary")
    hidden = page.locator("#answer .result, #check .formulas").evaluate_all(
        "all => all.map(e => e.scrollWidth - e.clientWidth)"
    )
    assert hidden == [0, 0]
