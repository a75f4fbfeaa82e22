"""What the server's own process does: small systems of plain numbers, and refusals that cost little."""

import json

import httpx
import pytest

from app.errors import TooLarge
from app.web.api.plain import is_plain
from app.web.forms import read_form, short_fields
from app.web.pages import page
from app.web.service.jobs import Call

SMALL = {"a": [[2, 1], [1, -3]], "b": [3, 5]}
STOPPED = TooLarge("The work was stopped.", code="timeout")


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"exact": True, "prove": False},
        {"rank_tolerance": 1e-6},
        {"b": [[0.30000000000000004, 1e-19], [-(2**63), 1e19]]},
        {"a": [[1] * 12] * 12, "b": [1] * 12},
    ],
)
def test_plain_requests(fields):
    assert is_plain(json.dumps(SMALL | fields).encode())


@pytest.mark.parametrize(
    "fields",
    [
        *({"b": [1, entry]} for entry in ("1", "9^9^9", {"re": 1}, True, None, 10**24, 1e308, 1e-308, 1e-20, [[1]])),
        {"a": [[1]] * 13},
        {"a": [[1] * 13]},
        {"b": [[1] * 13]},
        {"a": {"shape": [10**6, 10**6], "rows": [0], "cols": [0], "values": [1]}},
        {"include": ["steps"]},
        {"task": "eigenvalues"},
        {"values": ["k=9^9^9"]},
        {"text": "x = 1"},
    ],
)
def test_requests_for_a_worker(fields):
    assert not is_plain(json.dumps(SMALL | fields).encode())


@pytest.mark.parametrize("body", [b"", b"[" * 9000, b'{"\xff": 1}', b'{"a": [[1E-00300]], "b": [1]}'])
def test_odd_bodies_go_to_a_worker(body):
    assert not is_plain(body)


def submitted(fields, files=None):
    request = httpx.Request("POST", "http://givens.test/", data=fields, files=files)
    return Call(request.read(), request.headers["content-type"])


@pytest.mark.parametrize("files", [None, {"b": ("b.csv", b"1")}])
@pytest.mark.parametrize("order", [1, -1])
def test_only_the_short_fields_are_decoded(files, order):
    fields = dict([("system", "1,2\n" * 1000), ("model", "y = a & b"), ("exact", "true")][::order])
    call, left_out = short_fields(submitted(fields, files), 1000)
    form = read_form(call)
    assert left_out == {"system"} and len(call.body) <= 1000
    assert dict(form.pairs) == {"model": "y = a & b", "exact": "true"} and form.files.keys() == (files or {}).keys()


def test_a_stopped_page_keeps_what_was_typed_beside_a_large_file(monkeypatch):
    monkeypatch.setattr(page, "headings_in", None)
    answers = {"about": "files:0123", "given": [{"label": "Commas", "fields": {"decimal": [","]}}]}
    fields = {"system": "7x = 91", "model": "y = a + b t", "answers": json.dumps(answers)}
    reply = page.PAGE.brief_refusal(STOPPED, submitted(fields, {"a": ("a.csv", b"1,2\n" * 100_000)}))
    html = reply.body.decode()
    assert reply.status == 413 and "Back button" not in html
    assert all(kept in html for kept in ("7x = 91</textarea>", 'value="y = a + b t"', "files:0123", "Commas"))


@pytest.mark.parametrize(
    ("fields", "status", "says_so"), [({}, 413, True), ({"fragment": "1"}, 200, False), ({"draft": "1"}, 204, False)]
)
def test_a_stopped_page_says_when_it_lacks_the_text(fields, status, says_so):
    reply = page.PAGE.brief_refusal(STOPPED, submitted({"system": "1 2\n" * 100_000} | fields))
    assert (reply.status, b"Back button" in reply.body) == (status, says_so) and len(reply.body) < 50_000
