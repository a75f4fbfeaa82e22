"""`app.solve`: every kind of input, labels, options that cannot apply, and the printed answer."""

import pickle
import subprocess
import sys
from dataclasses import fields, replace
from fractions import Fraction
from xml.etree import ElementTree

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import app
from app import solve, solver
from app.errors import GivensError
from app.library import printing
from app.limits import Limits

A, B, X = np.array([[2.0, 1], [1, -3]]), np.array([3.0, 5]), [2, -1]
FRAME = pd.DataFrame({"width": [2, 1], "height": [1, -3]}, index=["p", "q"])
TABLE = pd.DataFrame({"x": [0, 1, 2], "y": [1.0, 4, 4], "note": ["a", None, "c"]}, index=["p", "q", "r"])
LINE = "y = a + b x"


def test_imports_are_lazy():
    code = """import sys, app
assert not {"numpy", "numba"} & set(sys.modules)
sys.modules.update(pandas=None, dask=None)
from app import LeastSquares, solve, solve_many
assert solve([[2]], [4]).x.tolist() == [2]"""
    subprocess.run([sys.executable, "-c", code], check=True)
    assert not hasattr(app, "solv") and "solve_many" in dir(app)


@pytest.mark.parametrize("a", [A, A.astype(int), A.tolist(), A * 1j, A.astype("f4"), sparse.csr_array(A), 0 * A])
def test_arrays_are_answered_as_by_the_solver(a):
    ours, plain = solve(a, [3, 5]), solver.solve(a, [3, 5])
    assert isinstance(ours, solver.Solution)
    assert all(repr(getattr(ours, each.name)) == repr(getattr(plain, each.name)) for each in fields(plain))
    assert "x1" in repr(ours) and "<math" in ours._repr_html_()


def test_what_is_typed():
    assert solve("2x + y = 3, x - 3y = 5").x.tolist() == X
    assert solve([["1/2", 0], [0, "1/4"]], [1, 1]).x.tolist() == [2, 4]
    assert solve("x,y\n0,1\n1,4\n2,4", model=LINE).x.tolist() == [1.5, 1.5]
    assert solve("k x = 1", values={"k": 4}).x.tolist() == [0.25]
    assert solve("A X = C", matrices={"A": A, "C": A}).x.round(12).tolist() == [[1, 0], [0, 1]]
    cases = solve("k x = 1", parameters="k")
    assert isinstance(cases, solver.Parametric) and "k ≠ 0" in repr(cases)


def test_options_on_arrays():
    ones = np.ones((2, 1))
    assert solve(ones, B, weights=np.array([3, 1])).x.tolist() == [3.5]
    assert solve(ones, B, weights=[Fraction(1, 3), 1]).x.tolist() == [4.5]
    assert solve(ones, B, sigma=(1, 1)).fit.chi_squared == pytest.approx(2)
    assert solve(np.eye(2), B, constraints="x1 + x2 = 2").x.tolist() == [0, 2]
    assert solve(sparse.csr_array(A), B, nonnegative=True).x.tolist() == [2.2, 0]
    assert solve(A, B, include="steps").exact is None and len(solve(A, B, include=["steps"]).steps) == 1
    assert solve(A, B, include="qr", determinant=True).determinant == pytest.approx(-7)
    assert solve(A, task="eigenvalues").results["eigenvalues"].value.sum() == pytest.approx(-1)
    assert "-7" in repr(solve(FRAME, task="determinant")).replace("−", "-")


def test_bounds():
    assert solve(A, B, bounds=(0, None)).x.tolist() == [2.2, 0]
    assert solve("x = 3, y = 5", bounds=(None, 4), constraints="x <= 1").x.tolist() == [1, 4]
    high = pd.Series({"height": 4, "width": 1})
    assert solve(pd.DataFrame(np.eye(2), columns=FRAME.columns), B, bounds=(None, high)).x.tolist() == [1, 4]
    assert solve(TABLE, model=LINE, bounds=(None, pd.Series({"b": 0, "a": 9}))).x.tolist() == [3, 0]


