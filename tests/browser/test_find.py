"""The Find control: by itself, with the grid, in links and without scripts."""

import re

from playwright.sync_api import expect

from tests.browser.actions import cells, expect_fit_for_phone_and_desk, press, solve


def expect_shown(page, text):
    expect(page.locator("#answer:not(.stale)")).to_contain_text(re.compile(r"\s*".join(map(re.escape, text))))


def test_the_live_answer_follows_the_control_and_a_link_keeps_it(visit):
    page = visit()
    page.fill("#system", "11 2\n3 40")
    page.select_option("#task", "determinant")
    expect_shown(page, "=434")
    expect(page.locator("#hint")).to_contain_text("taken whole", use_inner_text=True)
    page.click("#options summary")
    page.select_option("#order", "adjacent")
    expect(page).to_have_url(re.compile("task=determinant&order=adjacent"))
    page.reload()
    expect_shown(page, "=434")
    assert (page.input_value("#task"), page.input_value("#order")) == ("determinant", "adjacent")


def test_a_square_block_offers_the_tasks_and_the_one_taken_outlives_an_edit(visit):
    page = visit()
    solve(page, "11 2\n3 40")
    press(page, "Find the determinant")
    expect_shown(page, "=434")
    expect(page.locator("#task")).to_have_value("determinant")
    page.fill("#system", "11 2\n3 50")
    expect_shown(page, "=544")


def test_the_grid_hides_b_for_a_task_and_keeps_it(visit):
    page = visit()
    page.fill("#system", "11x + 2y = 5\n3x + 40y = 6")
    press(page, "Grid")
    page.get_by_label("Row 1, b").fill("7")
    page.select_option("#task", "determinant")
    expect_shown(page, "=434")
    assert cells(page) == [["11", "2"], ["3", "40"]]
    expect(page.get_by_role("button", name="More right sides")).to_be_hidden()
    press(page, "Text")
    assert (page.input_value("#system"), page.input_value("#task")) == ("x\ty\n11\t2\n3\t40", "determinant")
    press(page, "Grid")
    page.select_option("#task", "")
    expect(page.locator("#answer:not(.stale) h2").first).to_contain_text("solution")
    assert cells(page) == [["11", "2", "7"], ["3", "40", "6"]]


def test_a_typed_block_is_whole_in_the_grid_once_a_task_is_chosen(visit):
    page = visit()
    page.fill("#system", "11 2\n3 40")
    press(page, "Grid")
    expect(page.get_by_label("Row 1, b")).to_have_value("2")
    page.select_option("#task", "determinant")
    page.get_by_label("Row 2, column 2").fill("k")
    expect_shown(page, "11k−6")
    expect_fit_for_phone_and_desk(page)
    press(page, "Fewer columns")
    page.get_by_label("Row 1, column 1").fill("1,5")
    assert page.input_value("#system") == '"1,5"\n3'


def test_an_example_sets_the_control_and_an_ordinary_one_resets_it(visit):
    page = visit()
    for example, task in (("QR by Givens", "qr"), ("No solution", "")):
        page.click("#examples summary")
        page.locator("#examples").get_by_role("link", name=example).click()
        expect(page.locator("#task")).to_have_value(task)
        expect(page.locator("#answer h2").first).to_be_visible()
        expect(page.locator("#examples")).not_to_have_attribute("open", "")


def test_the_control_works_without_scripts(visit):
    page = visit(java_script_enabled=False)
    page.fill("#system", "11 2\n3 40")
    page.select_option("#task", "determinant")
    page.click("#solve")
    expect_shown(page, "=434")
    expect(page.locator("#task")).to_have_value("determinant")


def test_the_factors_of_a_textbook_matrix_fit_a_phone(visit):
    page = visit("/?system=6+5+0;5+1+4;0+4+3&task=qr", viewport={"width": 390, "height": 800})
    assert page.locator("#answer .formulas.result").evaluate("box => box.scrollWidth - box.clientWidth") == 0
