"""The tasks that rotations answer by themselves: A = Q R, and the determinant as the product of R's diagonal."""

from dataclasses import replace

import numpy as np

from app.errors import OutOfRange
from app.solver.by_hand.rotations import factors
from app.solver.solution import Result
from app.solver.tasks.doubles import promised, unverified
from app.solver.tasks.findings import Findings
from app.solver.tasks.results import ROUNDING, of_exact_number, of_interval
from app.solver.tasks.study import Study


def admit(study: Study) -> None:
    study.limits.require_dense(*study.shape, "Q and R are dense, and A", "Send a smaller matrix")


def qr(study: Study, found: Findings) -> Findings:
    try:
        steps = study.steps
        pair = factors(study.a, None, steps, study.convention, study.limits, square=True, exact=study.is_exact)
    except OutOfRange:
        raise OutOfRange("R has an entry larger than doubles can hold (1.8e308). Rescale A.", ("a",)) from None
    results = {"q": Result(pair.q, pair.exact_q), "r": Result(pair.r, pair.exact_r)}
    return replace(found, results=found.results | results, steps=steps)


def determinant(study: Study, found: Findings) -> Findings:
    if study.is_exact:
        result = of_exact_number(study.determinant, study.dtype)
        found = replace(
            found, results=found.results | {"determinant": result}, elimination=found.elimination or study.operations()
        )
        if study.parameters:
            return found
        return _with_triangle(study, replace(found, errors=found.errors | {"determinant": ROUNDING}))
    product, error = study.factors.bounded_determinant()
    bound = promised(2 * (error + study.input_error * study.shape[0] + ROUNDING))
    found = replace(
        found,
        results=found.results | {"determinant": of_interval(product, study.dtype)},
        errors=found.errors | {"determinant": bound},
        warnings=found.warnings + [unverified("the determinant", study.rank == study.shape[0])] * (bound is None),
    )
    return _with_triangle(study, found)


def _with_triangle(study: Study, found: Findings) -> Findings:
    """Add the working, unless a rotated entry is beyond doubles. The determinant itself does not need it."""
    try:
        steps = study.steps
    except OutOfRange:
        return found
    if steps is None:
        return found
    if steps:
        rows = steps[-1].exact_matrix if study.is_exact else None
        triangle = Result(steps[-1].matrix, None if rows is None else np.array(rows, object))
    else:
        triangle = Result(study.a.dense, study.values if study.is_exact else None)
    return replace(found, steps=steps, triangle=triangle)