@pytest.mark.parametrize("function", [solve, solver.solve])
def test_labels_are_matched(function):
    assert function(FRAME, pd.Series({"q": 5, "p": 3})).x.tolist() == X
    assert function(FRAME.convert_dtypes(), pd.DataFrame({"b": {"q": 5, "p": 3}})).x.tolist() == [[2], [-1]]
    assert function(FRAME.set_axis(["p", "p"]), pd.Series([3, 5], ["p", "p"])).x.tolist() == X
    assert function(FRAME, [3, 5]).exact is not None


@pytest.mark.parametrize("function", [solve, solver.solve])
@pytest.mark.parametrize(
    ("a", "b", "words"),
    [
        (FRAME, pd.Series({"p": 3, "z": 5}), "lacks “q”, and has in addition “z”"),
        (FRAME, pd.Series([3, 5]), "lacks “p”, “q”"),
        (FRAME, pd.Series([3, 5, 7], ["p", "q", "q"]), "labels of b repeat “q”"),
        (FRAME.assign(height=[1, None]), B, "“height” of A has a missing value in 1 row: “q”"),
        (FRAME.assign(height=["1", "2"]), B, "“height” of A does not hold numbers"),
        (FRAME.assign(height=pd.Categorical([1, 2])), B, "“height” of A does not hold numbers"),
        (FRAME, pd.Series({"q": 5, "p": None}, dtype="Int64"), "b has a missing value in 1 row: “p”"),
    ],
)
def test_labelled_faults(function, a, b, words):
    with pytest.raises(GivensError, match=words):
        function(a, b)


def test_columns_name_the_unknowns():
    assert solve(FRAME, B).unknowns == ["width", "height"] and solve(pd.DataFrame(A), B).unknowns == ["x1", "x2"]
    assert solve(FRAME, B, constraints="height = 0").x.tolist() == [2.2, 0]
    ones, weights = pd.DataFrame({"mean": [1, 1]}, ["p", "q"]), pd.Series({"q": 1, "p": 3})
    assert solve(ones, B, weights=weights).x.tolist() == [3.5]
    assert solve(ones.assign(w=weights), B, weights="w").x.tolist() == [3.5]


def test_a_frame_is_fitted():
    line = solve(TABLE, model=LINE, predict="x=3")
    assert (line.x.tolist(), line.unknowns, line.fit.predictions[0].value) == ([1.5, 1.5], ["a", "b"], 6)
    assert "y = 1.5 + 1.5x" in repr(line) and "<table>" in line._repr_html_()
    weights = pd.Series({"r": 0, "q": 1, "p": 1})
    assert solve(TABLE, model=LINE, weights=weights).x.tolist() == [1, 3]
    assert solve(TABLE.assign(w=weights), model=LINE, weights="2 w").x.tolist() == [1, 3]
    assert solve(TABLE, model="y = sigma", sigma=[1, 1, 1]).x.tolist() == [3]
    tenths = pd.DataFrame({"Wind speed": [1, 2], "y": [0.1, 0.2]})
    assert solver.as_fractions(solve(tenths, model="y = c Wind speed", exact=True).exact.x) == [Fraction(1, 10)]
    late = pd.DataFrame({"t": 2**60 + np.arange(3), "y": [1, 3, 5]})
    assert solve(late, model=f"y = a + b (t - {2**60})").x.tolist() == [1, 2]


