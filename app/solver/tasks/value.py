"""The matrix itself, as the value of the expression that it came from."""

from dataclasses import replace
from typing import Any

import numpy as np

from app.solver.solution import Result
from app.solver.tasks.doubles import promised
from app.solver.tasks.findings import Findings
from app.solver.tasks.results import ROUNDING, of_exact, of_exact_number
from app.solver.tasks.study import Study


def admit(study: Study) -> None:
    study.limits.require_dense(*study.shape, "The value")


def value(study: Study, found: Findings) -> Findings:
    """The noise of doubles is relative to the largest entry of all, and the bound to that of each column."""
    if study.is_exact:
        return replace(found, results=found.results | {"value": of_exact(study.values, study.dtype)})
    doubles = study.a.dense + 0.0
    largest = abs(doubles).max(axis=0)
    spread = float(largest.max() / largest[largest > 0].min()) if largest.any() else np.inf
    bound = promised(ROUNDING + (study.a.noise and study.a.noise * spread))
    return replace(found, results=found.results | {"value": Result(doubles)}, errors=found.errors | {"value": bound})


def as_number(found: Findings, dtype: np.dtype[Any]) -> Findings:
    """Take a value of one row and one column as a single number."""
    result = found.results["value"]
    if result.exact is None:
        single = Result(np.asarray(result.value).reshape(()))
    else:
        single = of_exact_number(result.exact.item(), dtype)
    return replace(found, results=found.results | {"value": single})
