"""The library of every release keeps working: its names, their arguments in order, and a small call of each."""

import inspect
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import app
from app.errors import GivensError
from app.formula import formula_text
from app.limits import DEFAULT_LIMITS, MIB, CheapLimits, Limits, NotCheap
from app.options import Options
from app.pipeline import answer, solve_matrix_equation
from app.reading import File, Problem, Regression, Request, System, read, read_files, validated
from app.solver import Case, Exact, Factorization, Parametric, Solution, Symbolic, as_fractions, factorize, solve

A, B, X = np.array([[2.0, 1], [1, -3]]), np.array([3.0, 5]), [2, -1]

SIGNATURES = [
    # The function, its required arguments, the optional ones in order, and those that are given by name.
    (solve, "a b", "", "exact rank_tolerance inverse determinant prove limits"),
    (app.solve, "a", "b", "bounds limits"),
    (app.solve_many, "a b", "", "limits"),
    (factorize, "a", "", "rank_tolerance limits"),
    (Factorization, "a", "limits rank_tolerance low rank", ""),
    (Factorization.solve, "self b", "", ""),
    (Factorization.refine, "self vectors", "low goal", ""),
    (Factorization.assess, "self sides refined", "", ""),
    (Exact, "x free particular null_space residuals", "determinant inverse contradiction", ""),
    (
        Solution,
        "kind shape rank x null_space residuals residual_norm condition_number error_bound",
        "method exact warnings inverse determinant names steps qr comparison proved_error symbolic fit elimination",
        "",
    ),
    (Case, "kind", "rank particular null_space free zero nonzero values", ""),
    (Symbolic, "parameters cases determinant", "", ""),
    (Parametric, "shape unknowns symbolic", "warnings kind x", ""),
    (as_fractions, "values", "", ""),
    (formula_text, "value", "", ""),
    (solve_matrix_equation, "equation matrices", "", "exact rank_tolerance prove limits"),
    (Regression.equation, "self", "values", ""),
    (read, "text", "decimal limits", "options"),
    (read_files, "a b options limits", "", ""),
    (validated, "model data", "strict", ""),
    (File, "name data", "", ""),
    (System, "a b", "unknowns warnings parameters headings", ""),
    (Request.problem, "self limits", "", ""),
    (answer, "problem options", "limits", ""),
    (GivensError, "message", "loc code choices", ""),
    (Limits.describe, "self name", "", ""),
    (Limits.require, "self name amount what", "remedy", ""),
    (Limits.require_dense, "self rows columns", "name", ""),
    (Limits.require_sparse, "self rows columns nonzeros", "", ""),
    (Limits.expect_work, "self entries", "", ""),
    (Limits.leave_event_loop, "self", "", ""),
]
OPTIONS = "exact rank_tolerance prove decimal assume parameters values model weights include convention"
FIELDS = {
    Options: OPTIONS,
    Request: f"{OPTIONS} a b text equation matrices version",
    Limits: "max_body_bytes max_unpacked_bytes max_dense_entries max_sparse_dimension max_sparse_nonzeros "
    "max_factor_bytes max_entry_characters max_nesting max_exact_unknowns max_exact_entries max_exact_digits "
    "auto_exact_unknowns auto_exact_entries auto_exact_digits max_reply_bytes max_equation_size "
    "max_parametric_unknowns max_parameters max_cases max_formula_terms auto_proof_unknowns max_batch_problems",
}


@pytest.mark.parametrize(
    ("function", "required", "optional", "named"), SIGNATURES, ids=[row[0].__qualname__ for row in SIGNATURES]
)
def test_arguments(function, required, optional, named):
    signature, in_order = inspect.signature(function), f"{required} {optional}".split()
    given = {name: name for name in in_order + named.split()}
    assert signature.bind(*in_order, **{name: name for name in named.split()}).arguments == given
    assert signature.bind(**given).arguments == given
    assert list(signature.bind(*required.split()).arguments) == required.split()


@pytest.mark.parametrize("model", FIELDS)
def test_fields(model):
    assert set(FIELDS[model].split()) <= set(model().model_dump())


@pytest.mark.parametrize("a", [A, sparse.csr_array(A)], ids=["dense", "sparse"])
def test_solve(a):
    solution = solve(a, B, exact=False, rank_tolerance=1e-9, inverse=True, determinant=True, limits=DEFAULT_LIMITS)
    assert isinstance(solution, Solution)
    assert (solution.kind, solution.shape, solution.rank, solution.unknowns) == ("unique", (2, 2), 2, ["x1", "x2"])
    assert np.asarray(solution).tolist() == X and solution.error_bound < 1e-15
    assert solution.determinant == pytest.approx(-7)
    assert solution.inverse == pytest.approx(np.array([[3, 1], [1, -2]]) / 7)


