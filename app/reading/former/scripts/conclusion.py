"""End a script: check what follows its solve, or else find the equation among its statements."""

import numpy as np

from app.problem.entries import Entries
from app.problem.matrix_equation import MatrixEquation
from app.problem.system import System
from app.reading.former.scripts.evaluating.formulas import has_matrix, is_equation, matrix_problem, members, system_from
from app.reading.former.scripts.evaluating.namespace import Formula
from app.reading.former.scripts.evaluating.numbers import expanded
from app.reading.former.scripts.parsing.pieces import Item, fault, flattened, solid, split, text_of, trimmed
from app.reading.former.scripts.parsing.syntax import ASSIGNS, Statement
from app.reading.former.scripts.roles import SIDES
from app.reading.former.scripts.script import UPDATES, Script
from app.reading.source import Misread


def after_the_solve(script: Script, statement: Statement) -> None:
    """Nothing here can change the system. What is not the answer, printed or checked, is reported."""
    items = statement.items
    known = script.evaluation.names
    has_answer = any(each.text == "ans" or isinstance(known.get(each.text), System) for each in flattened(items))
    value = (
        trimmed(split(items, *ASSIGNS[:3])[-1]) if len(solid(items)) > 2 and solid(items)[1].text in ASSIGNS else items
    )
    if script.solves(items) and value and items[0].text not in script.evaluation.dialect.no_effect:
        return _solve_again(script, value, has_answer)
    is_output = script.subject is not None and not statement.is_prompted
    if is_output or has_answer or len(items) == 1 or script.has_no_effect(items):
        return None
    if items[0].text in script.evaluation.blocks and any(each.text in (*ASSIGNS, *UPDATES) for each in items):
        raise fault(items, "changes a matrix after the solve. Remove it, or move it before the solve.")
    return script.source.skip(items[0].start, items[-1].end)


def _solve_again(script: Script, items: list[Item], has_answer: bool) -> None:
    """Allow the same solve by another call, and a check of the answer."""
    try:
        other = script.evaluation.value(items)
    except Misread:
        if not has_answer and any(each.text in script.evaluation.blocks for each in flattened(items)):
            doubt = "may be a second thing to solve, but only the first was solved. Keep one."
            script.source.ask("second", items[0].start, items[-1].end, doubt, {"first": "Solve the first"}, "first")
        return
    if isinstance(other, System) and not _is_same(other, script.result):
        raise fault(items, "is a second thing to solve. Keep one.")


def _may_be_equation(script: Script, statement: list[Item], formula: Formula) -> bool:
    """Tell X = A X + B, which defines nothing."""
    is_sized = any(each.text in script.evaluation.blocks or each.kind == "open" for each in flattened(formula.items))
    is_undefined = formula.fault.code == "undefined" and not script.solves(statement)
    return is_undefined and bool(is_sized or script.evaluation.blocks) and "=" in (each.text for each in statement)


def _is_harmless(script: Script, statement: list[Item], formula: Formula) -> bool:
    """Tell n = length(b), which nothing needs, from b = round(c)."""
    return script.has_no_effect(formula.items) and statement[0].text.lower() not in ("a", *SIDES)


def finish(script: Script) -> None:
    """Read the equation, if no call solved. A definition that has no value must then be one, or be harmless."""
    evaluation = script.evaluation
    if script.result:
        _require_agreement(script, script.equations)
        for statement, formula in script.unworked:
            if not formula.is_used and not script.has_no_effect(formula.items):
                script.source.skip(statement[0].start, statement[-1].end)
        return
    unworked = [each for each in script.unworked if not _is_harmless(script, *each)]
    named = [
        f.items
        for _, f in unworked
        if "=" in text_of(expanded(evaluation, f.items))
        and all(is_equation(evaluation, m) for m in members(evaluation, f.items))
    ]
    is_scalar = not (
        evaluation.blocks or script.nameless or any(has_matrix(evaluation, each) for each in script.equations)
    )
    listed = [items for items in named if not all(len(m) == 1 for m in split(solid(flattened(items))[1:-1], ","))]
    if is_scalar and (listed or script.equations) and len(named) == len(unworked):
        script.result = system_from(evaluation, [*listed, *script.equations])
        return
    for statement, formula in unworked:
        if _may_be_equation(script, statement, formula) and not script.equations:
            script.equations.append(statement)
            script.unworked.remove((statement, formula))
            if evaluation.names.get(statement[0].text) is formula:
                del evaluation.names[statement[0].text]
        else:
            raise formula.fault
    if script.computed_unknown and not script.equations:
        del evaluation.names[script.computed_unknown[0].text], evaluation.blocks[script.computed_unknown[0].text]
        if not _is_slip_for_a_solve(script, script.computed_unknown):
            script.equations.append(script.computed_unknown)
    if script.equations:
        first, *others = sorted(script.equations, key=lambda items: not has_matrix(evaluation, items))
        script.result = matrix_problem(evaluation, first)
        _require_agreement(script, others)


def _is_slip_for_a_solve(script: Script, statement: list[Item]) -> bool:
    """x = A*b leaves nothing to solve, so ask whether A x = b was meant."""
    signs = {each.text for each in flattened(statement)}
    if len(script.evaluation.blocks) != 2 or signs & {"+", "-"}:
        return False
    readings = {"product": "Multiply them", "solve": "Solve A x = b"}
    doubt = "was worked out as a product, so no system was solved. To solve A x = b, write x = A\\b."
    return script.source.ask("product", statement[0].start, statement[-1].end, doubt, readings, "product") == "solve"


def _require_agreement(script: Script, equations: list[list[Item]]) -> None:
    """Allow equations that say again what is solved, in matrices or one by one."""
    evaluation = script.evaluation
    evaluation.names = {name: v for name, v in evaluation.names.items() if not isinstance(v, System)}
    scalar = [each for each in equations if not has_matrix(evaluation, each)]
    if len(scalar) > 1 and isinstance(script.result, System):
        if not _is_same(written := system_from(evaluation, scalar), script.result):
            raise fault(scalar[0], "begins equations that differ from the matrices. Keep one or the other.")
        script.result.unknowns = written.unknowns
        equations = [each for each in equations if has_matrix(evaluation, each)]
    for items in equations:
        if not _is_same(matrix_problem(evaluation, items), script.result):
            complaint = "is a second thing to solve, or has a name that is not defined."
            raise fault(items, f"{complaint} Keep one equation or one call.")


def _is_same(one: System | MatrixEquation, other: System | MatrixEquation | None) -> bool:
    if not (isinstance(one, System) and isinstance(other, System)):
        return False
    return _are_equal(one.a, other.a) and _are_equal(one.b, other.b)


def _are_equal(one: Entries, other: Entries) -> bool:
    if one.has_parameters and one.formulas is not None and other.formulas is not None:
        return np.array_equal(one.formulas, other.formulas)
    return np.array_equal(one.dense, other.dense)
