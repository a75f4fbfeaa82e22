"""The page of help: docs/input.md, with a link from each example to its solution."""

import json
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any
from urllib.parse import urlencode

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

from app.options import TASK_NAMES
from app.web.forms import as_fields
from app.web.pages.assets import ROOT, templates

SYSTEMS = {"Text": "{}", "Entry": "x = {}", "Matrix": "{}"}
"""The headings of the columns that hold examples, and the system that shows each. A matrix has its task beside it."""
SERVED = {"api.md": "docs"}
"""The pages of the manual that the service has a counterpart of. A link to any other is left as plain words."""


@cache
def help_page() -> str:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse((ROOT / "docs" / "input.md").read_text(encoding="utf-8"))
    sections = _name_sections(tokens)
    _link_cells(tokens)
    for token in tokens:
        token.children = token.children and list(_with_served_links(token.children))
    shown = [_example(token.content) if token.type == "fence" else token for token in tokens]
    body = Markup(markdown.renderer.render(shown, markdown.options, {}))
    return templates.get_template("help.html").render(body=body, sections=sections)


def _name_sections(tokens: list[Token]) -> dict[str, str]:
    """Give each section the anchor that it has in the manual, and return the titles by anchor."""
    sections = {}
    for opening, title in pairwise(tokens):
        if opening.type == "heading_open" and opening.tag == "h2":
            anchor = title.content.lower().replace(" ", "-")
            opening.attrSet("id", anchor)
            sections[anchor] = title.content
    return sections


def _link_cells(tokens: list[Token]) -> None:
    """Link the first cell of each row, in the tables of examples."""
    system = None
    for row, cell, content, beside in zip(tokens, tokens[1:], tokens[2:], tokens[5:], strict=False):
        if row.type != "tr_open" or not content.children:
            continue
        if cell.type == "th_open":
            system = SYSTEMS.get(content.content)
        elif system:
            href = _solving(system.format(content.children[0].content), beside.content.strip("`"))
            link = Token("link_open", "a", 1, attrs={"href": href})
            content.children = [link, *content.children, Token("link_close", "a", -1)]


def _with_served_links(tokens: list[Token]) -> Iterator[Token]:
    is_dangling = False
    for token in tokens:
        if token.type == "link_open":
            page = str(token.attrs["href"]).partition("#")[0]
            is_dangling = page not in SERVED and bool(page) and not page.startswith(("./?", "https://"))
            token.attrs["href"] = SERVED.get(page, token.attrs["href"])
        if not (is_dangling and token.tag == "a"):
            yield token


def _example(text: str) -> Token:
    html = Markup('<div class="example"><pre>{}</pre><a href="{}">Solve this</a></div>\n')
    text = text.rstrip()
    href = _requesting(json.loads(text)) if text.startswith('{"text"') else _solving(text)
    return Token("html_block", "", 0, content=str(html.format(text, href)))


def _requesting(request: dict[str, Any]) -> str:
    """An example with options is written as a request. Its link puts each in its control."""
    fields = as_fields({"system" if name == "text" else name: value for name, value in request.items()})
    return "./?" + urlencode(fields, doseq=True)


def _solving(text: str, task: str = "") -> str:
    return "./?" + urlencode({"system": text.replace("⏎", "\n")} | ({"task": task} if task in TASK_NAMES else {}))
