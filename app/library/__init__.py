"""The one `solve`: it tells what it was given, and takes the shortest way that honours every option."""

from typing import Any

from app import solver
from app.errors import BadInput
from app.library import problems
from app.library.answers import Answer, of_arrays, of_bounds, of_report
from app.library.frames import in_columns, names_of
from app.limits import DEFAULT_LIMITS, Limits
from app.pipeline import report
from app.solver.labels import in_rows_of
from app.solver.running import solve_blocks

__all__ = ["Answer", "solve"]

OF_THE_SOLVER = {"exact", "rank_tolerance", "prove", "inverse", "determinant"}
"""With only these, arrays go straight to `app.solver.solve`."""


def solve(
    a: Any, b: Any = None, *, bounds: tuple[Any, Any] | None = None, limits: Limits = DEFAULT_LIMITS, **options: Any
) -> Any:
    """Return the least-squares solution of least norm, and how far to trust it.

    `a` is a text, an array or a list, a sparse matrix, a data frame or a Dask array. `b` is left out for a text, for a
    data frame with a `model`, and for a `task` on one matrix. `options` are the fields of the API's request, and
    `bounds` is (low, high) for the unknowns. One that cannot apply is refused.

    The answer is a `Solution` that prints itself; or `Findings` for a lone task, and a `Parametric` with parameters.
    """
    if hasattr(type(a), "__dask_graph__"):
        return _on_dask(a, b, limits, options | {"bounds": bounds})
    if not options.keys() <= OF_THE_SOLVER or b is None or problems.is_typed(a, b):
        return of_report(report(*problems.posed(a, b, bounds, options, limits), limits))
    if options:
        problems.checked(options)
    names, b = names_of(a), in_rows_of(a, b, "b")
    if bounds is None:
        return of_arrays(solver.solve(a, b, limits=limits, **options), a, b, names, options, limits)
    bounds = in_columns(bounds, names, a)
    return of_bounds(solver.solve(a, b, bounds=bounds, limits=limits, **options), bounds, names)


def _on_dask(a: Any, b: Any, limits: Limits, given: dict[str, Any]) -> Answer:
    if not hasattr(a, "chunks"):
        raise BadInput("A is a Dask collection, but no array. Convert it with .to_dask_array(lengths=True).", ("a",))
    bounds = given.pop("bounds")
    options = problems.checked(given)
    asked = options.chosen() | ({} if bounds is None else {"bounds": bounds})
    for name in (name for name, value in asked.items() if name != "rank_tolerance" and value is not False):
        remedy = "Leave it out, or bring the arrays into memory with .compute()."
        raise BadInput(f"{name} cannot apply to a Dask array, which takes only rank_tolerance. {remedy}", (name,))
    if b is None:
        raise BadInput("A was given alone. Give b as well.", ("b",), "missing")
    return Answer.of(solve_blocks(a, b, rank_tolerance=options.rank_tolerance, limits=limits))
