"""Solve A x = b by Givens rotations. Arrays go in and one `Solution` comes out."""

from typing import Any

from app.limits import DEFAULT_LIMITS, Limits
from app.numbers.rational import as_fractions
from app.solver.doubles.factorization import Factorization
from app.solver.inputs import as_matrix
from app.solver.labels import is_labelled, unlabelled
from app.solver.many import Solutions, solve_many
from app.solver.solution import Case, Exact, Parametric, Result, Solution, Symbolic
from app.solver.system import solve
from app.solver.tasks import Findings, find

__all__ = [
    "Case",
    "Exact",
    "Factorization",
    "Findings",
    "Parametric",
    "Result",
    "Solution",
    "Solutions",
    "Symbolic",
    "as_fractions",
    "factorize",
    "find",
    "solve",
    "solve_many",
]


def factorize(a: Any, *, rank_tolerance: float | None = None, limits: Limits = DEFAULT_LIMITS) -> Factorization:
    """Return the Givens factorization of a dense or sparse matrix. Later changes to `a` do not reach it."""
    factors = Factorization(as_matrix(unlabelled(a, "A")).copy(), limits, rank_tolerance)
    factors.labels = a.index if is_labelled(a) else None
    return factors
