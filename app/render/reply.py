"""Write an answer as the JSON of the API."""

from collections.abc import Collection, Iterable
from typing import Any

import msgspec
import numpy as np

from app.errors import Notice
from app.explain.report import Report
from app.numbers.formula import Formula, formula_text
from app.numbers.matrices import objects
from app.numbers.rational import Gaussian, parts
from app.problem import Problem
from app.solver import Exact, Solution
from app.solver.by_hand.elimination import RowOperation
from app.solver.by_hand.records import Outcome, Step
from app.solver.solution import Fit, Parametric, Result, Symbolic
from app.solver.tasks import Findings

OF_X = (
    *("rank", "x", "null_space", "residual_norm", "condition_number", "error_bound", "proved_error", "method"),
    *("exact", "fit", "active", "steps", "elimination", "qr", "comparison", "inverse", "determinant"),
)
"""The fields that are null for a system with parameters. A task fills a few of them."""


def numbers(values: Any, is_complex: bool) -> Any:
    """Return a number or an array as JSON values: each a number, or in a complex system {"re", "im"}."""
    if values is None:
        return None
    array = np.asarray(values)
    if not is_complex:
        return array.real.tolist()
    return objects(({"re": z.real, "im": z.imag} for z in array.astype(complex).ravel().tolist()), array.shape).tolist()


def fractions(values: Any, is_complex: bool) -> Any:
    """Return exact values as strings in lowest terms."""
    if values is None:
        return None
    array = np.asarray(values, object)
    if not is_complex and array.ndim:
        return [fractions(row, False) for row in array] if array.ndim > 1 else list(map(str, array.tolist()))
    if not is_complex:
        return str(values)
    return objects(({"re": str(re), "im": str(im)} for re, im in map(parts, array.flat)), array.shape).tolist()


def formulas(values: Any) -> Any:
    """Return exact values as the strings of formulas. None stays, for the whole or for one entry."""
    array = np.asarray(values, object)
    return objects((None if value is None else formula_text(value) for value in array.flat), array.shape).tolist()


def warnings(notices: list[Notice]) -> list[dict[str, Any]]:
    return [
        {"code": each.code, "message": each.message}
        | ({"choices": list(map(vars, each.choices))} if each.choices else {})
        for each in notices
    ]


def skipped(problem: Problem) -> list[dict[str, int]] | None:
    return None if problem.skipped is None else [{"start": each.start, "end": each.end} for each in problem.skipped]


def as_json(report: Report) -> bytes:
    fields = reply(report.outcome, report.options.include) | {"skipped": skipped(report.problem)}
    return msgspec.json.encode(fields, enc_hook=np.generic.item)


def reply(outcome: Solution | Parametric | Findings, include: Collection[str] = ()) -> dict[str, Any]:
    """A task always finds its working, so `include` says how much of that to show."""
    if isinstance(outcome, Solution):
        return _solution(outcome)
    fields = dict.fromkeys(OF_X) | {
        "kind": outcome.kind,
        "shape": outcome.shape,
        "unknowns": outcome.unknowns or [f"x{j}" for j in range(1, outcome.shape[1] + 1)],
        "symbolic": outcome.symbolic and _symbolic(outcome.symbolic),
        "warnings": warnings(outcome.warnings),
        "results": _results(outcome.results),
    }
    return fields | _findings(outcome, include) if isinstance(outcome, Findings) else fields


def _findings(found: Findings, include: Collection[str]) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "rank": None if found.rank is None else int(found.rank),
        "condition_number": found.condition_number and float(found.condition_number),
        "error_bound": found.error_bound and float(found.error_bound),
    }
    if "steps" in include and found.steps is not None:
        fields["steps"] = [_step(step, np.iscomplexobj(step.matrix)) for step in found.steps]
    if "elimination" in include and found.elimination is not None:
        fields["elimination"] = _operations(found.elimination)
    return fields


def _are_complex_fractions(values: Iterable[object]) -> bool:
    types = set(map(type, values))
    return Gaussian in types and Formula not in types


def _results(results: dict[str, Result] | None) -> dict[str, Any] | None:
    return None if results is None else {name: _result(result) for name, result in results.items()}


