"""What is listed as passed over, and where."""

import random

import pytest

from app.errors import GivensError
from app.explain.typed import typed_pieces
from app.limits import DEFAULT_LIMITS
from app.options import Options
from app.problem.skipped import Skipped
from app.reading import Request, read


def pieces(text, **options):
    return [text[start:end] for start, end, _ in read(text, options=Options(**options)).skipped]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("2 1 3\n1 -3 5", {}, []),
        ("x y b\n2 1 3\n1 -3 5", {}, []),
        ("Week 3 mixtures\n# by hand\n2 1 3 # first\n1 -3 5", {}, ["Week 3 mixtures", "# by hand", "# first"]),
        ("item,x,y,b\nEq 1,2,1,3\nEq 2,1,-3,5", {}, ["Eq 1", "Eq 2"]),
        ("id,x,y,b\n1,2,1,3\n2,1,-3,5", {}, ["1", "2"]),
        ("2 1 3\n# 7 7 7\n1 -3 5", {}, ["# 7 7 7"]),
        ("x,y,b\n2,1,3\n1,-3,5\nTotal,,8", {}, ["Total,,8"]),
        ("x,z,y\n1,70,2\n2,80,4\n3,90,7", {"model": "y = a + b x"}, ["70", "80", "90"]),
        ("# run 4\nx,y\n1,2\n2,\n3,7\n4,8", {"model": "y = a x", "assume": ["missing=drop"]}, ["# run 4", "2,"]),
    ],
)
def test_a_table_lists_what_it_left_out(text, options, expected):
    assert pieces(text, **options) == expected


def test_the_labels_of_a_long_table_are_listed():
    text = "\n".join(f"node{k},{k % 7}.5,{k % 5}.25,{k % 3}" for k in range(500))
    assert pieces(text) == [f"node{k}" for k in range(500)]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n", "\u2028"])
@pytest.mark.parametrize("title", ["Mixtures", "Cafe\u0301 prices", "Mix\u200btures 🍎 here:", "\u0958\u0958\u0958:"])
def test_places_count_the_text_as_it_was_sent(title, end):
    text = end.join([title, "2 1\u200b 3 # first row", "1 −3 5", "# done"])
    assert pieces(text) == [title, "# first row", "# done"]


def test_only_a_text_has_pieces():
    assert Request(a=[[1]], b=[2]).problem(DEFAULT_LIMITS).skipped is None


def test_markup_alone_is_not_shown():
    assert typed_pieces("$x = 1$", [Skipped(0, 1, True), Skipped(6, 7, True)]) == []


def test_a_long_text_is_shown_by_its_ends():
    text = "Title\n" + "1 2 3\n" * 100_000 + "The end"
    shown = typed_pieces(text, [Skipped(0, 5), Skipped(len(text) - 7, len(text))])
    assert [piece.kind for piece in shown] == ["skipped", "used", "cut", "used", "skipped"]
    assert sum(len(piece.text) for piece in shown) < 300


def test_prose_does_not_change_how_a_table_is_read():
    prose = "These lines, which say nothing; they only fill the page\n" * 250
    problem = read(f"{prose}\n2;1,5;3\n1;-3;5\n\n{prose}")
    assert problem.a.dense.tolist() == [[2, 1.5], [1, -3]]


def test_a_table_with_odd_cells_is_read_or_refused_by_its_place():
    rng = random.Random(0)
    odd = ["x", "|", "=", "-", "+", "", "2", "b", "#", "Total", "(1)", "3V", "2020-01", "NaN", "1,5"]
    refusals = []
    for _ in range(400):
        rows = [[str(rng.randint(-9, 9)) for _ in range(3)] for _ in range(rng.randint(1, 3))]
        for _ in range(rng.randint(1, 3)):
            column, cell = rng.randint(0, 3), rng.choice(odd)
            for row in rng.choice([rows, rows[:1], rows[-1:]]):
                row.insert(column, cell)
        try:
            read(rng.choice(["", "", "2\n\n", "Title\n"]) + "\n".join(map(rng.choice(" ,;\t").join, rows)))
        except GivensError as refusal:
            refusals.append(refusal.message)
    assert 0 < len(refusals) < 400
    assert not [message for message in refusals if "accounted" in message]


def test_a_size_line_may_stand_apart():
    assert read("2\n\n2 1 3\n1 -3 5\n").a.dense.tolist() == [[2, 1], [1, -3]]


def test_a_letter_among_coefficients_is_refused():
    with pytest.raises(GivensError, match="column 3: “x” is not a number"):
        read("1 x 2 3 | 4")
