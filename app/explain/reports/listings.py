"""The whole answer as named arrays."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from app.explain import constraints, digits
from app.explain.report import Listing
from app.explain.reports.extras import is_regular
from app.explain.statements import Statement
from app.numbers.formula import Value
from app.numbers.matrices import objects
from app.problem.entries import rounded
from app.problem.expression import Expression
from app.problem.fit import Measurements, Regression
from app.problem.matrix_equation import MatrixEquation
from app.problem.plain import plain
from app.problem.system import System
from app.solver import Solution
from app.solver.arrays import Array
from app.solver.solution import exact_x

TITLES = {"unique": "Solution", "infinite": "Solution of least norm", "inconsistent": "Best fit"}
PARTICULAR = "Solution whose free unknowns are 0"
NULL_SPACE = "Null space, one member in each row"


def of_solution(problem: System | MatrixEquation, solution: Solution) -> list[Listing]:
    others = [] if _is_constrained(problem) else _others(solution)
    statistics = _statistics(problem, solution) if isinstance(problem, Measurements) else []
    return [*_unknowns(problem, solution), *others, *_misfit(problem, solution), *statistics, *_included(solution)]


def _is_constrained(problem: System | MatrixEquation) -> bool:
    return isinstance(problem, System) and bool(problem.constraints)


def of_cases(
    problem: System | MatrixEquation, statements: Sequence[Statement], determinant: Value | None
) -> list[Listing]:
    """A case with no solution has a listing with no values, whose title says so."""
    found = []
    for k, statement in enumerate(statements, 1):
        case, names, name = statement.case, statement.unknowns, f"{_name(problem)}_case_{k}"
        title = "".join(_plain(part) for part in statement.heading())
        found.append(Listing(name, title, None, case.particular, _rows(names, case.particular)))
        if case.null_space is not None and len(case.null_space):
            basis = case.null_space.reshape(len(case.null_space), -1)
            found.append(Listing(f"null_space_case_{k}", f"{NULL_SPACE}, in case {k}", None, basis, columns=names))
    if determinant is not None:
        found.append(Listing("determinant", "Determinant", None, _single(determinant)))
    return found


def _plain(part: str | Expression) -> str:
    return part if isinstance(part, str) else plain(part)


def _name(problem: System | MatrixEquation) -> str:
    return "x" if isinstance(problem, System) else problem.unknown


def _rows(names: list[str], x: Array | None) -> list[str]:
    """The entries of an unknown matrix have a name each, and its rows have none."""
    return names if x is not None and len(names) == len(x) else []


def _single(value: Any) -> Array:
    return np.array(value, object)


def _unknowns(problem: System | MatrixEquation, solution: Solution) -> Iterator[Listing]:
    exact, rows = exact_x(solution), _rows(solution.unknowns, solution.x)
    title = constraints.verdict(solution) if _is_constrained(problem) else TITLES[solution.kind]
    if solution.fit:
        title = "Coefficients" if isinstance(problem, Regression) else "Adjusted values"
    sure = cache(partial(digits.trusted, solution))
    yield Listing(_name(problem), title, solution.x, exact, rows, entries=() if rows else solution.unknowns, sure=sure)
    if isinstance(problem, System):
        for name, places in problem.parted(np.arange(len(solution.x))).items():
            yield _part(name, places, solution.x, exact, sure)
    if solution.fit and solution.fit.standard_errors is not None:
        yield Listing("standard_errors", "Standard errors", solution.fit.standard_errors, rows=rows)


def _part(name: str, places: Array, x: Array, exact: Array | None, sure: Callable[[], Array]) -> Listing:
    title = f"The unknown {name}"
    return Listing(name, title, x[places], None if exact is None else exact[places], sure=lambda: sure()[places])


def _others(solution: Solution) -> Iterator[Listing]:
    """Yield what gives every other solution. Doubles are rounded from the exact basis, so that the two are one."""
    if solution.rank == solution.shape[1]:
        return
    known = solution.exact or (solution.symbolic.cases[0] if solution.symbolic else None)
    start, basis = (known.particular, known.null_space) if known else (None, None)
    if start is not None:
        yield Listing("particular", PARTICULAR, _doubles(start), start, _rows(solution.unknowns, start))
    doubles = solution.null_space if basis is None else _doubles(basis := basis.reshape(len(basis), -1))
    if doubles is not None or basis is not None:
        doubles = None if doubles is None else doubles.reshape(len(doubles), -1)
        yield Listing("null_space", NULL_SPACE, doubles, basis, columns=solution.unknowns)


def _doubles(exact: Array) -> Array | None:
    doubles = rounded(exact)
    return doubles if np.isfinite(doubles).all() else None


def _misfit(problem: System | MatrixEquation, solution: Solution) -> Iterator[Listing]:
    if solution.kind == "inconsistent":
        is_weighted = isinstance(problem, Measurements) and problem.terms.roots is not None
        exact = solution.exact.residuals if solution.exact and not is_weighted else None
        title = "Residuals, right side minus left" + ", times the root of the weight" * is_weighted
        yield Listing("residuals", title, solution.residuals, exact)
    if solution.active:
        on_bounds = np.isin(np.arange(len(solution.x)), solution.active).astype(int)
        yield Listing("active", "1 for each unknown that lies on a bound", on_bounds, rows=solution.unknowns)


def _statistics(problem: Measurements, solution: Solution) -> Iterator[Listing]:
    """NaN stands where a single number is missing, as the p-value of a fixed unknown is."""
    fit, names = solution.fit, solution.unknowns
    assert fit
    singles = {
        "r_squared": ("R squared", fit.r_squared),
        "chi_squared": ("Chi squared", fit.chi_squared),
        "residual_sd": ("Residual standard deviation", fit.residual_sd),
        "degrees_of_freedom": ("Degrees of freedom", fit.degrees_of_freedom),
        "confidence": ("Confidence of the intervals", fit.confidence),
    }
    yield from (Listing(name, title, np.array(v)) for name, (title, v) in singles.items() if v is not None)
    if fit.intervals is not None:
        sure = partial(_decimals, fit.intervals, digits.MOST_DIGITS)
        yield Listing("intervals", "Intervals", fit.intervals, rows=names, columns=("low", "high"), sure=sure)
    if fit.p_values is not None:
        yield Listing(
            "p_values", "Two-sided p-values", fit.p_values, rows=names, sure=partial(_decimals, fit.p_values, 3)
        )
    if fit.covariance is not None:
        yield Listing("covariance", "Covariance", fit.covariance, rows=names, columns=names, is_for_programs=True)
    if fit.predictions and isinstance(problem, Regression):
        none = (np.nan, np.nan)
        table = np.array([(p.value, *(p.interval or none), *(p.prediction_interval or none)) for p in fit.predictions])
        count = 5 if fit.predictions[0].prediction_interval else 3 if fit.predictions[0].interval else 1
        heads = ("value", "low", "high", "low for a new row", "high for a new row")[:count]
        points, title = [each.text for each in problem.points], f"Predictions: {', '.join(heads)}"
        yield Listing("predictions", title, table[:, :count], rows=points, columns=heads, is_for_programs=True)


def _decimals(values: Array, count: int) -> Array:
    return objects((digits.decimal(each, count) for each in values.flat), values.shape)


def _included(solution: Solution) -> Iterator[Listing]:
    inverse, determinant = (solution.exact.inverse, solution.exact.determinant) if solution.exact else (None, None)
    if solution.inverse is not None or inverse is not None:
        name, title = ("inverse", "Inverse") if is_regular(solution) else ("pseudo_inverse", "Pseudo-inverse")
        yield Listing(name, title, solution.inverse, inverse)
    if solution.determinant is not None or determinant is not None:
        double = None if solution.determinant is None else np.array(solution.determinant)
        yield Listing("determinant", "Determinant", double, None if determinant is None else _single(determinant))
    if qr := solution.qr:
        yield from (Listing("Q", "Q", qr.q, qr.exact_q), Listing("R", "R", qr.r, qr.exact_r))
