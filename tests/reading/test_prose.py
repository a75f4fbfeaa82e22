"""Words around the mathematics change nothing in it."""

import pytest

from app.errors import BadInput
from app.reading import read

SENTENCE = "The committee met again and talked about the weather.\n"


@pytest.mark.parametrize(
    "text",
    [
        "find the multiplicative inverse of {{{matrix(2,2,3,-2,7,-5)}}} please",
        "How do you multiply #((2, -1), (3, 4))# with #((5), (-2))#?",
        "inverse of foo(2,2,3,-2,7,-5) please",
    ],
)
def test_numbers_in_an_unknown_bracket_are_no_table(text):
    with pytest.raises(BadInput, match="not read as a matrix"):
        read(text)


@pytest.mark.parametrize("text", ["foo(2,2,3,-2,7,-5) please", "exercise 3 has foo(2,2,3,-2,7,-5) please"])
def test_no_note_ends_amid_the_numbers_of_a_bracket(text):
    with pytest.raises(BadInput):
        read(text)


@pytest.mark.parametrize("count", [0, 200, 2000])
@pytest.mark.parametrize(
    "system",
    ["2x + y = 3\nx - y = 0", "(1) 2 figs + pears = 3\n(2) figs - pears = 0", "A = [2 1; 1 -1]\nb = [3; 0]"],
)
def test_the_amount_of_prose_changes_nothing(system, count):
    problem = read(f"{SENTENCE * count}{system}\n{SENTENCE * count}")
    assert problem.a.dense.tolist() == [[2, 1], [1, -1]]