def test_exact():
    exact = solve([[3]], [Fraction(1, 2)]).exact
    assert isinstance(exact, Exact) and str(exact.x[0]) == "1/6"


def test_factorization():
    for factors in (factorize(A, rank_tolerance=None, limits=DEFAULT_LIMITS), Factorization(A, DEFAULT_LIMITS, None)):
        assert (factors.shape, factors.rank, factors.dtype) == ((2, 2), 2, float)
        assert factors.solve(B).x.tolist() == factors.assess(B, factors.refine(B[None])).x.tolist() == X
        assert factors.determinant() == pytest.approx(-7)
        assert factors.inverse() @ B == pytest.approx(X)
        assert factors.null_space().shape == (0, 2)
        assert 0.1 < factors.condition_number / np.linalg.cond(A) < 10


def test_read():
    system = read("1,5x = 3", ",", DEFAULT_LIMITS)
    assert isinstance(system, System) and system.unknowns == ["x"]
    renamed = answer(System(system.a, system.b, ["t"], []), Options(), DEFAULT_LIMITS)
    assert (renamed.unknowns, renamed.x.tolist()) == (["t"], [2])
    equation = read("A = [2 0; 0 4]\nX A = I")
    assert isinstance(equation, Problem) and answer(equation, Options()).x.tolist() == [[0.5, 0], [0, 0.25]]


def test_files_and_requests():
    problem, options = read_files(File("A.csv", b"2,1\n1,-3"), File("b.csv", b"3\n5"), Options(), DEFAULT_LIMITS)
    assert answer(problem, options).x.tolist() == X
    request = validated(Request, {"a": A.tolist(), "b": B.tolist(), "include": ["determinant"]}, True)
    assert answer(request.problem(DEFAULT_LIMITS), request).determinant == pytest.approx(-7)


def test_limits():
    assert Limits() == DEFAULT_LIMITS and MIB == 2**20
    with pytest.raises(GivensError, match="GIVENS_MAX_DENSE_ENTRIES") as refusal:
        read("2 1 3\n1 -3 5", None, Limits(max_dense_entries=3))
    assert isinstance(refusal.value, ValueError) and refusal.value.status == 413
    with pytest.raises(NotCheap):
        CheapLimits().leave_event_loop()


def test_proofs_and_fractions():
    assert solve(A, B, prove=True).proved_error.max() < 1e-15
    assert as_fractions(solve([[3]], [1]).exact.x) == [Fraction(1, 3)]
    assert as_fractions(solve([[2]], [1 + 1j], exact=True).exact.x[0]) == (Fraction(1, 2), Fraction(1, 2))


def test_matrix_equation():
    solution = solve_matrix_equation("A X + X B = C", {"A": A, "B": 4 * np.eye(2), "C": A + 4 * np.eye(2)})
    assert solution.rank == 4 and solution.x == pytest.approx(np.eye(2))


def test_fit():
    options = Options(model="y = a + b x")
    fit = read("x,y\n0,1\n1,4\n2,4", options=options)
    line = answer(fit, options)
    assert isinstance(fit, Regression) and isinstance(fit, System) and isinstance(fit, Problem)
    assert line.x.tolist() == [1.5, 1.5] and line.fit.degrees_of_freedom == 1
    assert (fit.equation(), fit.equation({"a": "1", "b": "-2"})) == ("y = a + b*x", "y = 1 - 2*x")
    assert (fit.observed_name, fit.observed.tolist(), fit.weights) == ("y", [1, 4, 4], None)
    assert fit.fitted(line.x, fit.inputs).tolist() == [1.5, 3, 4.5]


def test_parameters():
    options = Options(parameters=["k"])
    found = answer(read("k x = 1", options=options), options)
    assert isinstance(found, Parametric) and isinstance(found.symbolic, Symbolic)
    assert (found.kind, found.shape, found.unknowns, found.warnings) == ("parametric", (1, 1), ["x"], [])
    (usual,) = (case for case in found.symbolic.cases if case.kind == "unique")
    assert isinstance(usual, Case) and formula_text(usual.particular[0]) == "1/k"
    assert (list(map(formula_text, usual.nonzero)), formula_text(found.symbolic.determinant)) == (["k"], "k")