def _result(result: Result) -> dict[str, Any]:
    """If one exact entry is no fraction, all are formulas."""
    is_complex, exact = np.iscomplexobj(np.asarray(result.value)), np.asarray(result.exact, object)
    if any(value is None or isinstance(value, Formula) for value in exact.flat):
        written = formulas(exact)
    else:
        written = fractions(exact, is_complex or _are_complex_fractions(exact.flat))
    fields = {"value": numbers(result.value, is_complex), "exact": written}
    return fields | {"scientific": result.scientific} if result.scientific else fields


def _solution(solution: Solution) -> dict[str, Any]:
    is_complex = solution.x.dtype.kind == "c"
    return {
        "kind": solution.kind,
        "shape": solution.shape,
        "rank": int(solution.rank),
        "unknowns": solution.unknowns,
        "x": numbers(solution.x, is_complex),
        "null_space": numbers(solution.null_space, is_complex),
        "residual_norm": solution.residual_norm,
        "condition_number": solution.condition_number and float(solution.condition_number),
        "error_bound": solution.error_bound,
        "proved_error": numbers(solution.proved_error, False),
        "method": solution.method,
        "exact": solution.exact and _exact(solution.exact, is_complex),
        "fit": solution.fit and _fit(solution.fit),
        "active": solution.active,
        "symbolic": solution.symbolic and _symbolic(solution.symbolic),
        "warnings": warnings(solution.warnings),
        "steps": solution.steps and [_step(step, is_complex) for step in solution.steps],
        "elimination": solution.elimination and _operations(solution.elimination, bool(solution.exact) and is_complex),
        "qr": solution.qr and {"q": numbers(solution.qr.q, is_complex), "r": numbers(solution.qr.r, is_complex)},
        "comparison": solution.comparison and [_outcome(each, is_complex) for each in solution.comparison],
        "inverse": numbers(solution.inverse, is_complex),
        "determinant": numbers(solution.determinant, is_complex),
        "results": _results(solution.results),
    }


def _fit(fit: Fit) -> dict[str, Any]:
    """A NaN among the p-values is written as null."""
    single = ("degrees_of_freedom", "residual_sd", "chi_squared", "r_squared")
    arrays = ("covariance", "standard_errors", "intervals", "p_values")
    fields = {name: getattr(fit, name) for name in single} | {
        name: numbers(getattr(fit, name), False) for name in arrays
    }
    return fields | {"predictions": [vars(each) for each in fit.predictions] if fit.predictions else None}


def _exact(exact: Exact, is_complex: bool) -> dict[str, Any]:
    fields = ("x", "particular", "null_space", "determinant", "inverse", "contradiction")
    return {"free": exact.free} | {name: fractions(getattr(exact, name), is_complex) for name in fields}


def _symbolic(symbolic: Symbolic) -> dict[str, Any]:
    fields = ("zero", "nonzero", "particular", "null_space")
    cases = [{"kind": case.kind} | {name: formulas(getattr(case, name)) for name in fields} for case in symbolic.cases]
    return {"parameters": symbolic.parameters, "cases": cases, "determinant": formulas(symbolic.determinant)}


def _step(step: Step, is_complex: bool) -> dict[str, Any]:
    turn, exact = step.rotation, None
    if step.exact and step.exact_matrix:
        matrix = [list(map(str, row)) for row in step.exact_matrix]
        exact = {"c": str(step.exact.c), "s": str(step.exact.s), "matrix": matrix}
    return {
        "p": turn.p,
        "q": turn.q,
        "column": step.column,
        "c": numbers(turn.c + 0.0, is_complex),
        "s": numbers(turn.s + 0.0, is_complex),
        "angle": step.angle,
        "matrix": numbers(step.matrix, is_complex),
        "exact": exact,
    }


def _operations(steps: list[RowOperation], is_complex: bool = False) -> list[dict[str, Any]]:
    """Complex fractions are written in two parts, and anything with a square root as a formula."""
    is_complex = is_complex or _are_complex_fractions(
        value for step in steps for value in (step.factor, *step.matrix.flat)
    )
    return [_operation(step, is_complex) for step in steps]


def _operation(step: RowOperation, is_complex: bool) -> dict[str, Any]:
    values = {"factor": fractions(step.factor, is_complex), "matrix": fractions(step.matrix, is_complex)}
    return {"operation": step.operation, "row": step.row, "other": step.other} | values


def _outcome(outcome: Outcome, is_complex: bool) -> dict[str, Any]:
    return vars(outcome) | {"x": numbers(outcome.x, is_complex)}
