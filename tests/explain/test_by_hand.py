"""Elimination, the reasons in the user's equations, and the endings of the steps."""

import html
import re

import numpy as np
import pytest
import sympy

from app.limits import DEFAULT_LIMITS
from app.pipeline import answer, report
from app.reading import Request
from app.render.reply import reply
from app.render.terminal import for_terminal
from tests.explain.test_steps import solved
from tests.web.test_page import rendered


def printed(a, b):
    request = Request(a=a, b=b, include=["elimination"])
    return for_terminal(report(request.problem(DEFAULT_LIMITS), request), {})


def value(entry):
    return sympy.Rational(entry) if isinstance(entry, str) else value(entry["re"]) + sympy.I * value(entry["im"])


@pytest.mark.parametrize("unit", [0, 1j])
@pytest.mark.parametrize("seed", range(15))
def test_the_operations_lead_to_the_reduced_form_and_the_weights_to_a_contradiction(seed, unit):
    rng = np.random.default_rng(seed)
    m, n, rank = rng.integers(1, 5, 3)
    a = (rng.integers(-3, 4, (m, rank)) + unit * rng.integers(-1, 2, (m, rank))) @ rng.integers(-3, 4, (rank, n))
    b = np.column_stack([a[:, 0], rng.integers(-3, 4, m)])
    found = reply(solved(a, b, include=["elimination"]))
    start = sympy.Matrix(np.column_stack([a, b])).applyfunc(sympy.nsimplify)
    work = start.copy()
    for step in found["elimination"]:
        row, other = step["row"], step["other"]
        if step["operation"] == "swap":
            work.row_swap(row, other)
        elif step["operation"] == "scale":
            work[row, :] *= value(step["factor"])
        else:
            work[row, :] += value(step["factor"]) * work[other, :]
        work = work.expand()
        assert work.tolist() == [list(map(value, line)) for line in step["matrix"]]
    assert work[:, :n] == start[:, :n].rref()[0].expand()
    weights = found["exact"]["contradiction"]
    assert (weights is not None) == (found["kind"] == "inconsistent")
    if weights:
        weights = list(map(value, weights))
        total = (sympy.Matrix([weights]) * start).expand()
        assert not any(total[:-1]) and total[-1] and sum(map(bool, weights)) <= found["rank"] + 1


@pytest.mark.parametrize(
    ("a", "b", "first"),
    [
        ([[3, 2], [1, 4]], [1, 1], ["R1 ↔ R2", "R2 ← R2 - 3R1"]),
        ([[2, 4], [3, 1]], [6, 1], ["R1 ← (1/2)R1", "R2 ← R2 - 3R1"]),
        ([[3, 2], [2, 5]], [1, 1], ["R1 ← R1 - R2", "R2 ← R2 - 2R1"]),
    ],
)
def test_pivots_put_off_fractions(a, b, first):
    assert re.findall("(?m)^  (R.*[←↔].*)$", printed(a, b))[:2] == first


def test_no_elimination_in_doubles():
    solution = solved([[1, 2], [3, 4]], [1, 1], include=["elimination"], exact=False)
    assert solution.elimination is None and [each.code for each in solution.warnings] == ["not_included"]


def test_the_command_line_gives_the_reason_and_the_operations():
    text = printed([[1, 1], [2, 2]], [1, 1])
    assert "2 × (1) − (2) gives 0 = 1" in text and "R2 ← R2 - 2R1\n  [ 1  1  |   1 ]\n  [ 0  0  |  -1 ]" in text


@pytest.mark.parametrize(
    ("system", "options", "phrases"),
    [
        ("x+y=1\n2x+2y=1", {}, ["2 × (1) − (2) gives 0 = 1", "Row 2 reads 0=−1.", "there is no solution"]),
        ("x+y=1\nx-y=3\n3x+y=5", {}, ["Equation (3) adds nothing: it is 2 × (1) + (2).", "(3) 3·2+(−1)=5✓"]),
        ("x+y+z=3\nx+y+2z=4\nx+y+3z=5", {}, ["Row 3 reads 0=0", "no pivot for y,", "x=4−(y+2·1)=2−y"]),
        ("x+y+z=3\nx+y+2z=4\nx+y+3z=5", {"exact": "false"}, ["no pivot for y,", "≈2−y"]),
        ("x+y=3\n2x=1", {}, ["(5x+y)=", "common root is taken outside"]),
        ("0.1x+0.2y=0.3\n0.2x+0.4y=0.7", {}, ["gives 0 = −0.1,"]),
        ("x+y=1\nx+1.0001y=1.0002", {"rank_tolerance": "0.01"}, ["≠1.0002", "plain substitution cannot tell"]),
        ("x+i y=1\ni x-y=i", {}, ["it is i × (1)", "no pivot for y,", "x=1−iy"]),
        ("x+y=3\n2x=1", {}, ["The last step leaves:"]),
        ("1/2 x + y + z = 1\nx + 1/3 y = 1\ny + z = 2", {}, ["The last rotation leaves:"]),
        ("x y\n1 2\n2 3\n3 5", {"model": "y = a + b x"}, ["the model cannot pass through every point"]),
        ("sqrt(2)x + y = 1\nx - y = 3", {}, ["(1) 2·(42−4)+(42−7)=1✓", "(2) (42−4)−(42−7)=3✓"]),
        ("sqrt(2)x + y = 1\nx - y = 3", {"show": "decimals"}, ["(2) 1.65685−(−1.34315)≈3✓"]),
        ("i x - sqrt(3)y = 0\n(1+i)y = 1+i", {}, ["(1) i·(−3i)−3·1=0✓", "(2) (1+i)·1=1+i✓"]),
    ],
)
def test_the_page_finishes_its_explanations(system, options, phrases):
    status, page = rendered(system=system, **options)
    text = " ".join(html.unescape(re.sub("<[^>]+>", "", page)).split())
    assert status == 200 and [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize(("b", "last"), [(2, "sqrt(2)"), ("2i", "sqrt(2)*i")])
def test_the_reply_has_the_elimination_of_square_roots(b, last):
    request = Request(a=[["sqrt(2)"]], b=[b], include=["elimination"])
    found = reply(answer(request.problem(DEFAULT_LIMITS), request))
    assert found["elimination"][-1]["matrix"][0][1] == last and not found["warnings"]