def test_dask():
    a, b = da.from_array(np.vstack([A] * 3), (2, 2)), da.from_array(np.tile(B, 3), 2)
    answer = solve(a, b, exact=False)
    assert answer.x == pytest.approx(X) and repr(answer).startswith("One solution")
    for name, value in {"weights": [1] * 6, "exact": True, "bounds": (0, 1), "inverse": True, "task": "qr"}.items():
        with pytest.raises(GivensError, match="cannot apply to a Dask array"):
            solve(a, b, **{name: value})


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ([A], {}, "Give b as well"),
        (["x = 1", B], {}, "Leave b out"),
        ([TABLE, B], {"model": LINE}, "Leave b out"),
        ([A, B], {"model": LINE}, "columns with names"),
        ([A, B], {"wieghts": None}, "not a known field"),
        ([A, B], {"rank_tolerance": 2}, "rank_tolerance"),
        ([A, B], {"weights": []}, "one value for each row"),
        ([A, B], {"weights": [1, np.nan]}, "row 2 is not a finite number"),
        ([A, B], {"confidence": 0.9}, "applies only with a fit"),
        ([A, B], {"decimal": ","}, "applies only with a text"),
        ([A, B], {"order": "up"}, "applies only with a task"),
        ([A], {"task": "qr", "bounds": (0, 1)}, "Bounds need a real system"),
        (["x = 1, y = 2"], {"bounds": (2, 1)}, "contradict"),
        (["1 2 3\n4 5 6"], {"limits": Limits(max_dense_entries=3)}, "GIVENS_MAX_DENSE_ENTRIES"),
        ([FRAME.set_axis(["w", "w"], axis=1), B], {}, "more than one column named “w”"),
        ([FRAME, B], {"weights": pd.Series([1, 2])}, "labels of weights"),
        ([TABLE], {"model": "y = a + b note"}, "“note” has a missing value in 1 row: “q”"),
        ([TABLE], {"model": "y = a + b ln(x)"}, "Row “p”: this gives the model no real value"),
        ([TABLE], {"model": LINE, "weights": [1, -1, 1]}, "Row “q”: this is a negative weight"),
        ([TABLE], {"model": LINE, "weights": [1, 1]}, "has 2 values"),
        ([TABLE], {"model": "u = a + b v"}, "The columns are x, y, note"),
    ],
)
def test_refusals(arguments, options, words):
    with pytest.raises(GivensError, match=words):
        solve(*arguments, **options)


def test_printing_waits_and_shows_the_system_that_was_solved(monkeypatch):
    a, b = np.array([[1, 1], [2, 2]]), np.array([1, 1])
    with monkeypatch.context() as patch:
        patch.delattr(printing, "_blocks")
        answers = solve(a, b), solve(a, b, include="qr")
    a[:], b[:] = 7, 9
    assert all("2 × (1) − (2) gives 0 = 1" in str(each) for each in answers)


def test_copies_print_too():
    answer = solve("2x + y = 3, x - 3y = 5")
    for each in (answer, pickle.loads(pickle.dumps(answer)), replace(answer, rank=2)):
        assert repr(each).startswith("One solution:\n  x = 2\n")


def test_bounds_and_weights_are_printed():
    for answer in (solve(FRAME, B, bounds=(0, None)), solve(FRAME, B, nonnegative=True)):
        for each in (answer, pickle.loads(pickle.dumps(answer))):
            assert "height ≥ 0" in repr(each) and "contradict" not in repr(each)
    assert "3.5" in repr(solve(np.ones((2, 1)), B, weights=[3, 1]))


def test_a_long_answer_prints_its_start():
    text = repr(solve(sparse.eye_array(500), np.ones(500)))
    assert "only the start of 500" in text and len(text.splitlines()) < 20


def test_a_name_stays_text():
    name = '<img src="x"> & $a$'
    for answer in (solve(FRAME.set_axis([name, "h"], axis=1), [3, 5], include="steps"), solve("x + y = 1")):
        tree = ElementTree.fromstring(answer._repr_html_())
        assert tree.find(".//img") is None and tree.find(".//math") is not None
        assert answer.unknowns[0] in "".join(tree.itertext())


def test_factors_of_a_frame_match_each_side_by_its_labels():
    factors = app.solver.factorize(pd.DataFrame([[2, 1], [1, -3]], index=["p", "q"]))
    assert factors.solve(pd.Series({"q": 5, "p": 3})).x.tolist() == [2, -1]
