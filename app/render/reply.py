"""Write a solution as the JSON of the API."""

from typing import Any

import numpy as np

from app.errors import Notice
from app.numbers.formula import formula_text
from app.numbers.rational import parts
from app.problem.entries import objects
from app.solver import Exact, Solution
from app.solver.by_hand.comparison import Outcome
from app.solver.by_hand.elimination import RowOperation
from app.solver.by_hand.rotations import Step
from app.solver.solution import Parametric, Symbolic

OF_X = (
    *("rank", "x", "null_space", "residual_norm", "condition_number", "error_bound", "proved_error", "method"),
    *("exact", "fit", "steps", "elimination", "qr", "comparison", "inverse", "determinant"),
)
"""The fields that are null for a system with parameters."""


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


def warnings(notices: list[Notice]) -> list[dict[str, Any]]:
    return [
        {"code": each.code, "message": each.message}
        | ({"choices": list(map(vars, each.choices))} if each.choices else {})
        for each in notices
    ]


def reply(solution: Solution | Parametric) -> dict[str, Any]:
    if isinstance(solution, Parametric):
        given = {"kind": solution.kind, "shape": solution.shape, "unknowns": solution.unknowns}
        return (
            dict.fromkeys(OF_X)
            | given
            | {"symbolic": _symbolic(solution.symbolic), "warnings": warnings(solution.warnings)}
        )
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
        "fit": solution.fit and vars(solution.fit) | {"standard_errors": numbers(solution.fit.standard_errors, False)},
        "symbolic": solution.symbolic and _symbolic(solution.symbolic),
        "warnings": warnings(solution.warnings),
        "steps": solution.steps and [_step(step, is_complex) for step in solution.steps],
        "elimination": solution.elimination and [_operation(step, is_complex) for step in solution.elimination],
        "qr": solution.qr and {"q": numbers(solution.qr.q, is_complex), "r": numbers(solution.qr.r, is_complex)},
        "comparison": solution.comparison and [_outcome(each, is_complex) for each in solution.comparison],
        "inverse": numbers(solution.inverse, is_complex),
        "determinant": numbers(solution.determinant, is_complex),
    }


def _exact(exact: Exact, is_complex: bool) -> dict[str, Any]:
    fields = ("x", "particular", "null_space", "determinant", "inverse", "contradiction")
    return {"free": exact.free} | {name: fractions(getattr(exact, name), is_complex) for name in fields}


def _symbolic(symbolic: Symbolic) -> dict[str, Any]:
    def formulas(values: Any) -> Any:
        array = np.asarray(values, object)
        return None if values is None else objects(map(formula_text, array.flat), array.shape).tolist()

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


def _operation(step: RowOperation, is_complex: bool) -> dict[str, Any]:
    values = {"factor": fractions(step.factor, is_complex), "matrix": fractions(step.matrix, is_complex)}
    return {"operation": step.operation, "row": step.row, "other": step.other} | values


def _outcome(outcome: Outcome, is_complex: bool) -> dict[str, Any]:
    return vars(outcome) | {"x": numbers(outcome.x, is_complex)}
