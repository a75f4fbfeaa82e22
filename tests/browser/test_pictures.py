from urllib.parse import quote

from playwright.sync_api import expect

from tests.browser.actions import expect_fit_for_phone_and_desk

PLANES = "/?system=" + quote("x + 2y + 3z = 6\n4x + 5y + 6z = 15\n7x + 8y + 9z = 24")
SHAPES = "svg => [...svg.children].map(each => each.dataset.part)"


def test_planes_turn_by_key_and_pointer_and_come_back_in_the_servers_order(visit):
    page = visit()
    page.fill("#system", "x + y + z = 6\nx - y = 1\ny + 3z = 2")
    svg = page.locator(".planes > svg[tabindex]")
    expect(page.locator(".planes .key")).to_contain_text("(3) y + 3z = 2")
    first, yaw = svg.evaluate(SHAPES), svg.get_attribute("data-yaw")
    svg.press("ArrowLeft")
    expect(svg).not_to_have_attribute("data-yaw", yaw)
    svg.press("ArrowRight")
    assert svg.evaluate(SHAPES) == first
    svg.drag_to(svg, source_position={"x": 20, "y": 99}, target_position={"x": 260, "y": 99})
    assert svg.evaluate(SHAPES) != first


def test_the_labels_of_planes_keep_clear_from_every_side(visit):
    svg = visit(PLANES).locator(".planes > svg[tabindex]")
    overlaps = """svg => Array.from({ length: 52 }).flatMap(() => {
        svg.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
        const shown = [...svg.querySelectorAll("text[visibility=visible]")];
        const at = text => [text.x, text.y].map(each => each.baseVal[0].value);
        const touch = (p, q) => at(p).every((value, k) => Math.abs(value - at(q)[k]) < 12);
        return shown.filter(p => shown.some(q => p !== q && touch(p, q))).map(p => p.textContent);
    })"""
    assert svg.evaluate(overlaps) == []
    expect(svg.locator(".tag:visible")).to_have_text(["(1)", "(2)", "(3)"])


def test_a_finger_that_scrolls_leaves_the_planes_as_they_were(visit):
    page = visit(PLANES)
    svg = page.locator(".planes > svg[tabindex]")
    yaw = svg.get_attribute("data-yaw")
    svg.hover()
    page.mouse.down()
    svg.hover(position={"x": 20, "y": 99})
    expect(svg).not_to_have_attribute("data-yaw", yaw)
    svg.dispatch_event("pointercancel")
    expect(svg).to_have_attribute("data-yaw", yaw)


def test_a_caption_with_a_formula_is_no_empty_heading(visit):
    page = visit("/?task=qr&system=3+1%0A4+2")
    expect(page.locator(".caption").first).to_have_text("The rotation G1")
    expect_fit_for_phone_and_desk(page)
