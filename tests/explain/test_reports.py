"""What each kind of report says, and that its listings hold the whole answer."""

import numpy as np
import pytest

from app.options import Options
from app.pipeline import answer, report
from app.reading import read
from tests.web.test_page import rendered, words


def reported(text, **fields):
    options = Options(**fields)
    return report(read(text, options=options), options)


def answered(text, **fields):
    options = Options(**fields)
    return answer(read(text, options=options), options)


def exact(found):
    return {each.name: np.asarray(each.exact).astype(str).tolist() for each in found.listings}


def shown(text, **fields):
    status, page = rendered(system=text, fragment="1", **fields)
    assert status == 200
    return words(page.partition('id="evidence"')[0])


def test_the_listings_hold_every_solution():
    found = reported("x + 2y = 5")
    assert exact(found) == {"x": ["1", "2"], "particular": ["5", "0"], "null_space": [["-2", "1"]]}
    assert found.listings[0].rows == ["x", "y"] and found.listings[2].value.tolist() == [[-2, 1]]


def test_the_listings_hold_the_misfit_and_what_was_included():
    assert exact(reported("x = 1, x = 2")) == {"x": ["3/2"], "residuals": ["-1/2", "1/2"]}
    found = exact(reported("1 2 | 1\n3 4 | 1", include=["inverse", "determinant"]))
    assert found["inverse"] == [["-2", "1"], ["3/2", "-1/2"]] and found["determinant"] == "-2"


def test_the_listings_of_a_fit_and_of_cases():
    fit = {each.name: each.value for each in reported("x y\n0 0\n1 2\n2 1", model="y = a + b x").listings}
    assert fit["x"] == pytest.approx([0.5, 0.5]) and fit["standard_errors"] == pytest.approx([1.25**0.5, 0.75**0.5])
    general, special, _ = reported("k x = 1", parameters=["k"]).listings
    assert (general.title, str(general.exact[0])) == ("If k ≠ 0: one solution", "1/k")
    assert (special.title, special.exact) == ("If k = 0: no solution", None)


@pytest.mark.parametrize("equation", ["A X = I", "X A = I", "B = [1 0; 0 1]\nA X = B"])
def test_an_equation_with_the_identity_is_shown_as_an_inverse(equation):
    text = f"A = [1 2; 3 4]\n{equation}"
    assert "The inverse of A" in shown(text) and "X = A − 1 = − 2 1 3 2 − 1 2" in shown(text)
    assert "Rank of A 2" in shown(text) and answered(text).rank == 4


@pytest.mark.parametrize("side", ["[1 0; 0 2]", "[1 1; 0 1]", "[1 0; 0 1.00000000000000000001]"])
def test_another_side_is_no_inverse_but_its_evidence_speaks_of_a(side):
    page = shown(f"A = [1 2; 3 4]\nB = {side}\nX A = B")
    assert "One solution" in page and "Rank of A 2" in page and "2 unknowns for each of the 2 rows of X" in page


@pytest.mark.parametrize(
    ("a", "fields", "why"),
    [
        ("[1 2; 2 4]", {}, "A is singular. It has 2 rows, but its rank is only 1: row 2 is 2 × row 1."),
        ("[0 0; 2 4]", {}, "row 1 is all zeros."),
        ("[1 2; 2 4]", {"exact": "false"}, "A is singular, as far as doubles can tell."),
        ("[1 2; 2 4.0001]", {"rank_tolerance": "0.01"}, "A is singular, within the tolerance."),
        ("[1 2; 3 4; 5 7]", {}, "A is 3 by 2, and only a square matrix has an inverse."),
    ],
)
def test_the_reason_for_no_inverse_comes_before_the_pseudo_inverse(a, fields, why):
    before, _, after = shown(f"A = {a}\nA X = I", **fields).partition("pseudo-inverse")
    assert "A has no inverse" in before and why in before and "X = A +" in after


def test_a_wide_matrix_has_right_inverses():
    assert "The right inverses of A" in shown("A = [1 0 1; 0 1 1]\nA X = I")


def test_what_is_included_is_named_for_its_matrix():
    assert "det ( 2 A ) = − 8" in shown("A = [1 2; 3 4]\nB = [1 1; 1 2]\n2 A X = B", include="determinant")


@pytest.mark.parametrize(("order", "first"), [("down", (0, 1)), ("up", (0, 2)), ("adjacent", (1, 2))])
@pytest.mark.parametrize("task", [None, "qr"])
def test_the_order_reaches_the_steps(order, first, task):
    text = "1 2 3\n4 5 7\n2 1 1" if task else "1 2 3 | 1\n4 5 7 | 1\n2 1 1 | 1"
    rotation = answered(text, order=order, task=task, include=["steps"]).steps[0].rotation
    assert (rotation.p, rotation.q) == first


def test_a_task_gives_its_working_only_when_asked():
    assert answered("1 2\n3 4", task="qr").steps is None
    assert answered("1 2\n3 4", task="rank").elimination is None
    assert answered("1 2\n3 4", task="rank", include=["elimination"]).elimination[-1].matrix.tolist() == [
        [1, 0],
        [0, 1],
    ]


@pytest.mark.parametrize("extra", ["elimination", "comparison", "qr", "inverse"])
def test_each_choice_mends_what_a_task_cannot_include(extra):
    fields = {"task": "rank", "include": [extra], "exact": False}
    (warning,) = answered("1 2\n3 4", **fields).warnings
    assert warning.code == "not_included" and warning.choices
    assert not any(answered("1 2\n3 4", **fields | choice.request).warnings for choice in warning.choices)


def test_an_estimated_rank_of_a_matrix_can_be_made_exact():
    fields = {"task": "rank", "exact": False}
    (warning,) = answered("1 2\n2 4", **fields).warnings
    assert answered("1 2\n2 4", **fields | warning.choices[0].request).is_exact


def test_a_system_keeps_its_reply_beside_a_task():
    solution = answered("x + y = 3\nx - y = 1", task="rref")
    assert solution.x.tolist() == [2, 1] and solution.results["rref"].value.tolist() == [[1, 0, 2], [0, 1, 1]]
    cases = answered("k x + y = 3\nx - y = 1", task="determinant", parameters=["k"])
    assert cases.kind == "parametric" and cases.results["determinant"].exact.item() == cases.symbolic.determinant


def test_a_fault_of_a_is_told_once():
    solution = answered("1 2 | 1\n2 4 | 2", task="rank", exact=False)
    assert [each.code for each in solution.warnings].count("rank_estimated") == 1


def test_the_report_of_a_system_holds_its_task():
    found = reported("x + 2y = 1\n3x + 4y = 2", task="determinant")
    assert exact(found) == {"x": ["0", "1/2"], "determinant_of_A": "-2"}
    assert len({method.section.key for method in found.working}) == len(found.working) > 2
    assert "det ( A ) = − 2" in shown("x + 2y = 1\n3x + 4y = 2", task="determinant")
    assert "inverse_of_A" in exact(reported("k x + y = 3\nx - y = 1", task="inverse", parameters=["k"]))
