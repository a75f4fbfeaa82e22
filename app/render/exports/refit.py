"""What a script needs to find a weighted or constrained x again: more arrays, and a few lines that use them."""

from dataclasses import dataclass

import numpy as np

from app.explain.report import Listing, Report
from app.problem.entries import rounded
from app.problem.fit import Measurements, Regression
from app.problem.system import System

NAMES = ("x_again", "A_fit", "b_fit", "x_start", "directions")
"""The variables that the lines set."""
BOUNDS_TAKEN = "These lines do not search for the active bounds: they take the ones that Givens Solver found."
IN_DOUBLES = "x_again is found in plain doubles, so it may have fewer right digits than x."
NOT_ALONE = "Where several fit equally well, it may be another of them."


@dataclass(frozen=True)
class Recipes:
    """Lines of one language. Braces hold the variables of `arrays`, and those of A and b."""

    unweighted: str
    weighted: str
    free: str
    held: str


IN_NUMPY = Recipes(
    "A_fit, b_fit = {A}, {b}",
    "A_fit, b_fit = {root_weights}[:, None] * {A}, {root_weights} * {b}",
    "x_again = np.linalg.lstsq(A_fit, b_fit, rcond=None)[0]",
    "x_start = np.linalg.pinv({held}) @ {held_at}\n"
    "directions = np.linalg.svd({held})[2][np.linalg.matrix_rank({held}) :].T\n"
    "x_again = x_start + directions @ np.linalg.lstsq(A_fit @ directions, b_fit - A_fit @ x_start, rcond=None)[0]",
)
IN_MATLAB = Recipes(
    "A_fit = {A}; b_fit = {b};",
    "A_fit = {root_weights} .* {A}; b_fit = {root_weights} .* {b};",
    "x_again = pinv(A_fit) * b_fit;",
    "x_start = pinv({held}) * {held_at};\n"
    "directions = null({held});\n"
    "x_again = x_start;\n"
    "if ~isempty(directions)\n"
    "  x_again = x_start + directions * (pinv(A_fit * directions) * (b_fit - A_fit * x_start));\n"
    "end",
)


def applies(report: Report) -> bool:
    problem = report.problem
    return isinstance(problem, Measurements) or (isinstance(problem, System) and bool(problem.constraints))


def arrays(report: Report) -> list[Listing]:
    problem, x, found = report.problem, report.outcome.x, []
    assert isinstance(problem, System) and x is not None
    if isinstance(problem, Measurements) and not isinstance(problem, Regression) and problem.terms.roots is not None:
        title = "1 over each row's σ" if problem.has_sigma else "The root of each row's weight"
        found.append(Listing("root_weights", title, problem.terms.roots))
    rows = [rounded(each.row) for each in problem.constraints.equations]
    rows += [np.append(np.arange(len(x)) == j, x[j]) for j in _active(report)]
    if rows:
        title = "held x = held_at states the equations among the constraints, and then the active bounds"
        found += [Listing("held", title, np.array(rows)[:, :-1]), Listing("held_at", "", np.array(rows)[:, -1])]
    return found


def remarks(report: Report) -> list[str]:
    problem = report.problem
    assert isinstance(problem, System)
    found = [IN_DOUBLES]
    if isinstance(problem, Regression) and problem.terms.roots is not None:
        found.append("The rows of A and b are weighted already.")
    if problem.constraints.lows or problem.constraints.highs:
        found.append(BOUNDS_TAKEN)
    return found + [NOT_ALONE] * any(each.code in ("not_unique", "dependent_terms") for each in report.warnings)


def lines(recipes: Recipes, variables: dict[str, str]) -> list[str]:
    first = recipes.weighted if "root_weights" in variables else recipes.unweighted
    second = recipes.held if "held" in variables else recipes.free
    return f"{first}\n{second}".format_map(variables).splitlines()


def _active(report: Report) -> list[int]:
    return getattr(report.outcome, "active", None) or []
