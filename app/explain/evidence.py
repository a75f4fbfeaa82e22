"""The figures behind an answer, each with a few words on what it means for this one."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from app.errors import counted
from app.explain.digits import cost, decimal, trusted_digits
from app.solver import Solution
from app.solver.tasks import Findings


class Fact(NamedTuple):
    term: str
    value: str
    meaning: str


@dataclass(frozen=True)
class OneSide:
    """The A of A X = B or X A = B. Each column or row of X solves a system of its own with it."""

    name: str
    count: int
    part: str
    unknown: str


def facts(solution: Solution, side: OneSide | None = None, is_constrained: bool = False) -> list[Fact]:
    """Under constraints, the matrix alone does not say what is free or how errors grow."""
    of_matrix = [] if is_constrained else [_rank(solution, side), Fact("Condition number", *condition(solution))]
    return [
        *of_matrix,
        Fact("Residual norm", decimal(solution.residual_norm, 3), _of_residual(solution)),
        Fact("Error bound", *_bound(solution)),
    ]


def method(solution: Solution, side: OneSide | None = None, is_constrained: bool = False) -> str:
    m, n, _ = sizes(solution, side)
    how = {
        "givens": "Givens rotations and refinement" + ", then checked in fractions" * bool(solution.exact),
        "exact": "exact arithmetic, since doubles fall short",
    }
    each = f" for each of the {side.count:,} {side.part}s of {side.unknown}" if side else ""
    where = "within the constraints " * is_constrained
    return f"{counted(m, 'equation')} in {counted(n, 'unknown')}{each}, solved {where}by {how[solution.method]}."


def sizes(solution: Solution, side: OneSide | None) -> tuple[int, int, int]:
    """Return the equations, the unknowns and the rank of one system. The solution counts those of all together."""
    (m, n), count = solution.shape, side.count if side else 1
    return m // count, n // count, solution.rank // count


def _rank(solution: Solution, side: OneSide | None) -> Fact:
    m, n, rank = sizes(solution, side)
    each = f" in each {side.part} of {side.unknown}" if side else ""
    if free := n - rank:
        meaning = f"The equations leave {counted(free, 'direction')} free{each}."
    else:
        meaning = "Every unknown is fixed" + (f", with {counted(m - n, 'equation')} to spare{each}." if m > n else ".")
    return Fact(f"Rank of {side.name}" if side else "Rank", f"{rank:,}", meaning)


def condition(solution: Solution | Findings) -> tuple[str, str]:
    """The figure is that of the matrix as it was given. The solver warns only if scaling does not cure it."""
    figure = solution.condition_number
    if not figure:
        return "infinite", "The matrix is singular."
    value = "above 1e15" if figure > 1e15 else f"about {decimal(figure, 2)}"
    lost = round(math.log10(figure))
    effect = f"Errors in the input can cost {cost(figure)}."
    if any(notice.code == "ill_conditioned" for notice in solution.warnings):
        return value, f"As given; the warning’s figure is after scaling. {effect}"
    if lost < 1:
        return value, "Errors in the input hardly grow."
    return value, "As given, with no scaling. " * (lost > 3) + effect


def _of_residual(solution: Solution) -> str:
    if solution.kind == "inconsistent":
        return "How far the two sides stay apart at the best fit."
    if solution.residual_norm:
        return "The gap between the two sides that rounding leaves."
    return "The two sides of every equation agree."


def _bound(solution: Solution) -> tuple[str, str]:
    bound = solution.error_bound
    if bound is None:
        return "none", "No digit is verified."
    if solution.exact:
        meaning = "Proved: only the rounding to doubles."
    else:
        basis = "Estimated" if solution.proved_error is None else "Proved"
        meaning = f"{basis}: {counted(trusted_digits(solution) or 0, 'right digit')} in the largest unknown."
    return decimal(1.05 * bound, 2), meaning if bound else "The answer has no error."
