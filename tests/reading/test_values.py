"""Single entries, and many at once."""

import cmath
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from app.errors import BadInput
from app.limits import DEFAULT_LIMITS
from app.reading.ambiguity.asking import Questions
from app.reading.source import Misread
from app.reading.values.bulk import read_grid
from app.reading.values.entry import EntryReader

COS_30 = math.sqrt(3) / 2


def worked_out(text, *assume, is_code=False):
    """Return an entry's value, and how many questions it raised."""
    questions = Questions(assume)
    return EntryReader(DEFAULT_LIMITS, questions=questions, is_code=is_code).double(text), len(questions.notices)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, COS_30) for text in ("cos 30°", "cos30°", "cosd(30)", "cos(30 deg)", "cos(radians(30))")],
        *[(text, COS_30) for text in ("cos 30^°", "cos(30^{°})", "cos(pi/6)", "sqrt3 * 0.5", "1/sec(30°)")],
        ("cos(0.5)", math.cos(0.5)),
        ("cos(30 rad)", math.cos(30)),
        ("1/j2", -0.5j),
        ("3 + j0.5", 3 + 0.5j),
        ("j1e-3", 0.001j),
        ("1/2i", 0.5j),
        ("10/5∠30°", cmath.rect(2, -math.pi / 6)),
        ("5∠-90°/2", -2.5j),
        ("2∠(pi/2)", 2j),
    ],
)
def test_clear_entries_raise_no_question(text, value):
    assert worked_out(text) == (pytest.approx(value), 0)


@pytest.mark.parametrize(
    ("text", "value"), [("1/2j", -0.5j), ("1/-2i", 0.5j), ("2j**2", -4), ("2^2im", 2**2j), ("log(2)", math.log(2))]
)
def test_code_follows_its_own_rules(text, value):
    assert worked_out(text, is_code=True) == (pytest.approx(value), 0)


@pytest.mark.parametrize(
    ("text", "usual", "answer", "other"),
    [
        ("cos(30)", math.cos(30), "angles=degrees", COS_30),
        ("sin(2) + sin(88)", math.sin(2) + math.sin(88), "angles=degrees", 1.0342903237215968),
        ("cos 30", COS_30, "angles=radians", math.cos(30)),
        ("1/2j", 0.5j, "imaginary_divisor=whole", -0.5j),
        ("5∠90", None, "angles=degrees", 5j),
        ("log(100)", None, "log=log10", 2),
    ],
)
def test_doubtful_entries_ask(text, usual, answer, other):
    assert worked_out(text, answer) == (pytest.approx(other), 0)
    if usual is not None:
        assert worked_out(text) == (pytest.approx(usual), 1)
        return
    with pytest.raises(BadInput) as refusal:
        worked_out(text)
    assert {"assume": [answer]} in [choice.request for choice in refusal.value.choices]


@pytest.mark.parametrize("text", ["cos 2pi", "cos 30/2", "sqrt 2^2", "5∠pi/6", "ln 2 3"])
def test_what_a_function_or_an_angle_covers_is_never_guessed(text):
    with pytest.raises(Misread):
        worked_out(text)


def test_threads_do_not_disturb_one_another():
    def sum_of_roots(start):
        return [worked_out(f"sqrt({k}) + 10^40 - 10^40")[0] for k in range(start, start + 300)]

    with ThreadPoolExecutor(4) as pool:
        found = np.concatenate(list(pool.map(sum_of_roots, range(1, 2401, 300))))
    assert (found == np.sqrt(np.arange(1, 2401))).all()


@pytest.mark.parametrize(
    ("text", "separator", "mark"),
    [
        ("1 -2.5e-3\n.5\t4.", " ", None),
        ("1,5; -2\n0,25;3e2", ";", ","),
        ("1+2i,-3.5e-1j\n1e+2-1e-2i,4", ",", None),
        ("1,5 - 2i\t3\n0\t-1 + 0,5i", "\t", ","),
    ],
)
def test_a_grid_holds_what_its_entries_do(text, separator, mark):
    grid, reader = read_grid(text, separator, mark, DEFAULT_LIMITS), EntryReader(DEFAULT_LIMITS, mark)
    cells = [line.split(separator.strip(" ") or None) for line in text.split("\n")]
    assert grid.exact.tolist() == [list(map(reader.value, row)) for row in cells]
    assert grid.doubles.tolist() == [list(map(reader.double, row)) for row in cells]


@pytest.mark.parametrize(
    "text", ["1;2\n3", "1;;2", "1;2\n\n3;4", "1,234;2", "1e-400;1", "1e999;1", "1+1e-400j;1", "1-;2", "1 2;3", "i;1"]
)
def test_an_unusual_grid_is_left_to_the_reader_of_entries(text):
    assert read_grid(text, ";", None, DEFAULT_LIMITS) is None
