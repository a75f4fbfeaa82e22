"""The inverse; and where there is none, the reason and the pseudo-inverse."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from app.errors import Notice, OutOfRange, TooLarge, counted
from app.numbers.formula import named_factors
from app.numbers.matrices import identity
from app.problem.entries import Entries
from app.solver.arrays import EPS, Array
from app.solver.by_hand.rotations import has_steps
from app.solver.solution import Result
from app.solver.tasks.doubles import promised, unverified
from app.solver.tasks.findings import Findings, NoInverse
from app.solver.tasks.results import ROUNDING, in_whole_numbers, of_exact
from app.solver.tasks.study import Study

INSTEAD = "Its pseudo-inverse is given instead: times b, it gives the best fit of least length."


def admit(study: Study) -> None:
    study.limits.require_dense(*study.shape, "The inverse", "To apply it to a vector b, solve A x = b instead")


def inverse(study: Study, found: Findings) -> Findings:
    m, n = study.shape
    if m == n and has_steps(study.a):
        found = replace(found, elimination=study.operations(Entries(np.eye(n), lambda: identity(n))))
    exists = m == n == study.rank
    if not exists:
        found = replace(
            found,
            results=found.results | {"inverse": Result(None)},
            warnings=[_singular(study), *found.warnings],
            no_inverse=NoInverse(m == n, _null_vector(study) if m == n else None),
        )
    if study.parameters:
        return _with_formulas(study, found) if exists else found
    name = "inverse" if exists else "pseudo_inverse"
    result, bound = _pseudo_inverse(study)
    doubt = unverified(f"the {name.replace('_', '-')}", study.rank == min(m, n))
    return replace(
        found,
        results=found.results | {name: result},
        errors=found.errors | {name: bound},
        warnings=found.warnings + [doubt] * (bound is None),
    )


def _pseudo_inverse(study: Study) -> tuple[Result, float | None]:
    if study.is_exact:
        return of_exact(study.echelon.pseudo_inverse(), study.dtype), ROUNDING
    try:
        values, bound = study.factors.bounded_inverse()
    except OutOfRange:
        raise OutOfRange(
            "The inverse has entries outside the range of doubles. Rescale A, or ask for exact arithmetic.", ("a",)
        ) from None
    return Result(values), promised(None if bound is None else bound + _moved_by_rounding(study, values))


def _moved_by_rounding(study: Study, x: Array) -> float:
    """Return how far the rounding of irrational entries may move A⁺. A change D moves an inverse X by about X D X."""
    if not study.input_error:
        return 0.0
    if not study.shape[0] == study.shape[1] == study.rank:
        return 4 * math.sqrt(x.size) * (EPS + study.a.noise) * (study.condition_number or math.inf)
    sizes = abs(study.a.dense)
    moved = abs(x) @ (EPS * sizes + study.a.noise * sizes.max()) @ abs(x)
    return 2 * float((moved.max(axis=0) / abs(x).max(axis=0)).max())


def _singular(study: Study) -> Notice:
    m, n = study.shape
    if m != n:
        why = f"it is not square: it has {counted(m, 'row')} and {counted(n, 'column')}"
    elif study.parameters:
        why = "its determinant is 0 at every value of the parameters"
    else:
        why = f"its rank is {'' if study.is_exact else 'judged to be '}{study.rank:,}, and an inverse needs {n:,}"
    remedy = "Give each parameter a value to get its pseudo-inverse." if study.parameters else INSTEAD
    return Notice("singular", f"The matrix has no inverse, because {why}. {remedy}")


def _null_vector(study: Study) -> Result:
    if study.is_exact:
        return of_exact(in_whole_numbers(study.echelon.null_space()[:1])[0], study.dtype)
    return Result(study.factors.whole_null_space()[0])


def _with_formulas(study: Study, found: Findings) -> Findings:
    """A x = 0 has one solution just where there is an inverse, so its cases are given if they are not too many."""
    with suppress(TooLarge):
        found = replace(found, symbolic=study.cases)
    result = Result(None, study.echelon.pseudo_inverse())
    return replace(
        found, results=found.results | {"inverse": result}, singular_where=named_factors([study.determinant], "top")
    )
