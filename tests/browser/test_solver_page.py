import json
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.actions import SOLVE, TEXT, cells, copied, expect_answer, hold_requests, paste, solve, wait_for


def test_typing_and_the_share_link(visit):
    page = visit()
    page.get_by_text("Options").click()
    page.get_by_label("Determinant").check()
    solve(page, TEXT)
    expect_answer(page, "x=2y=−1")
    assert copied(page, "Copy the link") == page.url
    shared = visit(page.url)
    expect_answer(shared, "x=2y=−1")
    expect(shared.locator("#system")).to_have_value(TEXT)
    expect(shared.locator("#answer")).to_contain_text("detA=−7")
    solve(page, "x = 9")
    expect_answer(page, "x=9")
    page.go_back()
    expect_answer(page, "x=2y=−1")


def test_the_grid_by_keyboard(visit):
    page = visit()
    page.get_by_role("button", name="Grid").press("Enter")
    expect(page.get_by_label("Row 1, x1")).to_have_attribute("placeholder", "0")
    for key in [
        "2",
        "Enter",
        "Enter",
        "Tab",
        "1",
        "ArrowDown",
        "6",
        "Home",
        "ArrowLeft",
        "ArrowLeft",
        "3",
        "ArrowDown",
    ]:
        page.keyboard.press(key)
    page.keyboard.press("ArrowRight")
    page.keyboard.type("1 1/2")
    page.keyboard.press("Tab")
    page.keyboard.type("3")
    assert cells(page) == [["2", "", "", "1"], ["", "3", "", "6"], ["", "", "1 1/2", "3"]]
    for name in ("Fewer unknowns", "Fewer equations", "More equations", "More unknowns"):
        page.get_by_role("button", name=name).click()
    page.get_by_label("Row 3, b").press("Enter")
    expect_answer(page, "x1=12=0.5x2=2x3=2")
    page.get_by_role("button", name="Text").click()
    expect(page.locator("#system")).to_have_value('2\t0\t0\t|\t1\n0\t3\t0\t|\t6\n0\t0\t"1 1/2"\t|\t3')


def test_pasting_into_the_grid(visit):
    page = visit()
    page.get_by_role("button", name="Grid").click()
    paste(page, "Row 1, x1", "2\t1\t3\r\n1\t-3\t5\r\n")
    assert cells(page) == [["2", "1", "3"], ["1", "-3", "5"]]
    paste(page, "Row 2, x2", "7\t8\n9\t1,5")
    assert cells(page) == [["2", "1", "3"], ["1", "7", "8"], ["", "9", "1,5"]]
    paste(page, "Row 1, x1", "u\tv\ttotal\n1\t0\t4\n0\t2\t6")
    expect(page.get_by_label("Row 2, v")).to_have_value("2")
    page.get_by_role("button", name="Solve", exact=True).click()
    expect_answer(page, "u=4v=3")


def test_an_error_points_at_its_place_and_keeps_the_text(visit):
    page = visit()
    solve(page, "1 2 3\n4 5o 6")
    expect(page.get_by_role("alert")).to_contain_text("Line 2, column 3: “5o”")
    assert page.evaluate("[system.value, system.selectionStart, system.selectionEnd]") == ["1 2 3\n4 5o 6", 8, 10]
    page.fill("#system", TEXT)
    page.get_by_role("button", name="Grid").click()
    for label, typed in (("Row 2, b", "5o"), ("Row 1, y", "2l"), ("Row 1, x", "load")):
        page.get_by_label(label).fill(typed)
        page.keyboard.press("Control+Enter")
        expect(page.get_by_role("alert")).to_contain_text(f"{label}: “{typed}”")
        expect(page.get_by_label(label)).to_be_focused()


def test_remedies_are_at_hand(visit):
    page = visit()
    solve(page, "1,234\t2468")
    page.get_by_role("button", name="Decimal point").click()
    expect_answer(page, "x1=2")
    solve(page, "1 3 | 3\n0.3333333333333333 1 | 1")
    page.get_by_role("button", name="6 digits").click()
    expect(page.locator("#answer h2")).to_have_text("Infinitely many solutions")
    assert "rank_tolerance=1e-06" in page.url


def test_choosing_and_dropping_files(visit):
    page = visit()
    page.get_by_text("From a file").click()
    page.set_input_files("#a", {"name": "s.csv", "mimeType": "text/csv", "buffer": b"u,v,b\n2,1,3\n1,-3,5"})
    expect_answer(page, "u=2v=−1")
    expect_answer(visit(page.url), "u=2v=−1")
    transfer = page.evaluate_handle(
        """() => { const all = new DataTransfer();
        all.items.add(new File(["8"], "b.txt")); all.items.add(new File(["2"], "A.txt")); return all; }"""
    )
    page.dispatch_event("#system", "drop", {"dataTransfer": transfer})
    expect_answer(page, "x1=4")
    solve(page, TEXT)
    expect_answer(page, "x=2y=−1")


def test_long_work_shows_that_it_is_under_way(visit):
    page = visit()
    held = hold_requests(page, SOLVE)
    solve(page, TEXT)
    expect(page.locator("#status")).to_have_text("Solving…")
    wait_for(page, held, 1)
    held[0].continue_()
    expect(page.locator("#status")).to_have_text("One solution.")


def test_a_system_too_long_for_a_link_downloads(visit):
    page, text = visit(), "\n".join(f"x{k} = {k}" for k in range(1, 700))
    solve(page, text)
    expect(page.locator("#exports")).to_contain_text("too long for a link")
    with page.expect_download() as download:
        page.get_by_role("button", name="Problem file").click()
    assert json.loads(Path(download.value.path()).read_text())["text"] == text


def test_stepping(visit):
    page = visit()
    page.get_by_role("link", name="4 by 4").click()
    shown = page.locator(".step:visible h3")
    expect(shown).to_have_text(["Rotation 1 of 5: rows 1 and 2"])
    expect(page.locator(".step:visible")).to_contain_text("c=fr=35")
    for name in ("Next", "Next", "Back"):
        page.get_by_role("button", name=name).press("Enter")
    expect(shown).to_have_text(["Rotation 2 of 5: rows 1 and 4"])
    page.emulate_media(media="print")
    expect(shown).to_have_count(5)
    expect(page.locator("form")).to_be_hidden()
    page.emulate_media(media="screen")
    page.get_by_role("button", name="Show all").click()
    expect(shown).to_have_count(5)


def test_without_scripts(visit):
    page = visit(java_script_enabled=False)
    page.fill("#system", "1,234\t2468\n1\t2")
    page.get_by_role("button", name="Solve", exact=True).click()
    page.get_by_role("button", name="Decimal point").click()
    expect_answer(page, "x1=2")
    expect(page.locator(".step")).to_be_visible()
    page.get_by_text("From a file").click()
    page.set_input_files("#a", {"name": "s.txt", "mimeType": "text/plain", "buffer": TEXT.encode()})
    page.get_by_role("button", name="Solve", exact=True).click()
    expect_answer(page, "x=2y=−1")
