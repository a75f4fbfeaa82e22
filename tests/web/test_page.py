"""The page as the server renders it."""

import html
import io
import random
import re
from itertools import chain
from urllib.parse import parse_qs, urlencode

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.limits import DEFAULT_LIMITS
from app.render.exports import FORMATS
from app.web.pages.examples import EXAMPLES
from app.web.pages.page import PAGE, solve_page
from app.web.service.jobs import Call
from tests.server import ROOT

EXTRAS = ["qr", "comparison", "inverse", "determinant"]
ENTRIES = ["0", "0", "1", "-1", "2", "1/3", "-0.7", "1e-200", "1e200", "1.7e308", "sqrt(2)", "2-i", "7^90"]


def rendered(**fields):
    reply = PAGE(Call(urlencode(fields, doseq=True).encode()), DEFAULT_LIMITS)
    return reply.status, reply.body.decode()


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


@pytest.mark.parametrize("example", [*chain(*EXAMPLES.values())], ids=lambda example: example.name)
def test_every_example_has_steps_or_cases_and_no_question(example):
    status, page = rendered(system=example.text, **example.options)
    working = 'class="method"' if "task" in example.options else 'class="(step|case)"'
    working = 'id="constraints-read"' if "constraints" in example.options or "±" in example.text else working
    assert status == 200 and re.search(working, page) and "notice question" not in page


@given(st.integers(0, 2**32))
def test_any_small_problem_renders_or_is_refused(seed):
    rng = random.Random(seed)
    m, n, k, entries = rng.randint(1, 4), rng.randint(1, 4), rng.choice([1, 1, 2]), rng.sample(ENTRIES, 4)

    def matrix(rows, columns):
        return "[" + "; ".join(", ".join(rng.choices(entries, k=columns)) for _ in range(rows)) + "]"

    ending = rng.choice(["", "", "", "A X = b", "X' A' = b'", "A X b' b = 2b", "A X + A X b' b = b"])
    fields = {
        "system": f"A = {matrix(m, n)}\nb = {matrix(m, k)}\n{ending}",
        "include": rng.sample(EXTRAS, rng.randint(0, 4)),
        "exact": rng.choice(["", "false"]),
        "show": rng.choice(["", "decimals"]),
        "convention": rng.choice(["", "lapack"]),
        "rank_tolerance": rng.choice(["", "", "", "1e-3"]),
    }
    try:
        page = solve_page(Call(urlencode(fields, doseq=True).encode()), DEFAULT_LIMITS).body.decode()
    except ValueError as refusal:
        assert getattr(refusal, "code", None) == "out_of_range", fields
    else:
        assert not re.search(r"\b(nan|inf|None)\b", page), fields


def test_the_three_verdicts():
    assert "One solution Fractions Decimals x = 1 3 ≈ 0.333333 The answer is exact." in words(
        rendered(system="3x = 1")[1]
    )
    assert "x = 3 − 2 y y is free" in words(rendered(system="x + 2y = 3")[1])
    fit = words(rendered(system="x = 1, x = 2")[1])
    assert "No exact solution" in fit and "best fit" in fit and "− 0.5 0.5" in fit


def test_typed_text_stays_text_and_survives_an_error():
    text = "\n</textarea><script>alert(1)</script> 1 2\n3 5o"
    status, page = rendered(system=text, rank_tolerance='"><b>', include="qr")
    assert status == 422 and "<script>alert" not in page and "<b>" not in page
    assert html.unescape(re.search(r"<textarea.*?>\n(.*)</textarea>", page, re.S)[1]) == text
    assert 'value="qr" checked' in page
    status, page = rendered(system="<img src=x>,<i>y,b\n1,2,3\n4,5,7", include="comparison")
    assert status == 200 and "<img src=x>" not in page and "<i>y" not in page


def test_a_large_system_has_a_small_page_and_whole_downloads(server):
    a, file = np.random.default_rng(1).normal(size=(300, 301)), io.BytesIO()
    np.save(file, a)
    page = server.client.post("/", files={"a": file.getvalue()}).text
    assert len(page) < 100_000 and "too long for a link" in page and "90,000 nonzero entries of A" in page
    downloads = {
        kind: server.client.post("/", files={"a": file.getvalue()}, data={"download": kind}) for kind in FORMATS
    }
    assert all(each.headers["content-disposition"].startswith("attachment") for each in downloads.values())
    assert sum(not line.startswith("#") for line in downloads["csv"].text.splitlines()) == 301
    again = server.client.post("/api/v1/solve/file", files={"a": downloads["problem"].content})
    assert again.json() == downloads["json"].json() | {"skipped": []}  # A problem file holds a text.


def test_what_users_stored_in_version_1_still_opens(server):
    """These two files never change. A new version of a format gets new files beside them."""
    link = (ROOT / "tests/stored/link-1.txt").read_text().strip()
    page = words(server.client.get(link).text)
    assert "x = 2 y = − 1" in page and "det A ≈ − 4.5" in page and "r = − f" in page
    reply = server.client.post("/api/v1/solve/file", files={"a": (ROOT / "tests/stored/problem-1.json").read_bytes()})
    assert (reply.json()["exact"]["x"], reply.json()["exact"]["determinant"]) == (["2", "-1"], "-9/2")


