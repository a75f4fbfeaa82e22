"""What the browser tests do to a page, and expect of it."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.server import wait_until

TEXT = "2x + y = 3\nx - 3y = 5"
DRAFT, SOLVE = "fetch", "xhr"
"""The kinds of request that the page makes."""


def expect_answer(page, text):
    """Compare the typeset answer, without its spaces."""
    expect(page.locator("#answer .result")).to_have_text(
        re.compile(r"^\s*" + r"\s*".join(map(re.escape, text)) + r"\s*$")
    )


def solve(page, text):
    page.fill("#system", text)
    page.keyboard.press("Control+Enter")


def cells(page):
    return page.locator("#grid tbody tr").evaluate_all(
        "rows => rows.map(r => [...r.cells].map(c => c.firstChild.value))"
    )


def paste(page, label, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.get_by_label(label, exact=True).focus()
    page.keyboard.press("ControlOrMeta+V")


def press(page, label):
    page.get_by_role("button", name=label).click()


def expect_accessible(page):
    violations = Axe().run(page).response["violations"]
    assert [(each["id"], [node["html"][:120] for node in each["nodes"]]) for each in violations] == []


def expect_fit_for_phone_and_desk(page):
    for scheme, width in (("light", 360), ("dark", 1280)):
        page.emulate_media(color_scheme=scheme)
        page.set_viewport_size({"width": width, "height": 800})
        page.evaluate("document.getAnimations().forEach(each => each.cancel())")
        expect_accessible(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def copied(page, label):
    """Press a button that copies, and return the clipboard. The button says "Copied" too briefly to poll for it."""
    button = page.get_by_role("button", name=label)
    button.hover()
    said = button.evaluate(
        """button => new Promise(done => {
            new MutationObserver(() => done(button.textContent)).observe(button, { childList: true });
            button.click();
        })"""
    )
    assert said == "Copied"
    return page.evaluate("navigator.clipboard.readText()")


def hold_requests(page, kind):
    held = []
    page.route("**/", lambda route: held.append(route) if route.request.resource_type == kind else route.continue_())
    return held


def wait_for(page, held, count):
    """Playwright hands over requests only while it is being called."""
    wait_until(lambda: page.evaluate("true") and len(held) >= count)
    assert len(held) == count
