"""The choices that come with the solver's warnings and refusals."""

import pytest

from app.errors import Choice, GivensError
from app.limits import Limits
from app.options import Options
from app.pipeline import answer
from app.reading import read
from app.render.flags import offers

SINGULAR = "1 2 | 3\n2 4 | 6"
NEARLY_SINGULAR = "1 3 | 3\n0.3333333333333333 1 | 1"
LONG = "\n".join(f"x{k} = {k}" for k in range(1, 14))


def solved(text, limits=None, **options):
    return answer(read(text), Options(**options), Limits(**limits or {}))


def offered(solution, code):
    (notice,) = (each for each in solution.warnings if each.code == code)
    return [choice.request for choice in notice.choices]


def test_each_noise_tolerance_that_is_offered_lowers_the_rank():
    requests = offered(solved(NEARLY_SINGULAR), "ill_conditioned")
    assert [solved(NEARLY_SINGULAR, **request).rank for request in requests] == [1, 1, 1]
    assert offered(solved("1 1 | 2\n1 1.0000000001 | 2"), "ill_conditioned") == requests[:2]


@pytest.mark.parametrize("text", [SINGULAR, "A = [1 2; 3 4]\nA X = X A"])
def test_exact_arithmetic_settles_an_estimated_rank(text):
    assert {"exact": True} in offered(solved(text, exact=False), "rank_estimated")
    assert solved(text, exact=True).warnings == []


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("pi pi | 1\npi pi | 1", {}),
        (SINGULAR, {"max_exact_unknowns": 1}),
        (SINGULAR, {"max_exact_entries": 3}),
        ("7^90 7^90 | 1\n7^90 7^90 | 1", {"max_exact_digits": 50}),
    ],
)
def test_exact_arithmetic_is_not_offered_where_it_is_refused(text, limits):
    with pytest.raises(GivensError) as refusal:
        solved(text, limits, exact=True)
    (choice,) = refusal.value.choices
    assert {"exact": True} not in offered(solved(text, limits, **choice.request), "rank_estimated")


def test_long_fractions_can_be_had_anyway():
    limits = {"auto_exact_digits": 50}
    (request,) = offered(solved("7^90 x = 1", limits), "exact_skipped")
    assert str(solved("7^90 x = 1", limits, **request).exact.x[0]) == f"1/{7**90}"


def test_a_tolerance_that_cut_the_rank_can_be_lowered():
    text = "1 1 | 2\n1 1.0001 | 2"
    (request,) = offered(solved(text, rank_tolerance=1e-3), "rank_estimated")
    assert solved(text, **request).rank == 2


@pytest.mark.parametrize(("text", "extra"), [(LONG, "steps"), ("x + y = 1", "comparison")])
def test_what_cannot_be_included_has_a_way_out(text, extra):
    (request,) = offered(solved(text, include=[extra, "inverse"]), "not_included")
    again = solved(text, **request)
    assert again.warnings == [] and again.inverse is not None


def test_a_refused_extra_can_be_left_out():
    text = "1.7e308 | 1.7e308\n1.7e308 | 1.7e308"
    with pytest.raises(GivensError) as refusal:
        solved(text, include=["steps"])
    assert solved(text, **refusal.value.choices[0].request).x.tolist() == [1]


@pytest.mark.parametrize(
    ("request_", "given", "words"),
    [
        ({"assume": ["a=b", "unit:m A=it"]}, {"assume": ["a=b"]}, "add --assume 'unit:m A=it'"),
        ({"exact": False}, {"exact": True}, "add --no-exact, and leave out --exact"),
        ({"rank_tolerance": 1e-6}, {"exact": True}, "add --rank-tolerance 1e-06"),
        ({"include": []}, {"include": ["qr"]}, "leave out --include qr"),
        ({"text": "x = 1\ny = 2"}, {}, "write the system as\n    x = 1\n    y = 2"),
    ],
)
def test_flags(request_, given, words):
    assert offers([Choice("So", request_)], given) == [f"  So -> {words}"]
