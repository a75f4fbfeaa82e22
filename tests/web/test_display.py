import cmath
import html
import re

import pytest

from app.explain.digits import polar

CIRCUIT = "(3+4j) I = 10"


@pytest.fixture
def page(server):
    return lambda system, **fields: server.client.get("/", params={"system": system} | fields).text


def shown(page, label="Solution"):
    formulas = re.search(f'aria-label="{label}">(.*?)</div>', page, re.DOTALL)[1]
    return re.sub(r"<.*?>|\s", "", re.sub("(<mfrac><mn>[^<]*)", r"\1/", formulas))


@pytest.mark.parametrize(
    ("system", "show", "expected"),
    [
        ("4x = 1", "", "x=1/4=0.25"),
        ("4x = 1", "decimals", "x=0.25"),
        ("3x = 1", "decimals", "x≈0.333333333333333"),
        ("0.4x = 0.1", "", "x=0.25"),
        ("0,4;0,1", "", "x1=0.25"),
        ("0.4x = 0.1", "fractions", "x=1/4=0.25"),
        ("2/5 x = 1/10", "", "x=1/4=0.25"),
        ("4.0x = 1.0", "", "x=1/4=0.25"),
    ],
)
def test_numbers_are_written_like_the_input_unless_chosen(page, system, show, expected):
    assert shown(page(system, show=show)) == expected


@pytest.mark.parametrize(
    ("system", "expected"),
    [("x = 1 + 2j", "x=1+2j"), ("x = 1 + j2", "x=1+2j"), ("x = 1 + 2i", "x=1+2i"), ("2 i1 = 4j", "i1=2j")],
)
def test_the_unit_is_the_one_that_was_typed(page, system, expected):
    assert shown(page(system)) == shown(page(system, fragment="1")) == expected


@pytest.mark.parametrize("exact", ["true", "false"])
def test_polar_form_and_its_link(server, page, exact):
    first = page(CIRCUIT, complex="polar", exact=exact)
    shared = server.client.get(html.unescape(re.search(r'data-link="\.(.*?)"', first)[1])).text
    assert shown(first, "Magnitudes and angles") == shown(shared, "Magnitudes and angles") == "I≈2∠−53.1301°"
    assert "Magnitudes and angles" not in page(CIRCUIT) + page("x = -1", complex="polar")


def test_polar_form_keeps_only_sure_digits():
    value = cmath.rect(1.23456789, 1)
    assert polar(value, 0) == ("1.23457", "57.2958")
    assert polar(value, 1e-3) == ("1.23", "57")
    assert polar(complex(-2, -0.0), 0) == ("2", "180")
    assert polar(value, 1) is polar(0j, 0) is None


def test_the_condition_number_is_told_apart_from_the_warnings(page):
    nearly_singular = page("x + y = 1\nx + 1.00000000000001y = 2")
    assert "number after scaling" in nearly_singular and "the warning’s figure is after scaling" in nearly_singular
    assert "Errors in the input hardly grow." in page("x = 1\ny = 2")