def test_our_scripts_and_styles_are_small():
    assert sum(path.stat().st_size for path in (ROOT / "static").iterdir()) < 100_000


def test_the_comparison_marks_no_right_digit_of_a_transposed_system():
    page = rendered(system="A = [1 0; 0 2]\nB = [1 4; 3 8]\nX A = B", include="comparison")[1]
    assert re.findall(r"<td><code>(.*?)</code>", page) == ["1.00000000000000"] * 4


def test_a_draft_leaves_much_work_to_solve():
    fields = {"system": "A = eye(150)\nb = ones(150, 1)", "fragment": "1"}
    assert rendered(**fields, draft="1")[0] == 204
    assert "One solution" in rendered(**fields)[1]


def test_an_empty_draft_is_no_error():
    page = rendered(system=" ", fragment="1", draft="1")[1]
    assert 'class="empty"' in page
    assert "refusal" not in page


@pytest.mark.parametrize(
    ("system", "latex", "shown"),
    [
        ("(1+2j) x = 1/3", r"\frac{1}{15} - \frac{2}{15}j", "1 + 2 j"),
        ("k x + j y = 1\nx + k y = 2j", "k & j", "k j"),
        ("x + j y = 1\nj x - y = j", "j & -1", "it is j × (1)"),
        ("x + j y = 1\nx + j y = 2j", "2j", "(1+2j) × (1) + (−1−2j) × (2) gives 0 = 5"),
    ],
)
def test_who_typed_j_gets_no_i(system, latex, shown):
    assert latex in rendered(system=system, download="latex")[1]
    page = words(re.sub("(?s)<form.*</form>|<pre.*?</pre>", "", rendered(system=system)[1]))
    assert shown in page and not re.search(r"(?<![a-z])i\b", page)


def test_the_link_of_an_upload_keeps_its_j(server):
    page = server.client.post("/", files={"a": b"4+3j,-2j,10\n0+1j,3-1j,0"}).text
    link = html.unescape(re.search(r'data-link="\.(.*?)"', page)[1])
    assert parse_qs(link[2:])["system"] == ["4+3j\t-2j\t|\t10\nj\t3-j\t|\t0"]
    answers = [re.search('(?s)"Solution">(.*?)</div>', each)[1] for each in (page, server.client.get(link).text)]
    assert answers[0] == answers[1] and "<mi>j</mi>" in answers[0]


def test_the_given_matrices_come_in_order_and_as_they_were_typed():
    latex = rendered(system="A = [1/2 0; 0 1]\nB = [1 2; 3 4]\nX A = B", download="latex")[1]
    assert re.findall(r"(\w) = \\begin", latex) == ["A", "B", "X"] and r"\frac{1}{2} & 0" in latex
    assert "0.5 & 0" in rendered(system="0.5 0 | 1\n0 1 | 1", download="latex")[1]


def test_a_fraction_beside_a_root_stays_a_fraction():
    assert r"\sqrt{2} & \frac{1}{2}" in rendered(system="sqrt(2) 1/2 | 1\n0 1 | 1", download="latex")[1]


@pytest.mark.parametrize(
    ("equation", "origin", "last"),
    [
        ("A X = B", "one column of X", "= 2"),
        ("2 A X = B", "one column of X", "= 1"),
        ("A X' = B", "one row of X", "= 2"),
        ("X A = B", "transposed equation. Its unknowns y are one row of X", "= − 6"),
        ("X' A = B", "transposed equation. Its unknowns y are one column of X", "= − 6"),
        ("A X + X A = B", "the entries of X, row by row", "= − 1"),
    ],
)
def test_the_steps_of_a_matrix_equation_say_what_they_solve_for(equation, origin, last):
    page = rendered(system=f"A = [1 0; 2 1]\nB = [2 4; 6 8]\n{equation}")[1]
    assert origin in words(page)
    assert f"y 1 {last} y 2" in words(page.partition("The answer by elimination")[2])


def test_elimination_is_shown_while_its_rows_fit_a_line():
    page = rendered(system="1e-20 x + y = 1\nx + y = 2", include="comparison")[1]
    assert "Follow the elimination" in page and "9" * 20 in page.partition("The answer by elimination")[2]
    page = rendered(system="1e-90 x + y = 1\nx + y = 2")[1]
    assert ">By elimination<" not in page and "Elimination is not shown" in page


def test_an_equation_is_shown_rearranged_only_if_that_changes_it():
    pages = [rendered(system=f"A = [1 2; 3 4]\n{equation}")[1] for equation in ("A X + X A = A", "A X = A - X A")]
    assert ["With the unknown on the left" in page for page in pages] == [False, True]


def test_the_answer_and_the_evidence_agree_on_the_digits_lost():
    page = words(rendered(system="1 0 | 1\n0 2e-5 | 1", exact="false")[1].partition('id="exports"')[0])
    assert re.findall(r"can cost (.*?)\.", page) == ["about 5 digits"] * 2


def test_the_text_is_shown_with_what_was_passed_over():
    _, page = rendered(system="Prices & <i>costs</i>, by week\r\n2 1 3\r\n1 -3 5")
    assert '<span class="skipped">Prices &amp; &lt;i&gt;costs&lt;/i&gt;, by week</span><b>\n2 1 3\n1 -3 5</b>' in page
    assert 'id="typed"' not in rendered(system="2 1 3\n1 -3 5")[1]
