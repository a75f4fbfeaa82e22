"""Bounded and constrained least squares: optimality is checked in fractions, and SciPy is the peer."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
import scipy.optimize
from flint import fmpq

from app.errors import BadInput, TooLarge
from app.limits import Limits
from app.options import Options
from app.pipeline import answer
from app.problem.constraints import Bound, Constraints, Equation
from app.problem.entries import Entries
from app.problem.system import System
from app.solver import as_fractions, solve


def constrained(a, b, equations=(), lows=(), highs=(), **options):
    constraints = Constraints(
        [Equation(np.array(list(map(fmpq, row)), object), f"equation {k}") for k, row in enumerate(equations, 1)],
        *(
            {j: Bound(fmpq(v), f"x{j + 1} {sign} {v}") for j, v in dict(side).items()}
            for side, sign in ((lows, "≥"), (highs, "≤"))
        ),
    )
    system = System(Entries(np.array(a, float)), Entries(np.array(b, float)), constraints=constraints)
    return answer(system, Options(**options))


def random_problem(seed):
    """Small integers make many of these degenerate, and a copied column makes some of them singular."""
    chance = random.Random(seed)
    m, n, size = chance.randint(1, 7), chance.randint(1, 6), chance.choice([1, 2, 9])
    a = np.array([[chance.randint(-size, size) for _ in range(n)] for _ in range(m)])
    a[:, -1] = a[:, 0] if seed % 5 == 0 else a[:, -1]
    inside = [chance.randint(-2, 2) for _ in range(n)]
    lows = {j: v - chance.randint(0, 1) for j, v in enumerate(inside) if chance.random() < 0.8}
    highs = {j: v + chance.randint(0, 2) for j, v in enumerate(inside) if chance.random() < 0.5}
    rows = [[chance.randint(-2, 2) for _ in range(n)] for _ in range(seed % 3)]
    b = [chance.randint(-3 * size, 3 * size) for _ in range(m)] if seed % 4 else (a @ inside).tolist()
    return a, b, [[*row, int(np.dot(row, inside))] for row in rows], lows or {0: inside[0]}, highs


def steepest_gain(a, b, equations, lows, highs, x):
    """Return, by a linear program, how much the fit gains in the best direction that keeps every constraint."""
    gradient = a.T @ (np.array(b) - a @ np.array(x, object))
    steps = [(0 if lows.get(j) == v else -1, 0 if highs.get(j) == v else 1) for j, v in enumerate(x)]
    rows = [row[:-1] for row in equations]
    found = scipy.optimize.linprog(
        -gradient.astype(float), A_eq=rows or None, b_eq=[0] * len(rows) or None, bounds=steps
    )
    return -found.fun


@pytest.mark.parametrize("seed", range(150))
def test_random_problems_are_optimal_in_fractions(seed):
    a, b, equations, lows, highs = problem = random_problem(seed)
    solution = constrained(*problem)
    x = as_fractions(solution.exact.x)
    assert all(x[j] >= low for j, low in lows.items()) and all(x[j] <= high for j, high in highs.items())
    assert all(np.dot(row[:-1], x) == row[-1] for row in equations)
    assert solution.active == [j for j, v in enumerate(x) if v in (lows.get(j), highs.get(j))]
    residuals = np.array(b) - a @ np.array(x, object)
    assert (solution.kind == "inconsistent") == residuals.any()
    if equations:
        assert steepest_gain(*problem, x) < 1e-9
    else:
        for j, gain in enumerate(a.T @ residuals):
            assert not gain or x[j] == (highs if gain > 0 else lows).get(j)
    rough = constrained(*problem, exact=False)
    assert rough.residual_norm == pytest.approx(solution.residual_norm, abs=1e-13)
    if rough.error_bound is not None:
        assert max(abs(Fraction(p) - q) for p, q in zip(rough.x, x, strict=True)) <= rough.error_bound * max(
            map(abs, x)
        )


@pytest.mark.parametrize("seed", range(60))
def test_not_unique_is_said_just_where_another_x_fits(seed):
    a, _, equations, lows, highs = problem = random_problem(5 * seed)
    solution, n = constrained(*problem), a.shape[1]
    rows, sides = [*a.tolist(), *(row[:-1] for row in equations)], [*a @ solution.x, *(row[-1] for row in equations)]
    box = [(lows.get(j, -99), highs.get(j, 99)) for j in range(n)]
    ends = [scipy.optimize.linprog(c, A_eq=rows, b_eq=sides, bounds=box).x for c in (*np.eye(n), *-np.eye(n))]
    assert ("not_unique" in {each.code for each in solution.warnings}) == (np.ptp(ends, axis=0).max() > 1e-6)


@pytest.mark.parametrize(("shape", "spread"), [*itertools.product([(300, 60), (60, 60), (40, 90)], [0, 40, 300])])
def test_nonnegative_fits_agree_with_scipy(shape, spread):
    chance = np.random.default_rng(spread)
    a, b, units = (
        chance.normal(size=shape),
        chance.normal(size=shape[0]),
        2.0 ** chance.integers(-spread, spread + 1, shape[1]),
    )
    solution, (x, norm) = solve(a * units, b, bounds=(0, None)), scipy.optimize.nnls(a, b)
    assert solution.residual_norm == pytest.approx(norm, abs=1e-12) and solution.x.min() >= 0
    if norm > 1e-9:
        assert solution.x * units == pytest.approx(x, abs=1e-11) and solution.error_bound < 1e-13
        assert solution.active == np.flatnonzero(x == 0).tolist()


def test_a_large_mixture_in_a_box():
    """The residual is orthogonal to the columns of the free unknowns, and pushes the others outward."""
    chance = np.random.default_rng(1)
    a, x = chance.integers(-9, 10, (400, 50)).astype(float), np.clip(chance.integers(-4, 9, 50), 0, 5)
    residual = chance.choice([-1.0, 1.0], 400)
    a[-1] -= (residual @ a + (x == 0) - (x == 5) - 7) * residual[-1]
    box = dict.fromkeys(range(50), 0), dict.fromkeys(range(50), 5)
    solution = constrained(a, a @ x + residual, [[1] * 50 + [int(x.sum())]], *box)
    assert solution.x.tolist() == x.tolist() and solution.error_bound < 1e-14 and solution.proved_error is not None


def test_a_large_exact_fit_that_rests_on_its_bounds():
    chance = np.random.default_rng(2)
    a, x = chance.integers(-9, 10, (200, 60)).astype(float), np.maximum(chance.integers(-5, 6, 60), 0)
    solution = solve(a, a @ x, bounds=(0, np.inf))
    assert (solution.kind, solution.x.tolist(), solution.active) == (
        "unique",
        x.tolist(),
        np.flatnonzero(x == 0).tolist(),
    )
    assert solution.error_bound < 1e-14


@pytest.mark.parametrize("exact", [None, False])
def test_equations_alone_give_the_shortest_best_fit(exact):
    solution = constrained([[1, -1, 0]], [2], [[1, 1, 1, 3]], exact=exact)
    assert solution.kind == "infinite" and solution.x.tolist() == pytest.approx([2, 0, 1], abs=1e-15)


@pytest.mark.parametrize(
    ("equations", "lows", "highs", "named"),
    [
        ([], {0: 2}, {0: 1}, ["x1 ≥ 2", "x1 ≤ 1"]),
        ([[1, 1, 0, 1], [0, 0, 1, 5], [2, 2, 0, 3]], {}, {}, ["equation 1", "equation 3"]),
        ([[1, 1, 0, -1], [0, 0, 1, 5]], {0: 0, 1: 0, 2: 0}, {}, ["equation 1", "x1 ≥ 0", "x2 ≥ 0"]),
        ([[0, 0, 0, 1]], {}, {}, ["equation 1"]),
    ],
)
def test_contradictions_are_refused_by_name(equations, lows, highs, named):
    with pytest.raises(BadInput) as refusal:
        constrained(np.eye(3), [1, 2, 3], equations, lows, highs)
    assert (
        refusal.value.message.split("“")[1:]
        and [each.split("”")[0] for each in refusal.value.message.split("“")[1:]] == named
    )


@pytest.mark.parametrize("bounds", [(0,), ([0, 0, 0], 1), (np.nan, 1), (1j, 2), (np.inf, None), (2, 1)])
def test_bad_bounds_are_refused(bounds):
    with pytest.raises(BadInput):
        solve(np.eye(2), np.ones(2), bounds=bounds)


def test_the_limit():
    with pytest.raises(TooLarge, match="GIVENS_MAX_CONSTRAINED_UNKNOWNS"):
        solve(np.eye(3), np.ones(3), bounds=(0, 1), limits=Limits(max_constrained_unknowns=2))


def test_a_bound_that_is_only_touched_is_a_plain_number():
    assert type(constrained([[1 / 3, 0], [1, 2]], [0, 1], lows={0: 0, 1: 0}, exact=False).error_bound) is float


def test_a_constraint_that_overflows_is_refused():
    with pytest.raises(BadInput, match="larger than doubles"):
        constrained([[1e8, 1]], [1], [[1, 0, 10**308]], exact=False)
