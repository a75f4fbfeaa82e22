import json
import re
from html import unescape
from urllib.parse import parse_qs

from markdown_it import MarkdownIt

from app.options import Options
from app.pipeline import answer
from app.reading import read
from app.web.pages.help import _with_served_links, help_page
from tests.server import ROOT

SOURCE = (ROOT / "docs/input.md").read_text()
LINKS = [unescape(link) for link in re.findall(r'<a href="(.*?)"', help_page())]
EXAMPLES = {parse_qs(link[3:])["system"][0]: link[1:] for link in LINKS if link.startswith("./?")}


def test_every_example_is_a_link():
    blocks = re.findall(r"```\w+\n(.*?)\n```", SOURCE, re.S)
    assert blocks
    blocks = [json.loads(each)["text"] if each.startswith('{"text"') else each for each in blocks]
    assert {*blocks, "2,,3\n1,-3,5", "x = 2½", "[1 h 4; 3 6 8]"} <= EXAMPLES.keys()


def test_the_link_of_an_entry_gives_the_value_beside_it():
    linked = re.findall(r'<td><a href="\./\?(.*?)">.*\n<td><code>([-\d/]+)</code>', help_page())
    assert {"3/2", "2401/2"} <= {value for _, value in linked}
    for link, value in linked:
        assert list(map(str, answer(read(parse_qs(link)["system"][0]), Options()).exact.x)) == [value]


def test_programs_come_last():
    assert "API" not in SOURCE.partition("\n## ")[0]


def test_an_example_of_a_task_sets_it():
    assert parse_qs(EXAMPLES["[a b; c d]"][2:])["task"] == ["determinant"]


def test_examples_are_solved_unless_they_show_a_question_or_a_refusal(server):
    unsolved = SOURCE.partition("## What is asked")[2].replace("⏎", "\n")
    refused = [text for text, link in EXAMPLES.items() if server.client.get(link).status_code != 200]
    assert "1 5o 3" in refused
    assert [text for text in refused if f"`{text}`" not in unsolved] == []


def test_no_link_dangles(server):
    page = server.client.get("/help").text
    for link in set(LINKS) - {"." + each for each in EXAMPLES.values()}:
        assert f'id="{link[1:]}"' in page if link.startswith("#") else server.client.get("/" + link).status_code == 200


def test_a_link_to_a_page_that_is_not_served_becomes_words():
    markdown = MarkdownIt()
    tokens = markdown.parseInline("[a](method.md#rank) [b](api.md#fits) [c](#files)")[0].children
    html = markdown.renderer.renderInline(list(_with_served_links(tokens)), markdown.options, {})
    assert html == 'a <a href="docs">b</a> <a href="#files">c</a>'
