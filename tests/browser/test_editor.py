"""The editor's one state: it outlasts a reload and Back, its views agree, and a change can be undone."""

import os
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.actions import SOLVE, TEXT, cells, expect_answer, hold_requests, paste, press, solve, wait_for


def drop(page, **files):
    transfer = page.evaluate_handle(
        """files => { const all = new DataTransfer();
        for (const [name, text] of Object.entries(files)) all.items.add(new File([text], name));
        return all; }""",
        files,
    )
    page.dispatch_event("#system", "drop", {"dataTransfer": transfer})


def test_a_draft_outlasts_a_reload_and_back(visit):
    page, typo = visit(), "x + y = 3\nx - = ("
    solve(page, TEXT)
    expect_answer(page, "x=2y=−1")
    page.fill("#system", typo)
    page.get_by_text("Options", exact=True).click()
    page.fill("#rank_tolerance", "1e-6")
    page.reload()
    expect(page.locator("#system")).to_have_value(typo)
    expect(page.locator("#error .unfinished")).to_contain_text("Line 2")
    page.goto("/rotations")
    page.go_back()
    expect(page.locator("#rank_tolerance")).to_have_value("1e-6")
    page.go_back()
    expect(page.locator("#system")).to_have_value(TEXT)
    expect(page.locator("#rank_tolerance")).to_have_value("")
    page.go_forward()
    expect(page.locator("#system")).to_have_value(typo)


def test_the_answer_is_in_sight_on_a_phone(visit):
    page = visit(viewport={"width": 375, "height": 420})
    page.fill("#system", TEXT)
    expect(page.locator("#glance .result")).to_be_in_viewport(ratio=1)
    assert "".join(page.text_content("#glance .result").split()) == "x=2y=−1"
    page.click("#glance")
    expect(page.locator("#answer h2")).to_be_in_viewport()
    expect(page.locator("#glance")).to_be_hidden()


def test_a_cell_is_one_entry(visit):
    page = visit("/?system=2x%3D4")
    press(page, "Grid")
    for a, b, x in (("0,5", "2", "4"), ("1 1/2", "9", "6"), ("3 -1", "10", "5")):
        page.get_by_label("Row 1, x").fill(a)
        page.get_by_label("Row 1, b").fill(b)
        expect_answer(page, f"x={x}")
    page.get_by_label("Row 1, x").fill("k -1")
    for b, x in (("1 1/2", "3"), ("0,5", "1")):
        page.get_by_label("Row 1, b").fill(b)
        expect(page.locator("#answer:not(.stale) h2")).to_have_text("2 cases for k")
        valued = visit(page.url + "&values=k%3D3/2")
        expect_answer(valued, f"x={x}")


def test_a_paste_fills_from_its_cell_and_can_be_undone(visit):
    page, before = visit(), [["1", "2", "3"], ["4", "5", "6"]]
    page.fill("#system", "1 2 3\n4 5 6")
    press(page, "Grid")
    for block in ("7 8\n9 k", "[7, 8; 9, k]", "7\t8\n9\tk"):
        paste(page, "Row 1, x2", block)
        assert cells(page) == [["1", "7", "8"], ["4", "9", "k"]]
        page.keyboard.press("Control+z")
        assert cells(page) == before
    page.keyboard.press("Control+Shift+z")
    assert cells(page)[1] == ["4", "9", "k"]
    press(page, "Undo")
    assert (cells(page), page.input_value("#system")) == (before, "1 2 3\n4 5 6")


def test_the_grid_keeps_names_parameters_and_view(visit):
    page = visit()
    solve(page, "e u_a + v = 3\nv = 1")
    page.click("#error [name=choose]")
    expect(page.locator("#status")).to_have_text("2 cases for e.")
    press(page, "Grid")
    page.get_by_label("Row 1, b").fill("7")
    page.click("#solve")
    expect(page.locator("#status")).to_have_text("2 cases for e.")
    page.reload()
    expect(page.get_by_label("Row 1, u_a")).to_have_value("e")
    expect(page.locator("#grid")).to_be_visible()
    page.get_by_label("e =").fill("2")
    press(page, "Solve with this value")
    expect_answer(page, "ua=3v=1")
    expect(page.locator("#grid")).to_be_visible()


def test_files_find_their_places(visit):
    page, matrix = visit(), "2 0\n0 4"
    drop(page, loads="2\n8", stiffness=matrix)
    expect_answer(page, "x1=1x2=2")
    drop(page, wind="6\n4")
    expect_answer(page, "x1=3x2=1")
    expect(page.locator("#chosen")).to_have_text("A: stiffness, b: wind")
    drop(page, whole=TEXT)
    expect_answer(page, "x=2y=−1")
    expect(page.locator("#chosen")).to_have_text("whole")
    press(page, "Undo")
    page.reload()
    expect(page.locator("#chosen")).to_contain_text("b: wind")
    expect_answer(page, "x1=3x2=1")
    press(page, "Remove the file for the system")
    expect(page.locator("#status")).to_have_text("Add the file for A.")
    drop(page, softer="1 0\n0 1")
    expect_answer(page, "x1=6x2=4")


def test_a_file_that_changed_is_asked_for_again(visit, tmp_path):
    page, path = visit(), tmp_path / "s.txt"
    path.write_text("x = 1")
    page.set_input_files("#a", path)
    expect_answer(page, "x=1")
    path.write_text("x = 22")
    os.utime(path, (0, 1e9))
    page.click("#solve")
    expect(page.get_by_role("alert")).to_contain_text("Choose the file again")
    page.set_input_files("#a", path)
    expect_answer(page, "x=22")


def test_an_upload_keeps_its_names_and_its_download_shows_progress(visit):
    page, names = visit(), ["Price ($)", "2nd, net"]
    drop(page, table='Price ($),"2nd, net",total\n1,0,4\n0,2,6')
    expect(page.locator("#status")).to_have_text("One solution.")
    shared = visit(page.url)
    for name in names:
        expect(shared.locator("#answer .result")).to_contain_text(name)
    held = hold_requests(page, SOLVE)
    page.click("label[for=format-problem]")
    page.get_by_role("link", name="Download Problem file").click()
    expect(page.locator("#exports #progress")).to_be_in_viewport()
    wait_for(page, held, 1)
    with page.expect_download() as download:
        held[0].continue_()
    assert all(name in Path(download.value.path()).read_text() for name in names)
