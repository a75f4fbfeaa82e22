"""Solve a linear matrix equation with the ordinary solver, and give the answer the shape of the unknown."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from app.errors import TooLarge
from app.limits import DEFAULT_LIMITS, Limits
from app.problem.entries import Entries, rounded
from app.problem.matrix_equation import Known, MatrixEquation
from app.solver.arithmetic import Arithmetic, Plan
from app.solver.arrays import Array
from app.solver.doubles.factorization import Factorization, quietly
from app.solver.doubles.refine import THOROUGH
from app.solver.exact.letters.solve import parametric_cases
from app.solver.exact.solve import FULL_ACCURACY, relative_error, rounding_error, solve_exactly
from app.solver.exact.verify import distances
from app.solver.matrix_equations.inverses import Inverses
from app.solver.matrix_equations.kronecker import doubled, doubled_form, exact_form
from app.solver.matrix_equations.one_term import column_bound, data_error, magnified, solve_one_term
from app.solver.matrix_equations.two_terms import has_two_square_terms, solve_two_terms
from app.solver.solution import Case, Parametric, Solution, Symbolic
from app.solver.system import solve
from app.solver.verdicts import following_bound, with_bound, with_rounded_input

MOST_AS_KRONECKER = 300
"""Unknowns up to which the Kronecker form, with its finer scaling and its ranks, is as quick as the cubic method."""


@quietly
def solve_equation(
    equation: MatrixEquation,
    *,
    exact: bool | None = None,
    rank_tolerance: float | None = None,
    prove: bool | None = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Solution:
    """Return the least-squares X of least norm. `shape`, `rank` and `exact.free` are those of the Kronecker form."""
    equation = equation.as_meant()
    unknowns, arithmetic = math.prod(equation.shape), Arithmetic.asked(exact, rank_tolerance, limits)
    dtype = np.dtype(complex if any(map(Known.is_complex, equation.known())) else float)
    plan = Plan("doubles")

    def exactly(a: Entries, b: Entries) -> Solution:
        a.doubles = a.doubles.astype(dtype)
        return _shaped(_checked_by_columns(solve_exactly(a, b, limits), equation.shape, prove is not False), equation)

    if arithmetic.may_be_exact(unknowns, unknowns * math.prod(equation.constant.shape)):
        form = exact_form(equation, limits)
        plan = arithmetic.plan(*form)
        if plan.numbers == "fractions":
            return exactly(*form)
        if plan.numbers == "roots":
            return _shaped(
                _bounded_by_columns(solve(*form, prove=True, limits=limits), equation.shape, prove), equation
            )
    solution = _in_doubles(equation, dtype, rank_tolerance, prove, limits)
    if doubted := arithmetic.settling(solution, lambda: exact_form(equation, limits)):
        return exactly(*doubted)
    return _shaped(replace(solution, warnings=plan.warnings + solution.warnings), equation)


def _in_doubles(
    given: MatrixEquation, dtype: np.dtype[Any], tolerance: float | None, prove: bool | None, limits: Limits
) -> Solution:
    inverses = Inverses(dtype, limits)
    equation = inverses.replaced(given)
    if len(equation.terms) == 1:
        solution = solve_one_term(equation, dtype, tolerance, prove, limits)
    elif has_two_square_terms(equation) and math.prod(equation.shape) > MOST_AS_KRONECKER:
        solution = _solve_two_terms(equation, dtype, tolerance, limits)
    else:
        solution = _solve_kronecker(equation, dtype, tolerance, limits)
    if not inverses.error or solution.error_bound is None:
        return solution
    sizes = abs(solution.x.reshape(equation.shape)).max(axis=0)
    moved = 10 * inverses.error * (solution.condition_number or math.inf) ** (1 if solution.kind == "unique" else 2)
    bound = solution.error_bound + moved * float(sizes.max() and sizes.max() / sizes.min())
    return with_bound(solution, bound if bound < 0.1 else None)


def _solve_two_terms(
    equation: MatrixEquation, dtype: np.dtype[Any], tolerance: float | None, limits: Limits
) -> Solution:
    """What is singular, or too large for the cubic method, is left to the Kronecker form, which may be sparse."""
    is_within = max(equation.shape) <= limits.max_equation_size
    solution = solve_two_terms(equation, dtype, limits) if is_within else None
    if solution and (tolerance or 0) * (solution.condition_number or 0) < 0.1:
        return solution
    try:
        return _solve_kronecker(equation, dtype, tolerance, limits)
    except TooLarge as refusal:
        limits.require("max_equation_size", max(equation.shape), "The unknown has {} rows or columns")
        fault = (
            "may have directions weaker than rank_tolerance"
            if solution
            else "is singular, or so nearly that doubles cannot tell"
        )
        raise TooLarge(f"This equation {fault}, so its best fit needs the Kronecker form. {refusal.message}") from None


def ordinary_form(equation: MatrixEquation, limits: Limits) -> tuple[Entries, Entries]:
    """Return the smallest A x = b that the equation comes to. Steps and factors are shown for it."""
    constant = equation.constant
    if equation.is_one_sided:
        left, right = equation.terms[0].sides()
        if right.op == "identity":
            return left.entries(limits), constant.entries(limits)
        return right.turned().entries(limits), constant.turned().entries(limits)
    size = math.prod(equation.shape) * math.prod(constant.shape)
    limits.require("max_exact_entries", size, "The Kronecker form has {} entries", "Ask for the answer alone")
    return exact_form(equation.as_meant(), limits)


def ordinary_solution(equation: MatrixEquation, solution: Solution) -> Solution:
    """Return the equation's solution as that of its `ordinary_form`, as far as the working reads it.

    One side alone acts on each column of X, or on each row, by itself. So the first shows what is free in all.
    """
    places = np.arange(solution.x.size).reshape(equation.shape)
    if not equation.is_one_sided:
        places = places.reshape(-1, 1)
    elif (equation.terms[0].sides()[1].op != "identity") != equation.terms[0].transposed:
        places = places.T
    (n, sides), first, exact = places.shape, places[:, 0], solution.exact

    def of_first(basis: Array) -> Array:
        return basis.reshape(len(basis), places.size)[:, first]

    if exact:
        exact = replace(
            exact,
            x=exact.x.ravel()[places],
            free=[j for j, place in enumerate(first) if place in exact.free],
            null_space=of_first(exact.null_space[np.isin(exact.free, first)]),
        )
    return replace(
        solution,
        shape=(solution.shape[0] // sides, n),
        rank=solution.rank // sides,
        x=solution.x.ravel()[places],
        null_space=None if solution.null_space is None else of_first(solution.null_space),
        exact=exact,
    )


def _solve_kronecker(
    equation: MatrixEquation, dtype: np.dtype[Any], tolerance: float | None, limits: Limits
) -> Solution:
    k, c = doubled_form(equation, dtype, limits), doubled(equation.constant, dtype, limits)
    factors = Factorization(k.high, limits, tolerance, k.low)
    refined = factors.refine(c.high.reshape(1, -1), None if c.low is None else c.low.reshape(1, -1), THOROUGH)
    solution = factors.assess(c.high.ravel(), refined)
    x = solution.x.reshape(equation.shape)
    error = refined.error[0] + data_error([k, c], solution.condition_number, solution.rank == solution.shape[0])
    bound = column_bound(x, np.full(x.shape[1], error * abs(x).max())) if error < math.inf else None
    solution = with_bound(solution, bound)
    return with_rounded_input(solution, magnified(k, solution.condition_number)) if k.noise else solution


def _checked_by_columns(solution: Solution, shape: tuple[int, int], prove: bool) -> Solution:
    """The bound of the Kronecker form is relative to all of X, but the promise is for each column."""
    assert solution.exact
    exact = solution.exact.x
    truth = rounded(exact, solution.x.dtype).reshape(shape)
    largest = abs(truth).max(axis=0)
    error, rounding = relative_error(solution.x.reshape(shape).T, truth.T, largest), rounding_error(largest.tolist())
    if error > FULL_ACCURACY:
        solution, error = replace(solution, x=truth.ravel() + 0.0, method="exact"), 0.0
    proved = distances(solution.x, truth.ravel(), exact) if prove else None
    return replace(solution, error_bound=rounding + error, proved_error=proved)


def _bounded_by_columns(solution: Solution, shape: tuple[int, int], prove: bool | None) -> Solution:
    errors = solution.proved_error
    bound = None if errors is None else following_bound(solution.x.reshape(shape), errors.reshape(shape))
    return with_bound(solution, bound, None if prove is False else errors)


def parametric_equation(equation: MatrixEquation, limits: Limits) -> Parametric:
    size = math.prod(equation.shape)
    limits.require("max_parametric_unknowns", size, "The equation has parameters and {} unknowns", "Give them values")
    a, b = exact_form(equation, limits)
    return Parametric((a.shape[0], size), _names(equation), _shaped_cases(parametric_cases(a, b, limits), equation))


def _answer_shape(equation: MatrixEquation) -> tuple[int, ...]:
    return equation.shape[: 1 if equation.is_vector else 2]


def _names(equation: MatrixEquation) -> list[str]:
    (m, n), name = equation.shape, equation.unknown
    if equation.unknowns:
        return equation.unknowns
    if equation.is_vector:
        return [f"{name}{i}" for i in range(1, m + 1)]
    rows, columns = [f"{name}{i}{'_' * (max(m, n) > 9)}" for i in range(1, m + 1)], list(map(str, range(1, n + 1)))
    return [row + column for row in rows for column in columns]


def _shaped_cases(symbolic: Symbolic, equation: MatrixEquation) -> Symbolic:
    def shaped(case: Case) -> Case:
        if case.particular is None or case.null_space is None:
            return case
        shape = _answer_shape(equation)
        return replace(
            case,
            particular=case.particular.reshape(shape),
            null_space=case.null_space.reshape(len(case.null_space), *shape),
        )

    return replace(symbolic, cases=list(map(shaped, symbolic.cases)))


def _shaped(solution: Solution, equation: MatrixEquation) -> Solution:
    shape, exact = _answer_shape(equation), solution.exact
    sides = equation.constant.shape[: 1 if equation.is_vector and equation.constant.shape[1] == 1 else 2]

    def each(basis: Array) -> Array:
        return basis.reshape(len(basis), *shape)

    return replace(
        solution,
        x=solution.x.reshape(shape),
        proved_error=None if solution.proved_error is None else solution.proved_error.reshape(shape),
        null_space=None if solution.null_space is None else each(solution.null_space),
        residuals=solution.residuals.reshape(sides),
        names=_names(equation),
        symbolic=solution.symbolic and _shaped_cases(solution.symbolic, equation),
        exact=exact
        and replace(
            exact,
            x=exact.x.reshape(shape),
            particular=None if exact.particular is None else exact.particular.reshape(shape),
            null_space=each(exact.null_space),
            residuals=exact.residuals.reshape(sides),
        ),
    )
