import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from app.explain.rotate import rotate
from app.limits import DEFAULT_LIMITS
from app.pipeline import answer
from app.reading import Request, read
from app.render.reply import reply
from app.solver import solve
from app.solver.matrix_equations.solve import ordinary_form, ordinary_solution, solve_equation
from app.solver.qr.plain import substitute_back

conventions = st.sampled_from(["positive", "lapack"])


def solved(a, b, **options):
    listed = [np.vectorize(lambda z: str(z).strip("()"))(each).tolist() for each in (a, b)]
    request = Request(a=listed[0], b=listed[1], **options)
    return answer(request.problem(DEFAULT_LIMITS), request)


def test_a_step_as_a_student_writes_it():
    (step,) = reply(solved([[1, 1], [2, 0]], [3, 1], include=["steps"]))["steps"]
    assert step["exact"] == {
        "c": "sqrt(5)/5",
        "s": "2*sqrt(5)/5",
        "matrix": [["sqrt(5)", "sqrt(5)/5", "sqrt(5)"], ["0", "-2*sqrt(5)/5", "-sqrt(5)"]],
    }
    assert step["angle"] == pytest.approx(np.arctan(2), abs=1e-15)


def test_the_conventions_differ_in_the_signs_of_rows():
    positive, lapack = (
        solved([[-3, 1], [4, 2]], [1, 1], include=["steps"], convention=c).steps[0] for c in ("positive", "lapack")
    )
    assert positive.matrix.tolist() == [[5, 1, 0.2], [0, -2, -1.4]]
    assert (lapack.matrix == -positive.matrix).all()
    assert (str(lapack.exact.c), str(lapack.exact.s)) == ("3/5", "-4/5")


@given(st.integers(0, 2**32), st.integers(2, 12), conventions, st.sampled_from([0, 1j]))
def test_the_steps_lead_to_the_solvers_answer(seed, m, convention, unit):
    rng = np.random.default_rng(seed)
    n = rng.integers(1, m + 1)
    a, b = rng.integers(-9, 10, (m, n)) + unit * rng.integers(-9, 10, (m, n)), rng.integers(-9, 10, m)
    solution = solved(a, b, include=["steps", "qr"], convention=convention)
    work = np.column_stack([a, b]) + 0.0
    for step in solution.steps:
        turn = step.rotation
        assert abs(work[turn.q, turn.p]) > 1e-11
        work[[turn.p, turn.q]] = np.array([[turn.c, turn.s], np.conj([-turn.s, turn.c])]) @ work[[turn.p, turn.q]]
        assert abs(work - step.matrix).max() < 1e-11
    assert abs(solution.qr.q @ solution.qr.r - a).max() < 1e-12
    if solution.rank == n:
        assert np.allclose(substitute_back(work, n)[:, 0], solution.x, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("convention", ["positive", "lapack"])
@pytest.mark.parametrize("seed", range(4))
def test_exact_forms_agree_with_sympy(seed, convention):
    rows = np.random.default_rng(seed).integers(-4, 5, (4, 4))
    work = sympy.Matrix(rows)
    for step in reply(solved(rows[:, :3], rows[:, 3], include=["steps"], convention=convention))["steps"]:
        u, p, q = sympy.eye(4), step["p"], step["q"]
        c, s = (sympy.sympify(step["exact"][key]) for key in "cs")
        u[p, p], u[p, q], u[q, p], u[q, q] = c, s, -s, c
        work = (u * work).expand()
        assert c**2 + s**2 == 1 and work[q, p] == 0
        assert work == sympy.Matrix(step["exact"]["matrix"])


@pytest.mark.parametrize(("rank", "unit"), [(1, 1 + 2j), (9, 1)])
def test_what_cancels_gets_no_rotation(rank, unit):
    rng = np.random.default_rng(3)
    a = unit * rng.integers(1, 9, (12, rank)) @ rng.integers(1, 9, (rank, 12))
    assert {step.rotation.p for step in solved(a, np.ones(12), include=["steps"]).steps} == set(range(rank))


@pytest.mark.parametrize("shape", [(30, 30), (40, 15), (15, 40)])
@pytest.mark.parametrize("unit", [0, 1j])
def test_large_factors(shape, unit):
    rng = np.random.default_rng(5)
    a = rng.standard_normal(shape) + unit * rng.standard_normal(shape)
    a[:, 2] = 0
    solution = solved(a, np.ones(shape[0]), include=["qr", "steps"], exact=False)
    q, r = solution.qr.q, solution.qr.r
    assert abs(q @ r - a).max() < 1e-13 and abs(q.conj().T @ q - np.eye(min(shape))).max() < 1e-14
    assert not np.tril(r, -1).any() and (r.diagonal().real >= 0).all()
    assert solution.steps is None and "not_included" in [warning.code for warning in solution.warnings]


def test_the_comparison_measures_growth_and_breakdown():
    n = 60
    a = np.eye(n) - np.tri(n, k=-1)
    a[:, -1] = 1
    found = {each.method: each for each in solved(a, np.sin(np.arange(n)), include=["comparison"]).comparison}
    assert found["gauss_pivoted"].growth == 2.0 ** (n - 1) and found["gauss_pivoted"].error > 1e-3
    assert found["givens"].growth <= np.sqrt(n) + 1e-9 and found["givens"].error < 1e-13
    assert 0 < found["givens_refined"].error < 2.0**-53
    swapped = {each.method: each.x for each in solved([[0, 1], [1, 0]], [1, 2], include=["comparison"]).comparison}
    assert swapped["gauss"] is None and swapped["gauss_pivoted"].tolist() == [2, 1]


def test_rotations_turn_clockwise_and_apply_in_order():
    matrix, result = rotate([1, 0, 0], [(0, 1, np.pi / 2), (1, 2, np.pi / 2)])
    assert np.allclose(result, [0, 0, 1], atol=1e-15) and np.allclose(matrix[:, 0], result)


@pytest.mark.parametrize("exact", [None, False])
@pytest.mark.parametrize("text", ["A X = C", "X A' = C'", "A X' = C", "X' A' = C'", "A X B = C", "A X + A X B = C"])
@pytest.mark.parametrize("c", [[[1, 2], [2, 4]], [[1, 2], [0, 1]]])
def test_an_equation_is_worked_from_its_own_solution(text, c, exact):
    """That must be what a solve of its ordinary form finds."""
    matrices = {"A": [[1, 2, 3], [2, 4, 6]], "B": [[1, 1], [0, 2]], "C": c}
    lines = [f"{name} = {rows}" for name, rows in matrices.items() if name in text]
    equation = read("\n".join([*lines, text]), None, DEFAULT_LIMITS)
    found = ordinary_solution(equation, solve_equation(equation, exact=exact))
    truth = solve(*ordinary_form(equation, DEFAULT_LIMITS), exact=exact)
    assert (found.kind, found.shape, found.rank) == (truth.kind, truth.shape, truth.rank)
    assert np.allclose(found.x.ravel(), truth.x.ravel())
    assert np.linalg.matrix_rank(np.vstack([found.null_space, truth.null_space]), 1e-9) == len(truth.null_space)
    if exact is None:
        assert found.exact.free == truth.exact.free
        assert found.exact.null_space.tolist() == truth.exact.null_space.tolist()
