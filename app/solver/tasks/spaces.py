"""What the reduced echelon form tells: the rank, the pivots, the null space and the column space.

With parameters these change from case to case, so the results are empty and the cases of A x = 0 stand for them.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from flint import fmpq

from app.numbers.echelon import Echelon
from app.numbers.matrices import objects
from app.solver.solution import Result
from app.solver.tasks.doubles import require_null_space
from app.solver.tasks.findings import Findings
from app.solver.tasks.results import in_whole_numbers, of_exact
from app.solver.tasks.study import Study


def rank(study: Study, found: Findings) -> Findings:
    if study.parameters:
        return _by_cases(study, found, "rank")
    return _with(study, found, rank=_counts(study.rank, study.is_exact))


def rref(study: Study, found: Findings) -> Findings:
    if study.parameters:
        return _by_cases(study, found, "rref", "pivots")
    if study.b is None:
        return _with_rref(study, found, study.echelon, study.dtype)
    assert study.b.formulas is not None
    joint = Echelon(np.column_stack([study.values, study.b.formulas]), limits=study.limits)
    if study.b.has_parameters and joint.rank > study.rank:  # A pivot in b may be zero at some of their values.
        return replace(found, results=found.results | {"rref": Result(None), "pivots": Result(None)})
    found = replace(found, elimination=study.operations(study.b))
    return _with_rref(study, found, joint, np.result_type(study.dtype, study.b.doubles.dtype))


def _with_rref(study: Study, found: Findings, echelon: Echelon, dtype: np.dtype[Any]) -> Findings:
    return _with(study, found, rref=of_exact(echelon.reduced, dtype), pivots=_counts(echelon.pivots, True))


def admit_null_space(study: Study) -> None:
    m, n = study.shape
    require_null_space(max(n - m, 0), n, study.limits)


def null_space(study: Study, found: Findings) -> Findings:
    if study.parameters:
        return _by_cases(study, found, "null_space")
    if not study.is_exact:
        return _with(study, found, null_space=Result(study.factors.whole_null_space()))
    return _with(study, found, null_space=of_exact(in_whole_numbers(study.echelon.null_space()), study.dtype))


def column_space(study: Study, found: Findings) -> Findings:
    if study.parameters:
        return _by_cases(study, found, "column_space")
    return _with(study, found, column_space=of_exact(study.values[:, study.echelon.pivots].T, study.dtype))


def _with(study: Study, found: Findings, **results: Result) -> Findings:
    """Add results, and the elimination that shows them."""
    found = replace(found, results=found.results | results)
    if not study.is_exact:
        return found
    operations = study.operations() if found.elimination is None else found.elimination
    return replace(found, reduced=study.echelon.reduced, pivots=study.echelon.pivots, elimination=operations)


def _by_cases(study: Study, found: Findings, *names: str) -> Findings:
    return replace(found, results=found.results | dict.fromkeys(names, Result(None)), symbolic=study.cases)


def _counts(counts: int | list[int], is_certain: bool) -> Result:
    value = np.array(counts, int)
    return Result(value, objects(map(fmpq, value.ravel().tolist()), value.shape) if is_certain else None)
