"""The matrix itself, as the value of the expression that it came from."""

from dataclasses import replace

import numpy as np

from app.solver.solution import Result
from app.solver.tasks.findings import Findings
from app.solver.tasks.results import of_exact, of_exact_number
from app.solver.tasks.study import Study


def admit(study: Study) -> None:
    study.limits.require_dense(*study.shape, "The value")


def value(study: Study, found: Findings) -> Findings:
    result = of_exact(study.values, study.dtype) if study.is_exact else Result(study.a.dense + 0.0)
    return replace(found, results=found.results | {"value": result})


def as_number(found: Findings) -> Findings:
    """Take a value of one row and one column as a single number."""
    result = found.results["value"]
    doubles = np.asarray(result.value)
    if result.exact is None:
        single = Result(doubles.reshape(()))
    else:
        single = of_exact_number(result.exact.item(), np.dtype(complex if np.iscomplexobj(doubles) else float))
    return replace(found, results=found.results | {"value": single})
