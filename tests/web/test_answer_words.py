"""What an answer says, and in which order."""

import pytest

from tests.web.test_page import rendered, words


def said(system, **fields):
    status, page = rendered(system=system, **fields)
    assert status == 200
    return words(page)


@pytest.mark.parametrize(
    ("system", "point"),
    [
        ("x + y = 25000, x - y = 310", "(12655, 12345)"),
        ("x + y = 2500.5, x - y = 310", "(1405.25, 1095.25)"),
        ("3x = 100000, 3y = -1", "about (33333.3, −0.3333)"),
    ],
)
def test_the_caption_gives_the_point(system, point):
    assert f"They meet at the dot, {point}." in said(system)


@pytest.mark.parametrize(
    ("system", "fields", "parts"),
    [
        ("0.3x + 0.7y = 1, 0.3z = 0.6", {}, ["solution: x ≈ 3.33333333333333", "is free z = 2"]),
        ("0.5x + y = 1", {}, ["solution: x = 2 − 2"]),
        ("3 7 | 1 2", {"show": "decimals"}, ["a solution: x 1 x 2 ≈"]),
        ("x + 3y = 1", {"exact": "false"}, ["a solution: x y ≈"]),
    ],
)
def test_a_general_solution_is_equal_only_where_no_decimal_is_cut(system, fields, parts):
    text = said(system, **fields)
    assert [part for part in parts if part not in text] == [], text[text.find("Any value") :][:200]


@pytest.mark.parametrize(
    ("system", "fields", "label"),
    [
        ("x = log(100)", {"assume": "log=log10"}, "Base 10"),
        ("x = sin(30)", {"assume": "angles=degrees"}, "Angles in degrees"),
        ("1 2\n3 4", {"assume": "b=zero"}, "The whole block is A, and b is zero"),
        ("1,234\t2", {"decimal": ","}, "The comma is the decimal mark"),
    ],
)
def test_the_choice_in_a_link_is_in_plain_words(system, fields, label):
    assert f"in force: {label}. Take back" in said(system, **fields)


@pytest.mark.parametrize(
    "fields", [{"system": "2x + y = 3, x - 3y = 5"}, {"system": "x,y\n1,2\n2,3\n3,5", "model": "y = a x"}]
)
def test_the_steps_come_before_the_exports(fields):
    page = rendered(**fields)[1]
    assert page.index('id="answer"') < page.index('id="steps"') < page.index('id="exports"')


def test_square_roots_are_eliminated():
    text = said("x + sqrt(2) y = 5, sqrt(2) x + y = 4 sqrt(2)")
    assert "By elimination" in text and "x = 3 y = 2" in text.partition("Reading off the answer")[2]


def test_the_roots_of_a_cubic_are_given_in_decimals():
    text = said("k^2 x + 2y = 1, x + k y = 1", parameters="k")
    assert "k ≈ 1.25992 k ≈ − 0.629961 + 1.09112" in text
